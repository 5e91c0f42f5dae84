import { posix } from "node:path";
import type { Script } from "./bundle.js";
import { notePath, tidy } from "./paths.js";
import { scanScriptPlaceholders } from "./placeholders.js";
import type { Scan } from "./scan.js";

const OWN_PLACE = /__file__|__dirname|import\.meta\.(?:url|dirname)|BASH_SOURCE|\$\{?0\b/;
const ASSIGNMENT = /^\s*(?:(?:const|let|var|local|readonly|export) )?(\w+)(?:: \w+)? ?= ?(.*)/;
const STEP = /\.parents\[(\d)\]|\.parent\b|["']([\w./-]+)["']/g;
const MAX_LINE = 400;

/** Placeholders in a script, and the paths by which it reaches out of the skill's folder from its own place. */
export function scanScriptPaths(scan: Scan, source: string, language: Script["language"]): void {
  scanScriptPlaceholders(scan, source);
  if (!OWN_PLACE.test(source) || !/\.\.|parent|dirname/.test(source)) return;
  const { file } = scan;
  const variables = new Map<string, string>([
    ["__file__", file],
    ["__dirname", posix.dirname(file)],
  ]);
  source.split("\n").forEach((whole, index) => {
    const text = whole.trim();
    if (text.length > MAX_LINE || /^(?:#|\/\/)/.test(text)) return;
    const [, variable, value = text] = ASSIGNMENT.exec(text) ?? [];
    const path = (language === "shell" ? shellPath : codePath)(value, file, variables);
    if (path === undefined) return;
    if (variable) variables.set(variable, path);
    // A folder above, kept in a variable, matters only through what is then taken from it.
    const isOnlyAbove = /(?:^|\/)\.\.\/?$/.test(path) && !/sys\.path/.test(text);
    if (path.startsWith("..") && !isOnlyAbove) notePath(scan, index + 1, text, { base: "skill", path });
  });
}

/** Reads `"$(dirname "$0")/../lib.sh"` and `"$SCRIPT_DIR/../lib.sh"`. */
function shellPath(text: string, file: string, variables: ReadonlyMap<string, string>): string | undefined {
  const own =
    /(?:dirname (?:-- )?"?\$\{?(?:0|BASH_SOURCE(?:\[0\])?)\}?"?\)|\$\{(?:0|BASH_SOURCE(?:\[0\])?)%\/\*\})"?(\/[\w./-]*)?/.exec(
      text,
    );
  if (own) return tidy(posix.dirname(file) + (own[1] ?? ""));
  for (const [, up, name = "", rest = ""] of text.matchAll(/(dirname "?)?\$\{?(\w+)\}?"?(\/[\w./-]*)?/g)) {
    const base = variables.get(name);
    if (base !== undefined) return tidy(`${base}${rest}${up ? "/.." : ""}`);
  }
  return undefined;
}

/** Reads `Path(__file__).parents[2] / "lib"`, `join(__dirname, "..", "lib")` and `new URL("../x", import.meta.url)`. */
function codePath(text: string, file: string, variables: ReadonlyMap<string, string>): string | undefined {
  const url = /URL\(["'](\.[\w./-]*)["'], ?import\.meta\.url/.exec(text)?.[1];
  if (url) return tidy(`${posix.dirname(file)}/${url}`);
  for (const match of text.matchAll(/import\.meta\.(?:url|dirname)|(?<![\w.'"{/-])[A-Za-z_]\w*/g)) {
    const [name] = match;
    const base = name.startsWith("import.") ? (name.endsWith("url") ? file : posix.dirname(file)) : variables.get(name);
    if (base === undefined) continue;
    const before = text.slice(0, match.index);
    const steps = Array<string>(before.split("dirname(").length - 1).fill("..");
    const after =
      text
        .slice(match.index + name.length)
        .split(/\b(?:if|for|or|and|else)\b|\.(?:read|write|open|r?glob|exists)/)[0] ?? "";
    if (!/join\(|resolve\(/.test(before) && /^\)*,/.test(after)) return tidy([base, ...steps].join("/"));
    for (const [, levels, segment] of after.matchAll(STEP))
      steps.push(segment ?? "../".repeat(Number(levels ?? 0) + 1));
    return tidy([base, ...steps].join("/"));
  }
  return undefined;
}
