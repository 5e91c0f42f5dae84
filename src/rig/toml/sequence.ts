import type { AST } from "toml-eslint-parser";
import { spanOf, type TomlDocument } from "./document.js";
import {
  deletion,
  indentAt,
  insertion,
  lineEnd,
  lineStart,
  onOneLine,
  rescueComments,
  type Splice,
  skipBlanks,
} from "./layout.js";

/** Items between brackets, with commas between them. */
type Sequence = AST.TOMLArray | AST.TOMLInlineTable;
type Item = AST.TOMLContentNode | AST.TOMLKeyValue;

function itemsOf(sequence: Sequence): readonly Item[] {
  return sequence.type === "TOMLArray" ? sequence.elements : sequence.body;
}

/** The offset of the comma that follows an item. */
function commaAfter({ text }: TomlDocument, item: Item | undefined): number | undefined {
  if (item === undefined) return undefined;
  let offset = item.range[1];
  while (/[\s#]/.test(text.charAt(offset))) offset = text[offset] === "#" ? lineEnd(text, offset) : offset + 1;
  return text[offset] === "," ? offset : undefined;
}

/** Adds a last item, laid out like the others. `cutItem` undoes it byte for byte. */
export function appendItem(document: TomlDocument, sequence: Sequence, item: string): Splice[] {
  const { text } = document;
  const [open, close] = [sequence.range[0], sequence.range[1] - 1];
  const items = itemsOf(sequence);
  const last = items.at(-1);
  const deeper = `${indentAt(text, open)}  `;
  if (last === undefined) {
    if (!onOneLine(text, open, close)) return [insertion(lineStart(text, close), `${deeper}${item},\n`)];
    const padding = text.slice(open + 1, close);
    return [insertion(close, sequence.type === "TOMLInlineTable" && padding === "" ? ` ${item} ` : item + padding)];
  }

  const comma = commaAfter(document, last);
  const commaBefore = commaAfter(document, items.at(-2));
  const end = comma ?? last.range[1];
  if (onOneLine(text, end, close) || !onOneLine(text, last.range[1], end)) {
    const tight = commaBefore !== undefined && commaBefore + 1 === last.range[0];
    return [insertion(last.range[1], `,${tight ? "" : " "}${item}`)];
  }
  const indent = onOneLine(text, open, last.range[0]) ? deeper : indentAt(text, last.range[0]);
  const newLine = (line: string): Splice => insertion(lineEnd(text, end), `\n${indent}${line}`);
  if (comma !== undefined) return [newLine(`${item},`)];
  const commasLead = commaBefore === skipBlanks(text, lineStart(text, last.range[0]));
  return commasLead ? [newLine(`, ${item}`)] : [insertion(end, ","), newLine(item)];
}

/** Takes out one item and one comma, and no comment. */
export function cutItem(document: TomlDocument, sequence: Sequence, item: Item): Splice[] {
  const { text } = document;
  const { start, end } = spanOf(item);
  const items = itemsOf(sequence);
  const previous = items[items.indexOf(item) - 1];
  const before = commaAfter(document, previous);
  const after = commaAfter(document, item);
  const rescued = rescueComments(document, item);

  if (previous && before !== undefined && onOneLine(text, before, start)) {
    const from = onOneLine(text, previous.range[1], before) ? previous.range[1] : before;
    return [...rescued, deletion(text, { start: from, end })];
  }
  if (after !== undefined && onOneLine(text, end, after)) return [...rescued, cutWithPadding(text, start, after + 1)];
  const comma = after ?? before;
  const commas = comma === undefined ? [] : [deletion(text, { start: comma, end: comma + 1 })];
  return [...rescued, cutWithPadding(text, start, end), ...commas];
}

function cutWithPadding(text: string, start: number, end: number): Splice {
  return deletion(text, { start, end: skipBlanks(text, end) });
}
