import { createHash } from "node:crypto";
import type { FileContent, Files } from "../../files/change-set.js";
import { bytesOf } from "../../files/folder.js";
import type { Fingerprints, LockEntry } from "./lock.js";

export const NIX_FILE = "default.nix";

/** The id that git gives these bytes, by which a repository that once held them can hand them back. */
export function blobId(content: FileContent): string {
  const bytes = bytesOf(content);
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

/** The blob id, followed by " x" for an executable file. */
export function fingerprint(content: FileContent): string {
  return content.executable ? `${blobId(content)} x` : blobId(content);
}

export function fingerprints(files: Files): Fingerprints {
  return Object.fromEntries([...files].map(([path, content]) => [path, fingerprint(content)]));
}

/** Every file of the riglet as it was written. */
export function writtenFiles(entry: LockEntry): Map<string, string> {
  return new Map([...Object.entries(entry.files), [NIX_FILE, fingerprint({ data: entry.nix })]]);
}

/** The written files that the user has changed or deleted, and the files that the user has added. */
export function userChanges(entry: LockEntry, onDisk: Files): { edited: string[]; added: string[] } {
  const written = writtenFiles(entry);
  const isEdited = ([path, print]: [string, string]): boolean => {
    const content = onDisk.get(path);
    return content === undefined || fingerprint(content) !== print;
  };
  return {
    edited: [...written].filter(isEdited).map(([path]) => path),
    added: [...onDisk.keys()].filter((path) => !written.has(path)),
  };
}

export function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 12);
}
