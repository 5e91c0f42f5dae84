import { basename, extname } from "node:path";
import { statOf } from "../../files/paths.js";
import { readPlainText } from "../../files/text.js";
import type { Finding, Rule } from "../rule.js";

const BY_EXTENSION: ReadonlyMap<string, string> = new Map(
  Object.entries({
    py: "python",
    js: "node",
    mjs: "node",
    cjs: "node",
    ts: "node",
    rb: "ruby",
    pl: "perl",
    php: "php",
    lua: "lua",
    nu: "nu",
    fish: "fish",
    ps1: "pwsh",
  }),
);

export const scriptRunAsBash: Rule = {
  id: "script-run-as-bash",
  severity: "warning",
  summary: "A script in `tools` that is not for bash",
  explanation:
    "A path in `tools`, `riglib.wrapScriptPath` and `riglib.useScriptFolder` all run the file with bash, whatever its first line says. Write a wrapper that calls the right interpreter.",
  examples: {
    bad: { riglet: "tools = [ ./tidy.py ];", files: { "riglets/notes/tidy.py": 'print("tidy")' } },
    good: {
      riglet:
        "tools = [\n  (pkgs.writeShellScriptBin \"tidy\" ''exec ${pkgs.python3}/bin/python3 ${./tidy.py} \"$@\"'')\n];",
      files: { "riglets/notes/tidy.py": 'print("tidy")' },
    },
  },

  *checkRiglet({ tools }): Iterable<Finding> {
    for (const { script, at } of tools) {
      const language = script && statOf(script)?.isFile() ? languageOf(script) : undefined;
      if (!script || !language) continue;
      const remedy = "wrap it with `pkgs.writeShellScriptBin`, and keep it out of a script folder";
      yield { at, message: `${basename(script)} is ${language}, and rigup runs it with bash`, remedy };
    }
  },
};

/** Undefined for a script that bash can run. */
function languageOf(script: string): string | undefined {
  const words = /^#!(.*)/.exec(readPlainText(script).slice(0, 200))?.[1]?.trim().split(/\s+/) ?? [];
  const extension = extname(script).slice(1).toLowerCase();
  const interpreter =
    words.map((word) => basename(word)).find((word) => !/^(env$|-|\w+=|nix)/.test(word)) ?? BY_EXTENSION.get(extension);
  if (interpreter === undefined) return /^(md|txt|json|ya?ml|toml)$/.test(extension) ? "not a script" : undefined;
  return /^(ba|da|k|a)?sh$/.test(interpreter) ? undefined : `a script for ${interpreter}`;
}
