import { isDeepStrictEqual } from "node:util";
import { parse, TomlError } from "smol-toml";
import * as z from "zod/mini";
import { RigletError } from "../../errors.js";
import { sortedUnique } from "../../files/text.js";
import { LOCK_VERSION, type Lock } from "./lock.js";

const text = z.string();
const optionalText = z.optional(text);
const fingerprints = z.record(text, text.check(z.regex(/^[0-9a-f]{40}( x)?$/)));

const origin = z.discriminatedUnion("kind", [
  z.object({ kind: z.enum(["folder", "archive"]), path: text }),
  z.object({ kind: z.literal("git"), url: text, ref: optionalText, folder: optionalText, commit: text }),
  z.object({ kind: z.literal("npm"), package: text, version: text, registry: optionalText }),
  z.object({ kind: z.literal("download"), url: text, sha256: text }),
]);

const entry = z.object({
  kind: z.enum(["skill", "plugin", "mcp-server", "base"]),
  origin: z.optional(origin),
  remote: z.optional(origin),
  path: optionalText,
  plugin: optionalText,
  title: text,
  definition: optionalText,
  intent: z.optional(z.enum(["sourcebook", "toolbox", "cookbook", "playbook"])),
  link: z.optional(z.boolean()),
  packageTools: z.optional(z.boolean()),
  provides: z._default(z.array(text), []),
  nix: text,
  files: z._default(fingerprints, {}),
  linked: z.optional(fingerprints),
});

const schema = z.object({
  version: z.literal(LOCK_VERSION),
  // A name becomes a folder below riglets/, so it must not be a path.
  riglets: z._default(z.record(text.check(z.regex(/^[a-z0-9][a-z0-9_-]*$/)), entry), {}),
  passedOver: z._default(z.record(text, z.array(text)), {}),
});

const WAY_OUT = "Restore it from git, or delete it and import again.";

/** Reads riglet.lock. One that git left with conflict markers is read as both branches' imports together. */
export function parseLock(source: string, file: string): Lock {
  if (!/^<{7} /m.test(source)) return parseOne(source, file);
  const [ours, theirs] = [parseOne(sideOf(source, "ours"), file), parseOne(sideOf(source, "theirs"), file)];
  for (const [name, record] of theirs.riglets) {
    if (ours.riglets.has(name) && !isDeepStrictEqual(ours.riglets.get(name), record)) {
      throw new RigletError(
        `${file}: both branches changed the import of ${name}. Keep the side that riglets/${name} came from.`,
      );
    }
    ours.riglets.set(name, record);
  }
  for (const [place, parts] of theirs.passedOver) {
    ours.passedOver.set(place, sortedUnique([...parts, ...(ours.passedOver.get(place) ?? [])]));
  }
  return ours;
}

function sideOf(source: string, wanted: "ours" | "theirs"): string {
  const sides: Record<string, string> = { "<": "ours", "|": "base", "=": "theirs", ">": "both" };
  let side = "both";
  const isKept = (line: string): boolean => {
    if (!/^([<|=>])\1{6}( |$)/.test(line)) return side === "both" || side === wanted;
    side = sides[line.charAt(0)] ?? "both";
    return false;
  };
  return source.split("\n").filter(isKept).join("\n");
}

function parseOne(source: string, file: string): Lock {
  // Looked for in the text, because a later format need not be TOML that this release can read.
  const version = Number(/^\s{0,8}"?version"? ?[=:] ?(\d+)/m.exec(source)?.[1]);
  if (version > LOCK_VERSION) {
    throw new RigletError(
      `${file} has format version ${version}, which is newer than the version ${LOCK_VERSION} that this riglet reads. Upgrade riglet.`,
    );
  }
  const result = schema.safeParse(parseToml(source, file));
  if (!result.success) {
    throw new RigletError(
      `${file} is damaged: ${result.error.issues[0]?.path.join(".")} is missing or wrong. ${WAY_OUT}`,
    );
  }
  return {
    riglets: new Map(Object.entries(result.data.riglets)),
    passedOver: new Map(Object.entries(result.data.passedOver)),
  };
}

function parseToml(source: string, file: string): unknown {
  try {
    return parse(source);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new RigletError(`${file}:${error.line} is damaged: it is not valid TOML. ${WAY_OUT}`);
  }
}
