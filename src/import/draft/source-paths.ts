import { posix } from "node:path";

// Paths here are from a source's root, which is ".".

export function isOutside(path: string): boolean {
  return path === ".." || path.startsWith("../");
}

export function isBelow(folder: string, path: string): boolean {
  return folder === "." ? !isOutside(path) : path === folder || path.startsWith(`${folder}/`);
}

export function pathFrom(folder: string, path: string): string {
  if (folder === path) return ".";
  return path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : posix.relative(`/${folder}`, `/${path}`);
}
