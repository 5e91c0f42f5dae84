import { accessSync, constants, existsSync, mkdirSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { RigletError } from "../errors.js";
import type { Change, ChangeResult, ChangeStatus, Files, WriteOptions } from "./change-set.js";
import { below, readContent, readFolder, sameContent } from "./folder.js";
import { linkStatOf } from "./paths.js";
import { lockProject, removeIfEmpty } from "./project-lock.js";
import { finishInterrupted, placeInProject, Staging } from "./staging.js";

/** Takes one change and says what becomes of it. Nothing shows in the project until all have been taken. */
export type Write = (change: Change) => ChangeResult;

/**
 * The one way to write in a project. `decide` runs while no other riglet command can write there, so what it reads
 * stays true. Its changes are made together when it returns, and not at all when it throws.
 */
export async function changeProject<T>(
  project: string,
  options: WriteOptions,
  decide: (write: Write) => T | Promise<T>,
): Promise<T> {
  if (options.dryRun) {
    const { diffFiles } = await import("./diff.js");
    const root = existsSync(project) ? realpathSync.native(project) : undefined;
    return decide((change) => {
      const target = root && placeInProject(root, change.path, change.kind === "file");
      const { result, before, after } = judge(change, target, options);
      return isMade(result.status) ? { ...result, diff: diffFiles(before, after) } : result;
    });
  }

  const created = makeFolder(resolve(project));
  const root = realpathSync.native(project);
  const release = await lockProject(root);
  const staging = new Staging(root);
  const cleanUp = (): void => {
    process.off("exit", cleanUp);
    staging.discard();
    release();
    if (created) removeIfEmpty(root);
  };
  process.once("exit", cleanUp);
  try {
    finishInterrupted(root);
    const outcome = await decide((change) => {
      const target = placeInProject(root, change.path, change.kind === "file");
      const { result } = judge(change, target, options);
      if (isMade(result.status)) {
        requireWritable(target, change);
        staging.add(change, target);
      }
      return result;
    });
    staging.commit();
    return outcome;
  } finally {
    cleanUp();
  }
}

/** `changeProject` for changes that were decided beforehand. If one is refused, none is made. */
export function applyChanges(
  project: string,
  changes: readonly Change[],
  options: WriteOptions,
): Promise<ChangeResult[]> {
  return changeProject(project, options, (write) =>
    changes.map((change) => {
      const result = write(change);
      if (result.status === "refused") throw new RigletError(`${result.path}: ${result.reason}`);
      return result;
    }),
  );
}

/** Says whether the folder is new. Node's own recursive mkdir never returns where every mkdir fails, as below /proc. */
function makeFolder(path: string): boolean {
  if (existsSync(path)) return false;
  makeFolder(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  }
  return true;
}

export function isMade(status: ChangeStatus): boolean {
  return status !== "unchanged" && status !== "refused";
}

function judge(
  change: Change,
  target: string | undefined,
  options: WriteOptions,
): { result: ChangeResult; before: Files; after: Files } {
  const { path } = change;
  const found = target === undefined ? undefined : linkStatOf(target);
  if (found && change.kind === "file" && !found.isFile()) {
    throw new RigletError(`${path} is not a plain file, so riglet cannot write it. Move it away first.`);
  }
  let before: Files = new Map();
  if (target !== undefined && found?.isDirectory()) before = new Map(below(path, readFolder(target)));
  else if (target !== undefined && found) before = new Map([[path, readContent(target) ?? { data: "" }]]);

  let after: Files = new Map();
  if (change.kind === "folder") after = new Map(below(path, change.files));
  else if (change.kind === "file") {
    after = new Map([[path, { data: change.data, executable: change.executable ?? before.get(path)?.executable }]]);
  }

  const same =
    change.kind === "remove"
      ? !found
      : before.size === after.size && [...after].every(([name, content]) => sameContent(before.get(name), content));
  let result: ChangeResult;
  if (same) result = { path, status: "unchanged" };
  else if (change.conflict !== undefined && !options.force)
    result = { path, status: "refused", reason: change.conflict };
  else result = { path, status: change.kind === "remove" ? "removed" : found ? "updated" : "created" };
  return { result, before, after };
}

/** A rename that fails after the journal is saved would leave the set half made, so ask beforehand. */
function requireWritable(target: string, change: Change): void {
  let parent = dirname(target);
  while (!existsSync(parent)) parent = dirname(parent);
  accessSync(`${parent}/`, constants.W_OK);
  if (change.kind !== "file" && existsSync(target)) accessSync(target, constants.W_OK);
}
