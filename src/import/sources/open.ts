import { homedir } from "node:os";
import { resolve } from "node:path";
import { RigletError } from "../../errors.js";
import { linkStatOf, statOf } from "../../files/paths.js";
import type { Origin, Source } from "../catalog.js";
import { namesFolder, openFolder } from "./folder.js";

export interface SourceOptions {
  readonly cwd: string;
  /** A branch, tag or commit, for a git source. */
  readonly ref?: string;
  readonly onProgress?: (message: string) => void;
}

/** Opens what the user named. A path that exists wins over an address that is spelled the same. */
export async function openSource(argument: string, options: SourceOptions): Promise<Source> {
  const path = resolve(options.cwd, argument.replace(/^~(?=\/|$)/, homedir));
  const stat = statOf(path);
  if (stat?.isDirectory() || (stat?.isFile() && namesFolder(path))) return openFolder(path);
  if (linkStatOf(path)) throw new RigletError(`${argument} is not a folder or a SKILL.md. Name one of those.`);
  throw new RigletError(`${argument} does not exist. Check the path.`);
}

/** Opens an origin again: as it is now, or at the revision that it records. Local files have only one revision. */
export async function reopenSource(
  origin: Origin,
  _revision: "latest" | "recorded",
  _options: SourceOptions,
): Promise<Source> {
  if (origin.kind === "folder") return openFolder(origin.path);
  throw new RigletError(`Sources of the kind ${origin.kind} cannot be opened.`);
}
