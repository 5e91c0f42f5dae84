import type { Finding, Rule } from "../rule.js";

export const undisclosedCommandDocs: Rule = {
  id: "undisclosed-command-docs",
  severity: "warning",
  summary: "A prompt command that points at docs the agent cannot find",
  explanation:
    "With `readDocsFirst`, rigup tells the agent to read the riglet's main doc, and only RIG.md says where that is. An undisclosed riglet is not in RIG.md, so its template has to give the path.",
  examples: {
    bad: {
      riglet: 'promptCommands.tidy = {\n  description = "Tidy up";\n  template = "Tidy the notes";\n};',
      meta: 'disclosure = lib.mkDefault "none";',
    },
    good: {
      riglet:
        'promptCommands.tidy = {\n  description = "Tidy up";\n  template = "Read ${./docs}/SKILL.md, then tidy the notes";\n};',
      meta: 'disclosure = lib.mkDefault "none";',
    },
  },

  *checkRiglet({ meta, docs, promptCommands }): Iterable<Finding> {
    if (meta.disclosure.value !== "none" || !docs.value) return;
    for (const { readDocsFirst, template, at } of promptCommands) {
      // A template that is not wholly known holds an interpolation, such as the docs' path.
      if (!readDocsFirst.value || template.value === undefined || template.value.includes("RIG_DOCS")) continue;
      const remedy = "put the doc's path in the template, or set `readDocsFirst = false`";
      yield { at, message: "this tells the agent to read a doc that RIG.md does not list", remedy };
    }
  },
};
