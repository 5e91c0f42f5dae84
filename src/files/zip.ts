import { isUtf8 } from "node:buffer";
import { text } from "node:stream/consumers";
import zlib from "node:zlib";
import yauzl from "yauzl";
import type { Unpacking } from "./unpacking.js";

const TYPE = 0o170000;
const [FOLDER, FILE, LINK] = [0o040000, 0o100000, 0o120000];
const MAX_LINK_BYTES = 4096;

export async function unpackZip(file: string, into: Unpacking): Promise<void> {
  const zip = await yauzl.openPromise(file, { decodeStrings: false, autoClose: false });
  try {
    into.requireRoomFor(zip.entryCount);
    // The directory at the end declares every size, and yauzl holds the data to it, so a bomb is refused unread.
    const entries: { entry: yauzl.Entry; path: string; isFolder: boolean }[] = [];
    for await (const entry of zip.eachEntry()) {
      const name = nameOf(entry);
      const path = into.admit(name, entry.uncompressedSize);
      if (entry.isEncrypted()) into.refuse("is encrypted. Unpack it yourself, and import the folder");
      if (path !== undefined) entries.push({ entry, path, isFolder: /[/\\]$/.test(name) });
    }
    for (const { entry, path, isFolder } of entries) {
      const mode = entry.externalFileAttributes >>> 16;
      const type = mode & TYPE;
      if (isFolder || type === FOLDER) into.addFolder(path);
      else if (type === LINK && entry.uncompressedSize <= MAX_LINK_BYTES)
        into.addLink(path, await text(await zip.openReadStreamPromise(entry)));
      else if (type === FILE || type === 0)
        await into.addFile(path, mode, checked(await zip.openReadStreamPromise(entry), entry, path));
      else into.omit(path, "This is not a regular file");
    }
  } finally {
    zip.close();
  }
}

/** Many programs write UTF-8 names without setting the flag that says so. */
function nameOf({ fileNameRaw, generalPurposeBitFlag, extraFields }: yauzl.Entry): string {
  if (isUtf8(fileNameRaw)) return fileNameRaw.toString();
  return yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
}

/** yauzl does not check that the data is intact. Node can from 20.15 on. */
async function* checked(content: AsyncIterable<Buffer>, entry: yauzl.Entry, path: string): AsyncIterable<Buffer> {
  let sum = 0;
  for await (const chunk of content) {
    sum = zlib.crc32?.(chunk, sum) ?? entry.crc32;
    yield chunk;
  }
  if (sum !== entry.crc32 && entry.uncompressedSize > 0) throw new Error(`${path} fails its checksum`);
}
