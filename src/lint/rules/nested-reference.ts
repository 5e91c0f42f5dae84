import { posix } from "node:path";
import type { Finding, Rule } from "../rule.js";

export const nestedReference: Rule = {
  id: "nested-reference",
  severity: "info",
  summary: "A reference that only another reference links to",
  explanation:
    "`riglet-creator` advises references one level deep: the main doc links to each of them, so that the agent knows what there is.",
  examples: {
    bad: {
      doc: "See [the format](format.md).",
      files: {
        "riglets/notes/docs/format.md": "See [the fields](fields.md).",
        "riglets/notes/docs/fields.md": "# Fields",
      },
    },
    good: {
      doc: "See [the format](format.md) and [the fields](fields.md).",
      files: {
        "riglets/notes/docs/format.md": "See [the fields](fields.md).",
        "riglets/notes/docs/fields.md": "# Fields",
      },
    },
  },

  *checkDocs(docs): Iterable<Finding> {
    const direct = new Set([docs.mainDoc, ...docs.references()]);
    const said = new Set<string>();
    for (const use of docs.needs.paths) {
      if (
        !direct.has(use.file) ||
        direct.has(use.path) ||
        said.has(use.path) ||
        !/\.md$/i.test(use.path) ||
        !docs.files.has(use.path)
      )
        continue;
      if (docs.text(docs.mainDoc).includes(posix.basename(use.path))) continue;
      said.add(use.path);
      yield {
        at: docs.locate(use, use.text),
        message: `${use.path} is two links away from the main doc`,
        remedy: "link to it from there",
      };
    }
  },
};
