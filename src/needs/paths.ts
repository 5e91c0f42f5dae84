import { posix } from "node:path";
import type { PathUse } from "./need.js";
import { lineFinder, type Scan } from "./scan.js";

type Target = Pick<PathUse, "base" | "path" | "placeholder">;

/** Where in a doc a path stands. In a sample of some other language or format, only what the skill bundles counts. */
export type Setting = "prose" | "shell" | "sample";

const CLAUDE_VARIABLE = /^\$(?:\{CLAUDE_(SKILL_DIR|PLUGIN_ROOT)(?::?-[^}]*)?\}|CLAUDE_(SKILL_DIR|PLUGIN_ROOT)\b)/;
const BASE_DIR = /^\$?\{\{?baseDir\}\}?/;
/** What authors make up, such as `$SKILL_DIR`, `<skill-path>` and `/path/to/this-skill`. */
const INVENTED =
  /^(?:\$\{?\w*(?:skill|plugin|base)\w*\}?|\{\{?[\w.-]*(?:skill|plugin|base)[\w.-]*\}\}?|<[\w-]*(?:skill|plugin|base)[\w-]*>|\/?path\/to\/[\w-]*skill[\w-]*|SKILL_(?:DIR|ROOT|PATH))(?=\/)/i;
const INSTALLED =
  /^(?:(?:~|\$HOME|\$\{HOME\}|\/(?:home|Users)\/[^/]+)\/)?\.[\w/-]+\/skills\/$|^\/mnt\/skills\/(?:\w+\/)?$/;
const SYSTEM = /^\/(?:home|Users|root|mnt|opt|usr|Applications|Library|Volumes|workspace)\/[\w.]/;
const STAND_IN = /[*{}<>$]|\.\.\.|…|path\/to|\b(?:foo|bar|xxx|your|my)[-_./]|[A-Z]{4}-[A-Z]{2}/;
const SKILL_FOLDER = /^(?:scripts|references?|assets|templates|resources|examples)\//;
const LINK = /\]\(\s?(?:<([^<>\n]{1,300})>|([^\s()]{1,300}))(?: ["'][^\n)]{0,200})?\)/g;
const MAX_PATH = 400;

const isPathChar = (code: number): boolean =>
  PATH_CHARS[code] === 1 || (code > 0xbf && /[\p{L}\p{N}]/u.test(String.fromCharCode(code)));
const PATH_CHARS = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w./~$@%+:{}<>*-]/.test(String.fromCharCode(code))),
);

/** Calls `visit` with each word of `text` that holds a slash or a dollar or brace placeholder. */
function forEachPathWord(text: string, hint: RegExp, visit: (word: string, offset: number) => void): void {
  hint.lastIndex = 0;
  for (let match = hint.exec(text); match; match = hint.exec(text)) {
    let [start, end] = [match.index, match.index + 1];
    while (start > 0 && isPathChar(text.charCodeAt(start - 1))) start--;
    while (end < text.length && isPathChar(text.charCodeAt(end))) end++;
    if (end - start <= MAX_PATH) {
      const word = text.slice(start, end).replace(/^(?:[*@>]+|\w+:(?=[$~]))/, "");
      visit(word.replace(/(?::[\d*-]*|(?<![./])\.|(?<!\/)\*+)+$/, ""), start);
    }
    hint.lastIndex = end;
  }
}

