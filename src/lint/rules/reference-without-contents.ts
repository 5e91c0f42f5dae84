import type { Finding, Rule } from "../rule.js";

const MAX_LINES = 100;
const CONTENTS = /\b(contents|toc|index|in this (file|guide|document)|sections)\b|\]\(#/i;

export const referenceWithoutContents: Rule = {
  id: "reference-without-contents",
  severity: "info",
  summary: "A long reference file with no table of contents",
  explanation:
    "An agent often previews only the start of a file. `riglet-creator` advises a table of contents in a reference of more than 100 lines.",
  examples: {
    bad: {
      doc: "See [the format](format.md).",
      files: { "riglets/notes/docs/format.md": "## Field\nText\n".repeat(60) },
    },
    good: {
      doc: "See [the format](format.md).",
      files: { "riglets/notes/docs/format.md": `## Contents\n${"## Field\nText\n".repeat(60)}` },
    },
  },

  *checkDocs(docs): Iterable<Finding> {
    for (const file of docs.references()) {
      const lines = docs.text(file).trimEnd().split("\n");
      if (lines.length <= MAX_LINES || lines.slice(0, 40).some((line) => CONTENTS.test(line))) continue;
      yield {
        at: docs.locate({ file, line: 1 }),
        message: `this reference has ${lines.length} lines and no table of contents`,
        remedy: "add one at its top",
      };
    }
  },
};
