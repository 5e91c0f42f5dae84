import { createHash } from "node:crypto";
import * as z from "zod";
import { RigletError } from "../errors.js";
import type { Files } from "../files/change-set.js";
import { bytesOf } from "../files/folder.js";
import { plainText } from "../files/text.js";
import { parseJson } from "./manifest.js";

/** In each package's folder. Nix does not read it. */
export const RECORD_FILE = "riglet.json";
const FORMAT = 1;

const sourceFields = { workspace: z.string().optional() };

const originSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("published"), spec: z.string(), allowIncomplete: z.boolean().optional() }),
  z.object({ kind: z.literal("libraries"), specs: z.array(z.string()), versions: z.array(z.string()) }),
  z.object({
    kind: z.literal("git"),
    url: z.string(),
    ref: z.string().optional(),
    folder: z.string().optional(),
    commit: z.string(),
    ...sourceFields,
  }),
  // `path` is from the package's folder. A "project" needs no bin, and is installed whole.
  z.object({ kind: z.enum(["folder", "project"]), path: z.string(), ...sourceFields }),
]);

const recordSchema = z.object({
  format: z.literal(FORMAT),
  origin: originSchema,
  version: z.string(),
  /** A digest of each generated file, which tells whether the user has edited it. */
  files: z.record(z.string(), z.string()),
  /** The lines of package.nix as generated: the base against which the user's edits are merged. */
  base: z.array(z.string()),
});

/** What a package was made from, so that it can be made again. */
export type PackageOrigin = z.infer<typeof originSchema>;
export type PackageRecord = z.infer<typeof recordSchema>;

/** Line ends and the layout of JSON do not count, since git and formatters change them. */
export function digestOf(name: string, data: string | Uint8Array): string {
  let text = plainText(bytesOf({ data }));
  try {
    if (name.endsWith(".json")) text = JSON.stringify(JSON.parse(text));
  } catch {
    // Broken JSON is an edit like any other.
  }
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

export function renderRecord(origin: PackageOrigin, version: string, generated: ReadonlyMap<string, string>): string {
  const record: PackageRecord = {
    format: FORMAT,
    origin,
    version,
    files: Object.fromEntries([...generated].map(([name, text]) => [name, digestOf(name, text)])),
    base: (generated.get("package.nix") ?? "").split("\n"),
  };
  return `${JSON.stringify(record, null, 2)}\n`;
}

/** The record among the files of the package's folder, which `folder` names in an error. */
export function recordIn(files: Files, folder: string): PackageRecord | undefined {
  const file = files.get(RECORD_FILE);
  if (file === undefined) return undefined;
  const label = `${folder}/${RECORD_FILE}`;
  const json = parseJson(bytesOf(file), label, "Restore it from git, or package the tool again with --force.");
  const record = recordSchema.safeParse(json);
  if (record.success) return record.data;
  const newer = z.object({ format: z.number().gt(FORMAT) }).safeParse(json).success;
  throw new RigletError(
    newer
      ? `${label} was written by a newer riglet. Upgrade riglet.`
      : `${label} is damaged. Restore it from git, or package the tool again with --force.`,
  );
}
