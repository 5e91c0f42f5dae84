import { spawnSync } from "node:child_process";
import { reasonOf } from "../../errors.js";
import type { FileContent } from "../../files/change-set.js";
import { blobId } from "../lock/fingerprint.js";
import type { LockEntry } from "../lock/lock.js";
import type { BaseFinder } from "./merge-riglet.js";

/**
 * The lock holds only the id of an imported file. Its bytes are looked for in the project's git objects, then in
 * those of a local source, and last in `redraft`: the riglet drafted again from the commit that was imported.
 */
export function baseFinder(
  project: string,
  entry: LockEntry,
  redraft: () => Promise<Iterable<FileContent>>,
): BaseFinder {
  const repositories = [project, ...(entry.origin?.kind === "folder" ? [entry.origin.path] : [])];
  let earlier: Promise<FileContent[]> | undefined;
  return async (id) => {
    for (const cwd of repositories) {
      const git = spawnSync("git", ["cat-file", "blob", id], { cwd, maxBuffer: Number.POSITIVE_INFINITY });
      if (git.status === 0) return { data: git.stdout };
    }
    if (entry.origin === undefined || "path" in entry.origin) return undefined;
    earlier ??= redraft().then(
      (files) => [...files],
      (error) => {
        // The commit is gone or out of reach, which the conflict then says.
        reasonOf(error);
        return [];
      },
    );
    return (await earlier).find((content) => blobId(content) === id);
  };
}
