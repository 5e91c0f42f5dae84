import { crc32, deflateRawSync, gzipSync } from "node:zlib";
import { Header } from "tar";

export interface Entry {
  name: string;
  data?: string;
  mode?: number;
  link?: string;
  /** The size to declare, where it is not the true one. */
  size?: number;
}

/** Written by hand, since packing programs refuse to make the entries that these tests need. */
export function zipOf(entries: Entry[]) {
  const parts: Buffer[] = [];
  const directory: Buffer[] = [];
  const fields = (...values: [number, number][]) =>
    Buffer.concat(values.map(([bytes, value]) => Buffer.from(Uint32Array.of(value).buffer, 0, bytes)));
  for (const { name, data = "", mode = 0o644, link, size } of entries) {
    const [path, content] = [Buffer.from(name), Buffer.from(link ?? data)];
    const packed = deflateRawSync(content);
    const shared = fields(
      [2, 20],
      [2, 0],
      [2, 8],
      [4, 0],
      [4, crc32(content)],
      [4, packed.length],
      [4, size ?? content.length],
      [2, path.length],
      [2, 0],
    );
    const attributes = (link ? 0o120777 : 0o100000 | mode) * 0x10000;
    const offset = Buffer.concat(parts).length;
    directory.push(
      fields([4, 0x02014b50], [2, 0x314]),
      shared,
      fields([2, 0], [4, 0], [4, attributes], [4, offset]),
      path,
    );
    parts.push(fields([4, 0x04034b50]), shared, path, packed);
  }
  const [body, index] = [Buffer.concat(parts), Buffer.concat(directory)];
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, entries.length],
    [2, entries.length],
    [4, index.length],
    [4, body.length],
    [2, 0],
  );
  return Buffer.concat([body, index, end]);
}

export function tarballOf(entries: Entry[]) {
  const blocks = entries.flatMap(({ name, data = "", mode = 0o644, link, size }) => {
    const content = Buffer.from(data);
    const header = new Header({
      path: name,
      mode,
      size: size ?? content.length,
      type: link ? "SymbolicLink" : "File",
      linkpath: link,
    });
    header.encode();
    return [header.block, content, Buffer.alloc(-content.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}
