import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/** The nearest folder upward that holds rigup.toml or flake.nix, else `start` itself. */
export function findProject(start: string = process.cwd()): string {
  const first = resolve(start);
  for (let folder = first; ; folder = dirname(folder)) {
    if (existsSync(join(folder, "rigup.toml")) || existsSync(join(folder, "flake.nix"))) return folder;
    if (folder === dirname(folder)) return first;
  }
}
