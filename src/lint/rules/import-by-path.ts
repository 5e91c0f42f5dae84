import { nixAttr } from "../../nix/quote.js";
import { textOf } from "../../nix/source.js";
import { replace } from "../nix-edits.js";
import type { Finding, Rule } from "../rule.js";

export const importByPath: Rule = {
  id: "import-by-path",
  severity: "warning",
  summary: "A riglet that is imported by its file",
  explanation:
    "rigup takes `self.riglets.NAME` once, however many riglets import it. A copy that comes through `import` counts again, so its lists are doubled and its options are declared twice.",
  fixable: true,
  examples: {
    bad: { module: "imports = [ (import ../base.nix self) ];", files: { "riglets/base.nix": "_: _: { }" } },
    good: { module: "imports = [ self.riglets.base ];", files: { "riglets/base.nix": "_: _: { }" } },
  },

  *checkModule(module): Iterable<Finding> {
    for (const { at, riglet } of module.evaluation.imports) {
      if (riglet !== undefined || !module.owns(at)) continue;
      const inside = [...module.usedPaths].filter(
        ([, use]) => use.source === at.source && at.start <= use.start && use.end <= at.end,
      );
      const [name] =
        (inside.length > 0 && [...module.project.files].find(([, file]) => inside.some(([path]) => path === file))) ||
        [];
      if (name === undefined) continue;
      const better = `self.riglets.${nixAttr(name)}`;
      const fix = /^\(import [\w./+-]+ self\)$/.test(textOf(at)) ? [replace(at, better)] : undefined;
      yield {
        at,
        message: "rigup cannot tell that this is a riglet that it may already have",
        remedy: `write \`${better}\``,
        fix,
      };
    }
  },
};
