import { join } from "node:path";
import { RigletError } from "../errors.js";
import type { FileContent, Files, FolderChange } from "../files/change-set.js";
import { bytesOf, readFolder } from "../files/folder.js";
import { linkStatOf } from "../files/paths.js";
import { plainText } from "../files/text.js";
import type { PackagePlan } from "./plan.js";
import { digestOf, type PackageOrigin, type PackageRecord, recordIn } from "./record.js";

/** The files of a package's folder, such as "packages/NAME". Empty when there is none. */
export function readPackageFolder(project: string, path: string): Files {
  const found = linkStatOf(join(project, path));
  if (found && !found.isDirectory())
    throw new RigletError(`${path} is not a folder. Move it away, or choose another --name.`);
  return found ? readFolder(join(project, path)) : new Map();
}

/**
 * The change that puts a plan into a project. The user's own files in the folder stay. Edits to generated files are
 * merged under `keepEdits`, and are otherwise a conflict, as is a folder that holds another package.
 */
export async function packageChange(project: string, plan: PackagePlan, keepEdits: boolean): Promise<FolderChange> {
  const present = readPackageFolder(project, plan.path);
  const record = soundRecordIn(present, plan.path);
  const files = new Map([...[...present].filter(([name]) => !Object.hasOwn(record?.files ?? {}, name)), ...plan.files]);
  const change: FolderChange = { kind: "folder", path: plan.path, files };
  if (present.size === 0) return change;
  if (record === undefined || subjectOf(record.origin) !== subjectOf(plan.origin)) {
    return { ...change, conflict: "it holds another package. Choose another --name, or replace it with --force." };
  }

  const conflicts: string[] = [];
  for (const [name, digest] of Object.entries(record.files)) {
    const mine = present.get(name);
    if (mine === undefined || digestOf(name, mine.data) === digest) continue;
    if (!keepEdits) {
      return { ...change, conflict: `you have edited ${name}. --update keeps your edits, and --force discards them.` };
    }
    const merged = await mergeFile(name, record, mine, plan.files.get(name));
    if ("conflict" in merged)
      conflicts.push(`your edit to ${name} conflicts with the new version.\n${merged.conflict}`);
    else files.set(name, merged);
  }
  if (conflicts.length === 0) return change;
  return {
    ...change,
    conflict: `${conflicts.join("")}Undo that edit and update again, or discard your edits to that file with --force.`,
  };
}

/** A damaged record is no reason to refuse --force. */
function soundRecordIn(files: Files, path: string): PackageRecord | undefined {
  try {
    return recordIn(files, path);
  } catch (error) {
    if (error instanceof RigletError) return undefined;
    throw error;
  }
}

/** What a package is of, whatever its version. */
function subjectOf(origin: PackageOrigin): string {
  if (origin.kind === "published") return origin.spec.replace(/^npm:/, "").replace(/(?<=.)@.*/, "");
  return origin.kind === "libraries"
    ? "libraries:"
    : origin.kind === "git"
      ? `git:${origin.url}`
      : `folder:${origin.path}`;
}

async function mergeFile(
  name: string,
  record: PackageRecord,
  mine: FileContent,
  next: FileContent | undefined,
): Promise<FileContent | { conflict: string }> {
  if (next === undefined || digestOf(name, next.data) === record.files[name]) return mine;
  if (name !== "package.nix") return { conflict: "" };
  const { mergeEdits } = await import("./update/merge-edits.js");
  // Line ends become LF: with CRLF, the shell code in the file would not run.
  const merged = mergeEdits(record.base.join("\n"), plainText(bytesOf(mine)), String(next.data));
  return "conflict" in merged ? merged : { data: merged.text };
}
