import type { Rule } from "../rule.js";

export const nixEval: Rule = {
  id: "nix-eval",
  severity: "error",
  summary: "An error from Nix itself, under `--eval`",
  explanation:
    "With `--eval`, lint also has the user's `nix` evaluate each riglet in a rig of its own. That finds what lint cannot see, such as a package that nixpkgs lacks. The message is the last error of Nix's trace, at the innermost place that lies in the project.",
  examples: {
    bad: { riglet: "tools = [ pkgs.no-such-package ];", needsNix: true },
    good: { riglet: "tools = [ pkgs.jq ];" },
  },
};
