import type { Block } from "../skill/markdown.js";
import { scanCalls, scanShell } from "./commands.js";
import { scanSpans, spansOf } from "./inline-code.js";
import { scanJavaScriptImports } from "./javascript.js";
import { scanLinks } from "./links.js";
import { scanMentions } from "./mentions.js";
import { scanPrerequisite } from "./prerequisites.js";
import { scanPythonImports } from "./python.js";
import { scanInlineMetadata } from "./python-requirements.js";
import { lineFinder, type Scan, sight } from "./scan.js";
import { readShellBlock } from "./shell-blocks.js";

const SETUP = /install|set-?up|set up|prerequisite|requirement|dependenc|quick ?start|getting started/i;
const PREREQUISITES =
  /^\W*(?:\w+ )?(?:prerequisites|requirements|dependencies|required (?:tools|packages|libraries))\W*$/i;
const ASIDE = /\boptional\b|\balternativ|anti-?pattern|\bdon'?ts?\b|\bwrong\b|\bbad\b|\bwindows\b|❌/i;
const ASIDE_SENTENCE =
  /^\W{0,4}(?:optional(?:ly)?|alternative(?:ly)?|or|on windows)\b|\(optional\)|\b(?:what(?:ever)?|whichever) (?:your|the) project\b/i;

const MAY_NAME_SOMETHING = /[`/$]|\]\(|\{baseDir/;

type CodeBlock = Extract<Block, { kind: "code" }>;

interface Section {
  readonly level: number;
  readonly scan: Scan;
  readonly listsPrerequisites: boolean;
}

/** The commands, imports and paths in the blocks of one Markdown file. */
export function scanDoc(doc: Scan, blocks: readonly Block[]): void {
  const functions = new Set<string>();
  const top: Section = { level: 0, scan: doc, listsPrerequisites: false };
  const sections: Section[] = [];
  for (const [index, block] of blocks.entries()) {
    const level = headingLevel(block);
    if (level !== undefined) {
      while ((sections.at(-1)?.level ?? 0) >= level) sections.pop();
      sections.push(enter(sections.at(-1) ?? top, level, block.text));
    }
    const section = sections.at(-1) ?? top;
    if (block.kind === "code") {
      const scan: Scan = introducesAside(blocks[index - 1]) ? { ...section.scan, role: "reference" } : section.scan;
      scanCode(scan, block, functions);
    } else if (section.listsPrerequisites || MAY_NAME_SOMETHING.test(block.text)) scanProse(section, block);
  }
}

/** Whether the sentence before a code block offers it as a second way, or as what some project might use. */
function introducesAside(block: Block | undefined): boolean {
  if (block?.kind !== "paragraph" || !block.text.endsWith(":")) return false;
  const sentence =
    block.text
      .slice(-200)
      .split(/[.!?] +|\n/)
      .at(-1) ?? "";
  return ASIDE_SENTENCE.test(sentence);
}

/** A short paragraph in bold, such as "**Installation:**", serves as a heading below all real ones. */
function headingLevel(block: Block): number | undefined {
  if (block.kind === "heading") return block.level;
  return block.kind === "paragraph" && /^\*\*[^*\n]{1,60}\*\*:?$/.test(block.text) ? 7 : undefined;
}

function enter(parent: Section, level: number, title: string): Section {
  let { scan } = parent;
  // The title of the whole doc says what it is about, not what kind of section follows.
  if (level > 1 && SETUP.test(title)) scan = { ...scan, inSetup: true };
  if (level > 1 && ASIDE.test(title)) scan = { ...scan, role: "reference" };
  return { level, scan, listsPrerequisites: scan.inSetup === true && PREREQUISITES.test(title.slice(0, 80)) };
}

function scanProse({ scan, listsPrerequisites }: Section, { kind, text, line }: Block): void {
  const spans = text.includes("`") ? spansOf(text) : [];
  // A table lists choices and symptoms more often than steps.
  if (spans.length > 0) scanSpans(kind === "cell" ? { ...scan, weak: true } : scan, text, spans, line);
  if (listsPrerequisites && kind !== "heading") scanPrerequisite(scan, text, spans, line);
  if (text.includes("](")) scanLinks(scan, text, spans, line);
  scanMentions(scan, text, line, "prose");
}

function scanCode(scan: Scan, { language, text, line }: CodeBlock, functions: Set<string>): void {
  const shell = readShellBlock(scan, language, text, line);
  scanMentions(scan, text, line, shell ? "shell" : "sample");
  if (shell) {
    for (const name of shell.functions) functions.add(name);
    const asides = asideLines(text, line);
    const how = { ...scan, knownOnly: !shell.isCertain };
    scanCalls(how, { ...shell, calls: shell.calls.filter((call) => !asides.has(call.line)) }, functions);
    scanCalls(
      { ...how, role: "reference" },
      { ...shell, calls: shell.calls.filter((call) => asides.has(call.line)) },
      functions,
    );
  } else if (language === "!") {
    scanShell({ ...scan, evidence: "used" }, text, line);
  } else if (/^(?:python3?|py|pycon)$/.test(language)) {
    scanInlineMetadata({ ...scan, evidence: "sample" }, text, line);
    // A block that defines classes or handlers is code for a project.
    scanPythonImports(
      { ...scan, evidence: "sample", weak: /^(?:async def |class |@\w)/m.test(text) },
      text.replace(/^>>> /gm, ""),
      line,
    );
  } else if (/^json[5c]?$/.test(language)) {
    const server = scan.inSetup ? /"mcpServers":\s{0,80}\{\s{0,80}"([\w.-]+)"/.exec(text) : null;
    if (server) sight(scan, { kind: "mcp-server", name: server[1] ?? "", line: lineFinder(text, line)(server.index) });
  } else if (/^(?:javascript|typescript|[cm]?js|ts)$/.test(language)) {
    scanJavaScriptImports({ ...scan, evidence: "sample" }, text, line);
  }
}

/** The lines that a comment marks as optional, wrong or a second way: "# Or with yarn". */
function asideLines(text: string, firstLine: number): Set<number> {
  const lines = new Set<number>();
  let isAside = false;
  text.split("\n").forEach((line, index) => {
    const hash = line.search(/(?:^|\s)#/);
    const comment = hash < 0 ? "" : line.slice(hash);
    const marks = ASIDE.test(comment) || /^\s?# or\b/i.test(comment);
    if (line.slice(0, hash < 0 ? undefined : hash).trim() === "") isAside = marks;
    else if (isAside || marks) lines.add(firstLine + index);
  });
  return lines;
}
