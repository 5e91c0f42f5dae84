import type { Finding, Rule } from "../rule.js";

export const unsafeName: Rule = {
  id: "unsafe-name",
  severity: "warning",
  summary: "A name that breaks rigup's shell code",
  explanation:
    "rigup writes the names of riglets and of prompt commands into shell code without quotes. Keep to letters, digits, `-`, `_` and `.`.",
  examples: {
    bad: { riglet: 'promptCommands."tidy up" = {\n  description = "Tidy up";\n  template = "Tidy the notes";\n};' },
    good: { riglet: 'promptCommands.tidy-up = {\n  description = "Tidy up";\n  template = "Tidy the notes";\n};' },
  },

  *checkRiglet(riglet): Iterable<Finding> {
    for (const { name, at } of [riglet, ...riglet.promptCommands]) {
      if (/^[\p{L}\p{N}_][\p{L}\p{N}_.:+@-]*$/u.test(name)) continue;
      yield {
        at,
        message: `rigup puts the name ${JSON.stringify(name)} into shell code unquoted`,
        remedy: "use only letters, digits, `-`, `_` and `.`",
      };
    }
  },
};
