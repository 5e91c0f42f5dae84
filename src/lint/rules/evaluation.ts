import { faultsWithCode, type Rule } from "../rule.js";

export const evaluation: Rule = {
  id: "evaluation",
  severity: "error",
  summary: "An expression that Nix cannot compute",
  explanation:
    "For example a list inside a string, a call of something that is no function, a wrong argument to a builder, a value that needs itself, or a `throw`. A `throw` or `assert` in a riglet that declares options is taken as a request to the rig, and is not reported.",
  examples: {
    bad: { meta: 'description = "Keeps ${3} notes";' },
    good: { meta: 'description = "Keeps ${toString 3} notes";' },
  },
  reportFault: faultsWithCode("evaluation"),
};
