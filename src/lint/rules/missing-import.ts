import { faultsWithCode, type Rule } from "../rule.js";

export const missingImport: Rule = {
  id: "missing-import",
  severity: "error",
  summary: "An import of a riglet that does not exist",
  explanation:
    "`self.riglets` holds the riglets of this project's `riglets/` folder. Those of another flake are under `self.inputs.INPUT.riglets`.",
  examples: {
    bad: { module: "imports = [ self.riglets.git-setup ];" },
    good: { module: "imports = [ self.inputs.rigup.riglets.git-setup ];" },
  },
  reportFault: faultsWithCode("missing-import"),
};
