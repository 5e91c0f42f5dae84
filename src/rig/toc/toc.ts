import type { Token } from "markdown-it";
import { markdown } from "./dialect.js";

/** The headings of a Markdown text, one on each line, exactly as rigup's `extract-md-toc` prints them. */
export function tableOfContents(text: string, maxLevel = 6): string {
  const notes = {};
  const tokens = markdown.parse(text, notes);
  const lines = tokens.flatMap((token, index) => {
    const level = Number(token.tag.charAt(1));
    if (token.type !== "heading_open" || level > maxLevel) return [];
    const inline: Token[] = [];
    markdown.inline.parse(tokens[index + 1]?.content ?? "", markdown, notes, inline);
    return `Line ${(token.map?.[0] ?? 0) + 1}: ${"#".repeat(level)} ${textOf(inline)}\n`;
  });
  return lines.join("");
}

function textOf(tokens: readonly Token[]): string {
  const pieces = tokens.map((token) => {
    if (token.type === "softbreak" || token.type === "hardbreak") return " ";
    if (token.type === "image") return textOf(token.children ?? []);
    return token.type === "html_inline" ? "" : token.content;
  });
  return pieces.join("");
}
