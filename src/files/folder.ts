import { readdirSync, readFileSync, statSync } from "node:fs";
import { RigletError } from "../errors.js";
import type { FileContent } from "./change-set.js";
import { statOf } from "./paths.js";

export function isExecutable(mode: number): boolean {
  return (mode & 0o100) !== 0;
}

/** The file at `path`, or undefined when there is none. */
export function readContent(path: string): FileContent | undefined {
  const stat = statOf(path);
  return stat?.isFile() ? { data: readFileSync(path), executable: isExecutable(stat.mode) } : undefined;
}

/** Every file below one of the project's own folders, for a change that keeps some of them. */
export function readFolder(folder: string): Map<string, FileContent> {
  const files = new Map<string, FileContent>();
  const visit = (prefix: string): void => {
    for (const entry of readdirSync(`${folder}/${prefix}`, { withFileTypes: true })) {
      const name = prefix + entry.name;
      const path = `${folder}/${name}`;
      if (entry.isDirectory()) visit(`${name}/`);
      else if (entry.isFile())
        files.set(name, { data: readFileSync(path), executable: isExecutable(statSync(path).mode) });
      else
        throw new RigletError(
          `${path} is a link or a special file, which rewriting its folder would lose. Move it away first.`,
        );
    }
  };
  visit("");
  return files;
}

export function bytesOf(content: FileContent): Buffer {
  const { data } = content;
  return typeof data === "string" ? Buffer.from(data) : Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

export function sameContent(a: FileContent | undefined, b: FileContent | undefined): boolean {
  if (a === undefined || b === undefined) return a === b;
  return Boolean(a.executable) === Boolean(b.executable) && bytesOf(a).equals(bytesOf(b));
}

/** The same files, with `folder` before their paths. */
export function below(folder: string, files: Iterable<readonly [string, FileContent]>): [string, FileContent][] {
  return [...files].map(([name, content]) => [`${folder}/${name}`, content]);
}
