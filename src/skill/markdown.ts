import { loadMarkdownIt } from "./parsers.cjs";
import { readSimpleMarkdown } from "./simple-markdown.js";

/** A block of a Markdown document. Text keeps its inline markup, and `line` counts from 1 in the file. */
export type Block =
  | { readonly kind: "heading"; readonly level: number; readonly text: string; readonly line: number }
  | { readonly kind: "paragraph" | "cell"; readonly text: string; readonly line: number }
  /** The first paragraph of a list item. `depth` is 1 in a list that is inside no other. */
  | {
      readonly kind: "item";
      readonly ordered: boolean;
      readonly depth: number;
      readonly text: string;
      readonly line: number;
    }
  /** `language` is the first word of the fence's label in lower case, and `line` that of the first line of code. */
  | { readonly kind: "code"; readonly language: string; readonly text: string; readonly line: number };

// Inline markup is left to the few readers that need it, which halves the cost.
const INLINE_RULES = ["inline", "linkify", "replacements", "smartquotes", "text_join"];
let parser: InstanceType<ReturnType<typeof loadMarkdownIt>> | undefined;

/** The blocks of `body`, whose first line is line `firstLine` of its file. */
export function readBlocks(body: string, firstLine = 1): Block[] {
  return readSimpleMarkdown(body, firstLine) ?? parseMarkdown(body, firstLine);
}

/** `readBlocks` by the library alone. */
export function parseMarkdown(body: string, firstLine = 1): Block[] {
  parser ??= new (loadMarkdownIt())({ html: false }).disable(INLINE_RULES);
  const blocks: Block[] = [];
  const lists: boolean[] = [];
  const tokens = parser.parse(body, {});
  let line = firstLine;
  tokens.forEach((token, index) => {
    if (token.map) line = token.map[0] + firstLine;
    const text = token.content;
    switch (token.type) {
      case "bullet_list_open":
      case "ordered_list_open":
        lists.push(token.type === "ordered_list_open");
        break;
      case "bullet_list_close":
      case "ordered_list_close":
        lists.pop();
        break;
      case "fence":
        blocks.push({
          kind: "code",
          language: /[\w+#-]+/.exec(token.info)?.[0].toLowerCase() ?? "",
          text,
          line: line + 1,
        });
        break;
      case "code_block":
        blocks.push({ kind: "code", language: "", text, line });
        break;
      case "inline": {
        const opener = tokens[index - 1];
        if (opener?.type === "heading_open")
          blocks.push({ kind: "heading", level: Number(opener.tag.charAt(1)), text, line });
        else if (opener?.type !== "paragraph_open") blocks.push({ kind: "cell", text, line });
        else if (tokens[index - 2]?.type !== "list_item_open") blocks.push({ kind: "paragraph", text, line });
        else blocks.push({ kind: "item", ordered: lists.at(-1) === true, depth: lists.length, text, line });
      }
    }
  });
  return blocks;
}
