import { relative } from "node:path";
import picomatch from "picomatch";
import { parse, TomlError } from "smol-toml";
import * as z from "zod/mini";
import { RigletError } from "../errors.js";
import { readPlainText } from "../files/text.js";
import { nearest } from "../nix/nearest.js";
import type { Rule } from "./rule.js";
import type { Settings } from "./settings.js";

const LEVELS = 'must be "error", "warning", "info" or "off"';
const GLOBS = 'must be a list of patterns, such as ["riglets/vendor-*"]';

const globs = z.array(z.string(GLOBS).check(z.minLength(1, GLOBS), z.maxLength(500, GLOBS)), GLOBS);
const levels = z.record(z.string(), z.enum(["error", "warning", "info", "off"], LEVELS), "must be a table of rules");
const override = z.strictObject({ files: globs, rules: levels }, "takes only `files` and `rules`");
const lint = z.strictObject(
  {
    ignore: z._default(globs, []),
    rules: z._default(levels, {}),
    overrides: z._default(z.array(override, "must be written [[lint.overrides]]"), []),
  },
  "takes only `ignore`, `rules` and `overrides`",
);
const schema = z.strictObject({ lint: z.prefault(lint, {}) }, "takes only the table [lint]");

export function parseSettings(root: string, path: string, known: readonly Rule[]): Settings {
  const parsed = schema.safeParse(readToml(path));
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    const extra = issue?.code === "unrecognized_keys" ? `, not \`${issue.keys[0]}\`` : "";
    throw new RigletError(`${path}: ${issue?.path.join(".") || "the file"} ${issue?.message}${extra}.`);
  }
  const { ignore, rules, overrides } = parsed.data.lint;
  const ids = known.map((rule) => rule.id);
  const stranger = [rules, ...overrides.map((one) => one.rules)].flatMap(Object.keys).find((id) => !ids.includes(id));
  if (stranger !== undefined) {
    const meant = nearest(stranger, ids);
    throw new RigletError(
      `${path}: there is no rule \`${stranger}\`. ${meant ? `Did you mean \`${meant}\`?` : "`riglet explain` lists them."}`,
    );
  }

  const matcher = (patterns: readonly string[]): ((file: string) => boolean) => {
    // A pattern that names a folder covers what is in it.
    const bare = patterns.map((pattern) => pattern.replace(/^\.?\//, "").replace(/\/$/, "") || "**");
    const matches = picomatch(
      bare.flatMap((pattern) => [pattern, `${pattern}/**`]),
      { dot: true, noextglob: true, nonegate: true },
    );
    return (file) => matches(relative(root, file));
  };
  const layers = overrides.map((one) => ({ covers: matcher(one.files), rules: one.rules }));
  return {
    ignores: matcher(ignore),
    severityOf: ({ id, severity }, files) => {
      const level =
        layers.findLast((layer) => id in layer.rules && files.some(layer.covers))?.rules[id] ?? rules[id] ?? severity;
      return level === "off" ? undefined : level;
    },
  };
}

function readToml(path: string): unknown {
  const text = readPlainText(path);
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const hasOddSpace = /[^\P{Zs} ]/u.test(text.split("\n")[error.line - 1] ?? "");
    const cause = error.message.split("\n", 1)[0]?.replace(/\.$/, "");
    const wayOut = hasOddSpace ? "The line has a no-break or wide space: type a plain one." : "Mend the TOML there.";
    throw new RigletError(`${path}:${error.line}:${error.column}: ${cause}. ${wayOut}`);
  }
}
