import type { Finding, Rule } from "../rule.js";

const MAX_LINES = 150;

export const longMainDoc: Rule = {
  id: "long-main-doc",
  severity: "info",
  summary: "A main doc of more than 150 lines",
  explanation:
    "The agent reads all of the main doc whenever the riglet applies. rigup's `riglet-creator` advises 100 to 150 lines, with the rest in reference files that the main doc links to.",
  examples: {
    bad: { doc: "- One more rule\n".repeat(200) },
    good: { doc: "# Notes\n\nKeep one note in each file." },
  },

  *checkDocs(docs): Iterable<Finding> {
    const lines = docs.text(docs.mainDoc).trimEnd().split("\n").length;
    if (lines <= MAX_LINES) return;
    const at = docs.locate({ file: docs.mainDoc, line: 1 });
    yield {
      at,
      message: `the main doc has ${lines} lines, and up to ${MAX_LINES} are advised`,
      remedy: "move details to reference files",
    };
  },
};
