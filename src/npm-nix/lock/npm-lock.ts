import * as z from "zod";
import { RigletError } from "../../errors.js";
import { dependencyFields, optionalText, parseJson } from "../manifest.js";
import { type EntrySource, type Lock, projectPath, sourceOf, splitInstallPath } from "./lock.js";

const flag = z.boolean().catch(false);

const entrySchema = z.object({
  ...dependencyFields,
  name: optionalText,
  version: z.string().catch(""),
  resolved: optionalText,
  integrity: optionalText,
  link: flag,
  inBundle: flag,
  extraneous: flag,
  hasShrinkwrap: flag,
  bundleDependencies: z.array(z.string()).catch([]),
});

const lockSchema = z.object({ packages: z.record(z.string(), entrySchema).optional() });

/** Reads a package-lock.json or npm-shrinkwrap.json. Undefined for one of npm 6 or older, which lacks too much. */
export function parseNpmLock(data: Uint8Array | string, label: string): Lock | undefined {
  const parsed = lockSchema.safeParse(parseJson(data, label));
  if (!parsed.success) throw new RigletError(`${label} is not a lock of npm's. Make it again with \`npm install\`.`);
  if (parsed.data.packages === undefined) return undefined;

  const lock: Lock = new Map();
  for (const [key, entry] of Object.entries(parsed.data.packages)) {
    if (entry.extraneous) continue;
    const path = projectPath(key, label);
    const installed = `/${path}`.includes("/node_modules/");
    let source: EntrySource = { kind: "present" };
    if (entry.link) source = { kind: "link", target: projectPath(entry.resolved ?? "", label) };
    // What the project itself bundles is marked too, but has a tarball of its own.
    else if (installed && !(entry.inBundle && path.lastIndexOf("node_modules/") > 0 && !entry.integrity)) {
      source = sourceOf(entry.resolved, entry.integrity, label);
    }
    const name = entry.name ?? (installed ? splitInstallPath(path).name : path);
    lock.set(path, { ...entry, name, source, bundled: entry.bundleDependencies, shrinkwrapped: entry.hasShrinkwrap });
  }
  return lock;
}
