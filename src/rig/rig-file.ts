import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { RigletError } from "../errors.js";
import type { FileChange } from "../files/change-set.js";
import { statOf } from "../files/paths.js";
import { decodeText } from "../files/text.js";
import { parseToml, type TomlDocument, TomlError } from "./toml/document.js";

export const SHARED_FILE = "rigup.toml";
export const LOCAL_FILE = "rigup.local.toml";

export type RigFileName = typeof SHARED_FILE | typeof LOCAL_FILE;

export const RIG_FILES: readonly RigFileName[] = [SHARED_FILE, LOCAL_FILE];

export interface RigFile {
  readonly name: RigFileName;
  readonly document: TomlDocument;
  readonly bom: boolean;
}

/** A file that Nix cannot read. `offset` is into `text`. */
export class RigFileError extends RigletError {
  constructor(
    readonly file: RigFileName,
    readonly text: string,
    readonly offset: number,
    readonly reason: string,
  ) {
    super(`${file}:${lineAt(text, offset)}: ${reason}. Nix cannot read the file until this is mended.`);
  }
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

export function rigFileName(local: boolean | undefined): RigFileName {
  return local ? LOCAL_FILE : SHARED_FILE;
}

export function parseRigFile(name: RigFileName, bytes: Uint8Array): RigFile {
  const { text, encoding, bom } = decodeText(bytes);
  if (encoding !== "utf-8" || !isUtf8(bytes)) {
    const offset = encoding === "windows-1252" ? text.search(/\P{ASCII}/u) : 0;
    throw new RigFileError(name, text, offset, `the file is saved as ${encoding.toUpperCase()}. Save it as UTF-8`);
  }
  try {
    return { name, document: parseToml(text), bom };
  } catch (error) {
    throw error instanceof TomlError ? new RigFileError(name, text, error.offset, error.message) : error;
  }
}

/** Undefined when the project has no such file. */
export function readRigFile(project: string, name: RigFileName): RigFile | undefined {
  const path = join(project, name);
  const stat = statOf(path);
  if (stat && !stat.isFile())
    throw new RigletError(`${name} is not a plain file, so Nix cannot read it. Move it away.`);
  return stat && parseRigFile(name, readFileSync(path));
}

export function readRigFiles(project: string): RigFile[] {
  return RIG_FILES.flatMap((name) => readRigFile(project, name) ?? []);
}

/** The change that saves a file with the text that `edit` gives it. */
export function editRigFile(file: RigFile, edit: (document: TomlDocument) => TomlDocument): FileChange {
  try {
    return { kind: "file", path: file.name, data: (file.bom ? "\ufeff" : "") + edit(file.document).text };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new RigletError(`${file.name}: this edit would break the file (${error.message}). Make it by hand.`);
  }
}
