import { faultsWithCode, type Rule } from "../rule.js";

export const undeclaredOption: Rule = {
  id: "undeclared-option",
  severity: "error",
  summary: "A read of an option that the riglet's own namespace lacks",
  explanation:
    "Reading `config.NAME` needs a declaration. Outside the riglet's own namespace another riglet of the rig may declare it, so that case is a `latent-error`, unless it is a near miss of a declared name.",
  examples: {
    bad: {
      module: 'options.notes.owner = lib.mkOption { default = "me"; };',
      meta: 'description = "Notes of ${config.notes.onwer}";',
    },
    good: {
      module: 'options.notes.owner = lib.mkOption { default = "me"; };',
      meta: 'description = "Notes of ${config.notes.owner}";',
    },
  },
  reportFault: faultsWithCode("undeclared-option"),
};
