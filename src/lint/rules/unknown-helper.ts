import { around, respelling } from "../nix-edits.js";
import { faultsWithCode, findingOf, type Rule } from "../rule.js";

export const unknownHelper: Rule = {
  id: "unknown-helper",
  severity: "error",
  summary: "A function that `riglib` does not have",
  explanation: "The message lists the helpers. `--fix` corrects a name that differs only in case.",
  fixable: true,
  examples: {
    bad: { riglet: 'configFiles = riglib.writeFileTree { "a.json" = riglib.toJson { }; };' },
    good: { riglet: 'configFiles = riglib.writeFileTree { "a.json" = riglib.toJSON { }; };' },
  },

  reportFault: faultsWithCode("unknown-helper", (fault, project) =>
    findingOf(
      fault,
      around(project, fault.at).at(-1)?.kind === "select" ? respelling(fault.at, fault.suggestion) : undefined,
    ),
  ),
};
