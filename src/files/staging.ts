import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { RigletError } from "../errors.js";
import type { Change, FileContent, Files } from "./change-set.js";
import { isInside, linkStatOf, statOf } from "./paths.js";
import { WORK_FOLDER } from "./project-lock.js";

/** One rename: the staged entry with the step's number goes to `path`, or, for a removal, nothing does. */
interface Step {
  readonly path: string;
  readonly kind: Change["kind"];
}

/**
 * Makes a set of changes all or nothing. Everything is first written beside the project's files, where a full disk
 * or a kill harms nothing. Then a journal of renames is saved. From that moment the set counts as made:
 * `finishInterrupted` completes it if this process cannot.
 */
export class Staging {
  private readonly folder: string;
  private readonly steps: Step[] = [];

  constructor(private readonly root: string) {
    this.folder = stageFolder(root);
  }

  add(change: Change, target: string): void {
    if (this.steps.length === 0) {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(join(this.folder, ".gitignore"), "*\n");
    }
    const staged = `${this.folder}/${this.steps.length}`;
    if (change.kind === "file") {
      writeContent(staged, change);
      const previous = change.executable === undefined ? statOf(target) : undefined;
      if (previous) chmodSync(staged, previous.mode);
    } else if (change.kind === "folder") {
      try {
        writeTree(staged, change.files);
      } catch (error) {
        rmSync(staged, { recursive: true, force: true });
        throw error;
      }
    }
    this.steps.push({ path: target.slice(this.root.length).replace(/^\//, ""), kind: change.kind });
  }

  commit(): void {
    if (this.steps.length === 0) return;
    const draft = join(this.folder, "journal.draft");
    writeFileSync(draft, JSON.stringify(this.steps));
    renameSync(draft, join(this.folder, "journal"));
    replay(this.root, this.steps);
  }

  /** Removes what was staged, unless a journal still needs it. */
  discard(): void {
    if (!existsSync(join(this.folder, "journal"))) rmSync(this.folder, { recursive: true, force: true });
  }
}

/** Completes the changes of a command that was killed after its journal was saved, and drops those of any other. */
export function finishInterrupted(root: string): void {
  const folder = stageFolder(root);
  const journal = join(folder, "journal");
  if (linkStatOf(folder)?.isDirectory() && existsSync(journal)) replay(root, readJournal(root, journal));
  rmSync(folder, { recursive: true, force: true });
}

/** The real place of a path in the project. Throws when `..` or a link would take it outside. */
export function placeInProject(root: string, path: string, followLastLink: boolean): string {
  const target = resolve(root, path);
  let existing = followLastLink ? target : dirname(target);
  while (!existsSync(existing)) existing = dirname(existing);
  const real = resolve(realpathSync.native(existing), `./${target.slice(existing.length)}`);
  if (real === root || !isInside(root, real)) {
    throw new RigletError(
      `${path} leads outside the project ${root}, so riglet will not write there. Use a path inside it, without a link on the way.`,
    );
  }
  return real;
}

function stageFolder(root: string): string {
  return join(root, WORK_FOLDER, "stage");
}

function readJournal(root: string, journal: string): Step[] {
  try {
    const steps: Step[] = JSON.parse(readFileSync(journal, "utf8"));
    for (const step of steps) placeInProject(root, step.path, false);
    return steps;
  } catch {
    throw new RigletError(
      `${journal}, left by an interrupted command, cannot be used. Look through its folder for files that you need, then remove ${WORK_FOLDER}.`,
    );
  }
}

/** Safe to run again from any point: a step whose staged entry is gone has been made. */
function replay(root: string, steps: readonly Step[]): void {
  const folder = stageFolder(root);
  const parents = new Set<string>();
  steps.forEach((step, index) => {
    const staged = `${folder}/${index}`;
    const target = join(root, step.path);
    if (step.kind !== "remove" && !existsSync(staged)) return;
    if (!parents.has(dirname(target))) mkdirSync(dirname(target), { recursive: true });
    parents.add(dirname(target));
    // A file replaces a file in one rename; a folder must first be moved aside.
    if (step.kind !== "file" && linkStatOf(target) && !linkStatOf(`${staged}.old`)) renameSync(target, `${staged}.old`);
    if (step.kind !== "remove") renameSync(staged, target);
  });
  rmSync(join(folder, "journal"));
}

function writeTree(folder: string, files: Files): void {
  mkdirSync(folder);
  const made = new Set([folder]);
  for (const [name, content] of files) {
    const path = join(folder, name);
    if (!isInside(folder, path))
      throw new RigletError(`${name} leads outside its folder, so riglet will not write it.`);
    const parent = dirname(path);
    if (!made.has(parent)) mkdirSync(parent, { recursive: true });
    made.add(parent);
    writeContent(path, content);
  }
}

function writeContent(path: string, content: FileContent): void {
  writeFileSync(path, content.data, { mode: content.executable ? 0o777 : 0o666 });
}
