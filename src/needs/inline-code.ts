import { noteScriptCommand, scanCall, scanShell } from "./commands.js";
import { lineFinder, type Scan } from "./scan.js";
import { isPlainlyCommand, withoutPlaceholders, withPlainSpaces } from "./shell-blocks.js";
import { commandHas, commandRow } from "./tables.js";

export interface Span {
  readonly code: string;
  /** Of the backticks around it. */
  readonly start: number;
  readonly end: number;
}

const RUN = /\b(?:run|runs|running|execute|invoke|call|launch)(?: it)?(?: with| via)?:?\W{0,3}$/i;
const USE =
  /\b(?:use|uses|using|via|with|through|requires?|needs?|try|check|verify|then|first|pipe to)\b(?: the)?:?\W{0,3}$/i;
const NOT_TO_RUN =
  /\b(?:never|not|don't|avoid|no|without|instead of|rather than|unlike|e\.g\.|such as|like|for example|alternative(?:ly)?|optional(?:ly)?)(?:\W|$)|❌/i;

const MAY_BE_COMMAND = /^[a-z0-9.$<{~"]|^[A-Z_]+=|^Rscript/;
const DATA_FILE = /\.(?:md|txt|json|ya?ml|toml|html|csv|sql)$/i;
/** How many characters before a command a "never" still speaks of it. */
const NEGATION_REACH = 40;

/** The code spans of a paragraph. A run of backticks closes at the next run of its length. */
export function spansOf(text: string): Span[] {
  const spans: Span[] = [];
  const unclosed = new Set<number>();
  const ticks = /`+/g;
  for (let open = ticks.exec(text); open; open = ticks.exec(text)) {
    const { length } = open[0];
    if (length > 3 || unclosed.has(length)) continue;
    let close = ticks.exec(text);
    while (close && close[0].length !== length) close = ticks.exec(text);
    if (close)
      spans.push({
        code: text.slice(open.index + length, close.index).trim(),
        start: open.index,
        end: ticks.lastIndex,
      });
    else {
      unclosed.add(length);
      ticks.lastIndex = open.index + length;
    }
  }
  return spans;
}

export function scanSpans(scan: Scan, text: string, spans: readonly Span[], firstLine: number): void {
  const lineAt = lineFinder(text, firstLine);
  for (const span of spans) {
    const { code, start } = span;
    // Claude Code runs !`command` before the agent reads the doc.
    if (text[start - 1] === "!" && /^\s?$/.test(text.charAt(start - 2)))
      scanShell({ ...scan, evidence: "used" }, code, lineAt(start));
    else if (MAY_BE_COMMAND.test(code)) scanSpan(scan, text, span, lineAt);
  }
}

function scanSpan(scan: Scan, text: string, { code, start }: Span, lineAt: (offset: number) => number): void {
  const command = withPlainSpaces(code).replace(/^\$ /, "");
  const isOneWord = !command.includes(" ");
  if (isOneWord && !/[./]/.test(command) && !commandRow(command)) {
    // A name without an extension, such as `todo-next`, is how the doc would call its script.
    if (scan.bundle.named(command).some((path) => !path.includes(".", path.lastIndexOf("/"))))
      noteScriptCommand(scan, command, lineAt(start));
    return;
  }
  if (!isOneWord && !isPlainlyCommand(scan, command)) return;
  const before =
    withPlainSpaces(text.slice(Math.max(0, start - 80), start))
      .split(/[.!?;] +(?=[A-Z*])|\n| — /)
      .at(-1) ?? "";
  if (NOT_TO_RUN.test(before.slice(-NEGATION_REACH))) return;
  const isRun = RUN.test(before);
  const isUsed = isRun || USE.test(before);
  if (isOneWord) {
    const isProgram = commandRow(command) && !commandHas(command, "word") && !commandHas(command, "host");
    if (isProgram ? isUsed : isRun && /\//.test(command) && !DATA_FILE.test(command))
      scanCall(scan, { words: [command], line: lineAt(start) });
  } else if (isUsed || /^\W*$|[:(→—–-]\W*$/.test(before) || /\s--?[a-z]|\binstall\b|\//.test(command)) {
    // "the test runner (`npm test`)" gives an example of what the user's project may have.
    const isAside = before.endsWith("(") && commandHas(command.slice(0, command.indexOf(" ")), "toolchain");
    if (!isAside) scanShell({ ...scan, knownOnly: !isRun }, withoutPlaceholders(command), lineAt(start));
  }
}
