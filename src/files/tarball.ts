import { createReadStream } from "node:fs";
import { Parser, type ReadEntry } from "tar";
import type { Unpacking } from "./unpacking.js";

/** Unpacks a tar file, with or without gzip. */
export async function unpackTarball(file: string, into: Unpacking): Promise<void> {
  const input = createReadStream(file);
  let written = Promise.resolve();
  try {
    await new Promise<void>((resolve, reject) => {
      const parser = new Parser({ strict: true });
      parser.on("entry", (entry: ReadEntry) => {
        written = written.then(() => addEntry(entry, into));
        written.catch(reject);
      });
      parser.on("error", reject).on("end", resolve);
      input.on("error", reject).pipe(parser);
    });
    await written;
  } finally {
    input.destroy();
  }
}

async function addEntry(entry: ReadEntry, into: Unpacking): Promise<void> {
  const path = into.admit(entry.path, entry.size);
  if (path === undefined) entry.resume();
  else if (["File", "OldFile", "ContiguousFile"].includes(entry.type)) await into.addFile(path, entry.mode ?? 0, entry);
  else {
    if (entry.type === "Directory") into.addFolder(path);
    else if (entry.type === "SymbolicLink") into.addLink(path, entry.linkpath ?? "");
    else if (entry.type === "Link") into.addHardLink(path, entry.linkpath ?? "");
    else into.omit(path, "This is not a regular file");
    entry.resume();
  }
}
