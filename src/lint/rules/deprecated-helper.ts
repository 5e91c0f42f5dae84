import { textOf } from "../../nix/source.js";
import { descendantsOf } from "../../nix/syntax.js";
import { moduleArgument, replace } from "../nix-edits.js";
import type { Finding, Rule } from "../rule.js";

export const deprecatedHelper: Rule = {
  id: "deprecated-helper",
  severity: "warning",
  summary: "`riglib.options.flag`, which rigup has deprecated",
  explanation: "It still works, with a warning on every evaluation. `lib.mkEnableOption` declares the same option.",
  fixable: true,
  examples: {
    bad: { module: 'options.notes.strict = riglib.options.flag "strict mode";' },
    good: { module: 'options.notes.strict = lib.mkEnableOption "strict mode";' },
  },

  *checkModule({ project, path }): Iterable<Finding> {
    const { file, source } = project.sources.parse(path);
    for (const at of file && source.text.includes("options.flag") ? descendantsOf(file.root) : []) {
      if (at.kind !== "select" || textOf(at) !== "riglib.options.flag") continue;
      const argument = moduleArgument(project, at, "lib");
      yield {
        at,
        message: "`riglib.options.flag` is deprecated",
        remedy: "use `lib.mkEnableOption`",
        fix: argument && [...argument, replace(at, "lib.mkEnableOption")],
      };
    }
  },
};
