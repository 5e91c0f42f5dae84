import type { FileContent, Files } from "../../files/change-set.js";
import { bytesOf } from "../../files/folder.js";
import { mergeText } from "../../files/merge.js";
import { isBinary, sortedUnique } from "../../files/text.js";
import { blobId, fingerprint, NIX_FILE, writtenFiles } from "../lock/fingerprint.js";
import type { LockEntry } from "../lock/lock.js";
import { mergeNix } from "./merge-nix.js";

export interface Conflict {
  /** From the riglet's folder. */
  readonly file: string;
  readonly reason: string;
  /** The lines on which the two sides differ, between conflict markers. */
  readonly text?: string;
}

/** Finds a file as it was imported, by its blob id. */
export type BaseFinder = (id: string) => Promise<FileContent | undefined>;

export interface MergedRiglet {
  /** Where there is a conflict, upstream's side. */
  readonly files: Files;
  readonly conflicts: readonly Conflict[];
  /** The files in which the user's side was kept or merged in. */
  readonly kept: readonly string[];
}

/** Brings upstream's changes since `entry` into the user's files. */
export async function mergeRiglet(
  entry: LockEntry,
  mine: Files,
  theirs: Files,
  findBase: BaseFinder,
): Promise<MergedRiglet> {
  const base = writtenFiles(entry);
  const files = new Map<string, FileContent>();
  const conflicts: Conflict[] = [];
  const kept: string[] = [];
  for (const file of sortedUnique([...base.keys(), ...mine.keys(), ...theirs.keys()])) {
    const [was, ours, upstream] = [base.get(file), mine.get(file), theirs.get(file)];
    const [ourPrint, theirPrint] = [ours && fingerprint(ours), upstream && fingerprint(upstream)];
    let result = upstream;
    if (ourPrint !== was && ourPrint !== theirPrint) {
      const baseOf = async (id: string): Promise<FileContent | undefined> =>
        file === NIX_FILE ? { data: entry.nix } : findBase(id);
      const merged = theirPrint === was ? ours : await mergeFile(file, was, ours, upstream, baseOf);
      if (merged && "reason" in merged) conflicts.push(merged);
      else {
        result = merged;
        kept.push(file);
      }
    }
    if (result) files.set(file, result);
  }
  for (const file of files.keys()) {
    const folder = [...file.matchAll(/\//g)].map(({ index }) => file.slice(0, index)).find((path) => files.has(path));
    if (folder === undefined) continue;
    const own = theirs.has(folder) ? file : folder;
    conflicts.push({ file: folder, reason: "it is a file on one side and a folder on the other" });
    files.delete(own);
  }
  return { files, conflicts, kept };
}

/** For a file that both sides changed, each in its own way. */
async function mergeFile(
  file: string,
  was: string | undefined,
  mine: FileContent | undefined,
  theirs: FileContent | undefined,
  baseOf: (id: string) => Promise<FileContent | undefined>,
): Promise<FileContent | Conflict> {
  if (was === undefined) return { file, reason: "you and upstream both added it" };
  if (mine === undefined) return { file, reason: "you deleted it, and upstream changed it" };
  if (theirs === undefined) return { file, reason: "you changed it, and upstream deleted it" };

  const [id = "", mark] = was.split(" ");
  const executable = Boolean(mine.executable) === (mark === "x") ? theirs.executable : mine.executable;
  if (blobId(mine) === id || blobId(mine) === blobId(theirs)) return { data: theirs.data, executable };
  if (blobId(theirs) === id) return { data: mine.data, executable };

  const [ours, upstream] = [bytesOf(mine), bytesOf(theirs)];
  if (isBinary(ours) || isBinary(upstream))
    return { file, reason: "you and upstream both changed it, and it is not text" };
  const base = await baseOf(id);
  if (base === undefined) {
    const { diffFile } = await import("../../files/diff.js");
    const reason =
      "you and upstream both changed it, and the file as it was imported is in no git history to merge from";
    return { file, reason, text: diffFile(file, mine, theirs) };
  }
  // Latin-1 maps bytes to characters one to one, so a file in any encoding comes through unharmed.
  const encoding = file === NIX_FILE ? "utf8" : "latin1";
  const merged = (file === NIX_FILE ? mergeNix : mergeText)(
    bytesOf(base).toString(encoding),
    ours.toString(encoding),
    upstream.toString(encoding),
  );
  if (merged.conflicts.length === 0) return { data: Buffer.from(merged.text, encoding), executable };
  return {
    file,
    reason: "you and upstream changed the same lines",
    text: Buffer.from(merged.conflicts.join(""), encoding).toString(),
  };
}
