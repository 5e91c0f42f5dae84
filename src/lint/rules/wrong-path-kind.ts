import { faultsWithCode, type Rule } from "../rule.js";

export const wrongPathKind: Rule = {
  id: "wrong-path-kind",
  severity: "error",
  summary: "A file where a folder is needed, or the reverse",
  explanation:
    "`docs` and `configFiles` are folders. A path in `tools` is one shell script; `riglib.useScriptFolder` takes a folder of them.",
  examples: {
    bad: { riglet: "docs = ./docs/SKILL.md;" },
    good: { riglet: "docs = ./docs;" },
  },
  reportFault: faultsWithCode("wrong-path-kind"),
};
