import type { Finding, Rule } from "../rule.js";

export const boldHeading: Rule = {
  id: "bold-heading",
  severity: "info",
  summary: "Bold text in place of a heading in the main doc",
  explanation:
    "The tables of contents in RIG.md are made from headings, so `riglet-creator` advises real ones. This is reported once, and only for a riglet that is disclosed with such a table.",
  examples: {
    bad: { meta: 'disclosure = lib.mkDefault "deep-toc";', doc: "# Notes\n\n**Archiving**\n\nMove old notes away." },
    good: { meta: 'disclosure = lib.mkDefault "deep-toc";', doc: "# Notes\n\n## Archiving\n\nMove old notes away." },
  },

  *checkDocs(docs): Iterable<Finding> {
    if (!docs.riglet.meta.disclosure.value?.endsWith("-toc")) return;
    const lines = docs.text(docs.mainDoc).split("\n");
    let inCode = false;
    for (const [index, line] of lines.entries()) {
      if (/^\s*(```|~~~)/.test(line)) inCode = !inCode;
      if (
        inCode ||
        !/^\*\*[^*]{1,60}\*\*$/.test(line) ||
        /[.!]\*\*$/.test(line) ||
        lines[index - 1] ||
        lines[index + 1]
      )
        continue;
      yield {
        at: docs.locate({ file: docs.mainDoc, line: index + 1 }),
        message: "the table of contents in RIG.md leaves this out",
        remedy: "make it a heading",
      };
      return;
    }
  },
};
