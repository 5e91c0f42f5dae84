import MarkdownIt, { type Delimiter, type StateBlock, type StateInline } from "markdown-it";

/** Markdown as extract-md-toc reads it: CommonMark with pulldown-cmark's tables, footnotes, strikethrough and YAML blocks. */
export const markdown = new MarkdownIt("commonmark", { maxNesting: 100 }).enable("table").disable("inline");
markdown.validateLink = (): boolean => true;
markdown.normalizeLinkText = (url: string): string => url;
// markdown-it would take "# a | b" for the head of a table, so its own rule for headings goes first.
const [headingRule] = new MarkdownIt("zero").enable("heading").block.ruler.getRules("");
if (headingRule) markdown.block.ruler.before("table", "early_heading", headingRule);
markdown.block.ruler.before("table", "metadata", metadataBlock);
markdown.block.ruler.before("table", "footnote", footnoteDefinition, { alt: ["paragraph", "reference"] });
markdown.inline.ruler.before("link", "footnote", footnoteReference);
markdown.inline.ruler.before("emphasis", "tildes", tildeRun);
markdown.inline.ruler2.after("balance_pairs", "tildes", dropPairedTildes);

/** What the rules remember about one document. */
interface Notes {
  footnotes?: Set<string>;
  /** No later line closes a YAML block, so looking again would only make the work quadratic. */
  unclosed?: boolean;
}

const notesOf = (state: StateBlock | StateInline): Notes => state.env as Notes;

function lineText(state: StateBlock, line: number): string {
  return state.src.slice((state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0), state.eMarks[line]);
}

function indentOf(state: StateBlock, line: number): number {
  return (state.sCount[line] ?? 0) - state.blkIndent;
}

/** Unlike frontmatter, it may stand anywhere in the file. */
function metadataBlock(state: StateBlock, start: number, end: number): boolean {
  if (indentOf(state, start) !== 0 || !/^---[ \t]*$/.test(lineText(state, start)) || notesOf(state).unclosed)
    return false;
  const closing = /\n(---|\.\.\.) *(?=\n|$)/g;
  closing.lastIndex = state.eMarks[start] ?? 0;
  const closedAt = closing.exec(state.src)?.index;
  notesOf(state).unclosed = closedAt === undefined;
  if (closedAt === undefined || closedAt === state.eMarks[start] || state.isEmpty(start + 1)) return false;
  let line = start + 1;
  const inside = (): boolean => state.isEmpty(line) || indentOf(state, line) >= 0;
  while (line < end && inside() && (state.eMarks[line - 1] ?? 0) <= closedAt) line++;
  state.line = line;
  return true;
}

function footnoteLabel(label: string): string {
  return markdown.utils.normalizeReference(label);
}

/** Holds blocks as a list item does: the rest of its line, and the lines indented by four. */
function footnoteDefinition(state: StateBlock, start: number, end: number, silent: boolean): boolean {
  const found = indentOf(state, start) < 4 && /^\[\^([^[\]]+)\]:[ \t]*/.exec(lineText(state, start));
  if (!found || silent) return Boolean(found);
  const notes = notesOf(state);
  notes.footnotes = (notes.footnotes ?? new Set<string>()).add(footnoteLabel(found[1] ?? ""));
  const [shift = 0, count = 0] = [state.tShift[start], state.sCount[start]];
  state.blkIndent += 4;
  state.tShift[start] = shift + found[0].length;
  state.sCount[start] = state.blkIndent;
  state.push("footnote_open", "", 1);
  state.md.block.tokenize(state, start, end);
  state.push("footnote_close", "", -1);
  state.blkIndent -= 4;
  state.tShift[start] = shift;
  state.sCount[start] = count;
  state.line = Math.max(state.line, start + 1);
  return true;
}

function footnoteReference(state: StateInline): boolean {
  const pattern = /\[\^([^[\]\n]+)\]/y;
  pattern.lastIndex = state.pos;
  const label = pattern.exec(state.src)?.[1];
  if (label === undefined || !notesOf(state).footnotes?.has(footnoteLabel(label))) return false;
  state.pos = pattern.lastIndex;
  return true;
}

/** Beyond Unicode, so that no other rule takes these markers for its own. One for "~" and the next for "~~". */
const TILDE_MARKER = 0x110000;

function tildeRun(state: StateInline, silent: boolean): boolean {
  if (silent || state.src[state.pos] !== "~") return false;
  const { length, can_open, can_close } = state.scanDelims(state.pos, state.src[state.pos + 1] === "~");
  state.push("text", "", 0).content = "~".repeat(length);
  state.pos += length;
  const token = state.tokens.length - 1;
  if (length <= 2) {
    state.delimiters.push({
      marker: TILDE_MARKER + length,
      length: 0,
      token,
      end: -1,
      open: can_open,
      close: can_close,
    });
  }
  return true;
}

function dropPairedTildes(state: StateInline): void {
  const lists: Delimiter[][] = [state.delimiters, ...state.tokens_meta.map((meta) => meta?.delimiters ?? [])];
  for (const delimiters of lists) {
    for (const opener of delimiters.filter(({ marker, end }) => marker > TILDE_MARKER && end >= 0)) {
      for (const delimiter of [opener, delimiters[opener.end]]) {
        const token = delimiter && state.tokens[delimiter.token];
        if (token) token.content = "";
      }
    }
  }
}
