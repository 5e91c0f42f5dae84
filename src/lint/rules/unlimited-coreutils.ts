import type { Finding, Rule } from "../rule.js";

export const unlimitedCoreutils: Rule = {
  id: "unlimited-coreutils",
  severity: "warning",
  summary: "All of coreutils among a riglet's tools",
  explanation:
    "The entrypoints let the agent run every tool of the rig without asking, and coreutils holds `rm`, `mv` and `chmod`. rigup's own `coreutils` riglet gives the commands that only read, and lets the rig choose more.",
  examples: {
    bad: { riglet: "tools = [ pkgs.coreutils ];" },
    good: { module: "imports = [ self.inputs.rigup.riglets.coreutils ];" },
  },

  *checkRiglet({ tools, denyRules, meta }): Iterable<Finding> {
    if (meta.intent.value === "base" || denyRules.value?.rm) return;
    for (const { at, attribute = "" } of tools) {
      if (!/^(coreutils(-full)?|busybox|toybox|uutils-coreutils-noprefix)$/.test(attribute)) continue;
      yield {
        at,
        message: `${attribute} lets the agent run \`rm\` without asking`,
        remedy: "import rigup's `coreutils` riglet instead",
      };
    }
  },
};
