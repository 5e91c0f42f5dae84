import { faultsWithCode, type Rule } from "../rule.js";

export const missingAttribute: Rule = {
  id: "missing-attribute",
  severity: "error",
  summary: "An attribute that its set does not have",
  explanation:
    "This covers the riglet's own sets. `lib`, `builtins` and `self` grow with time, so there only a near miss of a known name is an error. Lint cannot look into `pkgs`; `--eval` can.",
  examples: {
    bad: { meta: 'disclosure = lib.mkDefualt "eager";' },
    good: { meta: 'disclosure = lib.mkDefault "eager";' },
  },
  reportFault: faultsWithCode("missing-attribute"),
};
