import { faultsWithCode, type Rule } from "../rule.js";

export const helperArguments: Rule = {
  id: "helper-arguments",
  severity: "error",
  summary: "Wrong arguments to a function of `riglib`",
  explanation:
    "Each helper's arguments are checked for their names and types. `writeFileTree` no longer takes `pkgs` first.",
  examples: {
    bad: { riglet: 'docs = riglib.filterFileTree "md" ./docs;' },
    good: { riglet: 'docs = riglib.filterFileTree [ "md" ] ./docs;' },
  },
  reportFault: faultsWithCode("helper-arguments"),
};
