import { faultsWithCode, type Rule } from "../rule.js";

export const missingPath: Rule = {
  id: "missing-path",
  severity: "error",
  summary: "A path that leads nowhere",
  explanation:
    "A path starts from the folder of the Nix file that holds it. It is an error only where rigup needs the file, and also when the file cannot be read.",
  examples: {
    bad: { riglet: "docs = ./manual;" },
    good: { riglet: "docs = ./docs;" },
  },
  reportFault: faultsWithCode("missing-path"),
};