const ANY_PATH = /\/|\$\{?CLAUDE_|\{baseDir/g;
const PLACEHOLDER = /\$\{?CLAUDE_|\/skills\//g;

/** The paths that one block of a doc mentions. */
export function scanMentions(scan: Scan, text: string, firstLine: number, setting: Setting): void {
  let lineAt: ((offset: number) => number) | undefined;
  forEachPathWord(text, ANY_PATH, (word, offset) => {
    if (word.includes("://") || (text[offset - 1] === "(" && text[offset - 2] === "]" && !/^[${~]/.test(word))) return;
    const isExample = (): boolean =>
      /\b(?:e\.g\.|examples?\b|such as|like |creat|writ|sav|add)/i.test(text.slice(Math.max(0, offset - 60), offset));
    const target = placeholderTarget(scan, word) ?? mentionTarget(scan, word);
    if (!target) return;
    const isBundled = target.base === "skill" && scan.bundle.has(target.path);
    if (
      !isBundled &&
      (setting === "sample" || (setting === "prose" && (target.path === "." || (!target.placeholder && isExample()))))
    )
      return;
    lineAt ??= lineFinder(text, firstLine);
    scan.findings.paths.push({ file: scan.file, line: lineAt(offset), text: word, ...target, executed: false });
  });
}

/** In a script, only Claude Code's variables and fixed install paths are placeholders. */
export function scanPlaceholders(scan: Scan, source: string, firstLine: number): void {
  const lineAt = lineFinder(source, firstLine);
  forEachPathWord(source, PLACEHOLDER, (word, offset) => {
    const target = /^(?:\$\{?(?:CLAUDE_|HOME)|[~/]|\.\w)/.test(word) ? placeholderTarget(scan, word) : undefined;
    if (target)
      scan.findings.paths.push({ file: scan.file, line: lineAt(offset), text: word, ...target, executed: false });
  });
}

/** Markdown links and images in prose from which the code spans were blanked. */
export function scanLinks(scan: Scan, prose: string, firstLine: number): void {
  const lineAt = lineFinder(prose, firstLine);
  for (const match of prose.matchAll(LINK)) noteLink(scan, match[1] ?? match[2] ?? "", lineAt(match.index));
}

export function noteLink(scan: Scan, text: string, line: number): void {
  const written = decodePath(text.split(/[#?]/, 1)[0] ?? "");
  if (written === "" || /^(?:[a-z][\w+.-]*:|www\.|[/~])/i.test(written)) return;
  const own = ownPath(scan, written);
  const isFileName =
    /\.\w{1,5}$|\/$/.test(written) && !STAND_IN.test(written) && !/^[\w.-]+\.(?:com|org|io|net|dev)\b/.test(written);
  if (own === undefined && !isFileName) return;
  const path = own ?? fromFile(scan, written);
  scan.findings.paths.push({ file: scan.file, line, text, base: "skill", path, executed: false });
}

function decodePath(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function tidy(path: string): string {
  const normal = posix.normalize(path).replace(/(?<=.)\/$/, "");
  return normal === ".." ? "../" : normal;
}

function fromFile({ file }: Scan, written: string): string {
  return tidy(`${posix.dirname(file)}/${written}`);
}

/** Authors write a path from the file that they are in, or from the skill's folder. */
function ownPath(scan: Scan, written: string): string | undefined {
  return [fromFile(scan, written), tidy(written)].find((path) => scan.bundle.has(path));
}

/** The part of `rest` that is a real name: "scripts/<name>.py" and "scripts/*.py" give "scripts". */
function fixedPart(rest: string): string {
  const segments = rest.split("/");
  const end = segments.findIndex((segment) => /[*{}<>$]|\.\.\./.test(segment));
  return tidy(`./${segments.slice(0, end < 0 ? undefined : end).join("/")}`);
}

function placeholderTarget(scan: Scan, word: string): Target | undefined {
  const installed = installTarget(scan, word);
  if (installed) return installed;
  const claude = CLAUDE_VARIABLE.exec(word);
  const placeholder = (claude ?? BASE_DIR.exec(word) ?? INVENTED.exec(word))?.[0];
  if (placeholder === undefined) return undefined;
  const rest = word.slice(placeholder.length);
  const path = rest.startsWith("/") ? fixedPart(rest) : ".";
  if (claude || BASE_DIR.test(word))
    return { base: /PLUGIN/.test(placeholder) ? "plugin" : "skill", path, placeholder };
  // An invented name may as well stand for a skill that the user is writing, or be a variable that the doc sets.
  const variable = /^\$\{?(\w+)/.exec(placeholder)?.[1];
  if (path === "." || !scan.bundle.has(path) || /^skill\.md$/i.test(path)) return undefined;
  return variable && scan.bundle.assigns(scan.file, variable)
    ? { base: "skill", path }
    : { base: "skill", path, placeholder };
}

/** A path through a folder with the skill's name: where it is usually installed, or lies in its repository. */
function installTarget({ bundle }: Scan, word: string): Target | undefined {
  for (const name of bundle.names) {
    const at = `${word}/`.lastIndexOf(`/${name}/`);
    if (at < 0 || /^(?:\.\.?\/)*\.\.?$/.test(word.slice(0, at))) continue;
    const placeholder = word.slice(0, at + 1 + name.length);
    const path = fixedPart(word.slice(placeholder.length));
    const parent = word.slice(0, at + 1);
    const isOurs =
      INSTALLED.test(parent) || (path === "." ? /PLUGIN_ROOT\}?\/skills\/$/.test(parent) : bundle.has(path));
    if (isOurs && !bundle.has(tidy(word))) return { base: "skill", path, placeholder };
  }
  return undefined;
}

function mentionTarget(scan: Scan, word: string): Target | undefined {
  if (word.startsWith("/") || word.startsWith("~")) {
    const isOtherSkill = /^~\/\.[\w/-]+\/skills\/[\w-]+\/./.test(word);
    return (SYSTEM.test(word) || isOtherSkill) && !STAND_IN.test(word) && word !== "/usr/bin/env"
      ? { base: "system", path: tidy(word) }
      : undefined;
  }
  if (!/\.\w+$|^\.\.?\//.test(word) && scan.bundle.paths.length < 2) return undefined;
  const own = ownPath(scan, word);
  if (own !== undefined) return own === "." ? undefined : { base: "skill", path: own };
  if (STAND_IN.test(word) || !/\.[a-z]\w{0,4}$/.test(word)) return undefined;
  const path = fromFile(scan, word);
  if (word.startsWith("../")) {
    return /\.md$|\/(?:scripts|references?|assets|templates|shared)\//.test(word) ? { base: "skill", path } : undefined;
  }
  // The user's project may have scripts/ and assets/ too, but hardly references/.
  const fromRoot = tidy(word);
  const folder = SKILL_FOLDER.exec(fromRoot)?.[0].slice(0, -1);
  const isSkills =
    folder !== undefined && scan.role === "main" && (scan.bundle.hasFolder(folder) || folder === "references");
  return isSkills ? { base: "skill", path: fromRoot } : undefined;
}

/** The bundled file that a word of a command means, however the way to it is spelled. */
export function bundledFile(scan: Scan, word: string): string | undefined {
  if (word.length > MAX_PATH) return undefined;
  const named = scan.bundle.named(posix.basename(word)).filter((path) => posix.basename(path) === posix.basename(word));
  const bySuffix = named.findLast((path) => word === path || word.endsWith(`/${path}`));
  return bySuffix ?? (/^(?:\.\/)?[^/]+$|^\$/.test(word) ? named[0] : undefined);
}
