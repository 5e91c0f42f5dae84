import { textOf } from "../../nix/source.js";
import { expressionAt, replace, respelling } from "../nix-edits.js";
import { faultsWithCode, findingOf, type Rule } from "../rule.js";

export const invalidValue: Rule = {
  id: "invalid-value",
  severity: "error",
  summary: "A value of the right type that the option refuses",
  explanation:
    "For example an intent that is not one of the five, a use case of two lines, or a version with fewer than three numbers. `--fix` completes a version and corrects the case of a choice.",
  fixable: true,
  examples: {
    bad: { meta: 'version = "1.0";' },
    good: { meta: 'version = "1.0.0";' },
  },

  reportFault: faultsWithCode("invalid-value", (fault, project) => {
    const { at, option = [] } = fault;
    if (expressionAt(project, at)?.kind !== "string") return findingOf(fault);
    const version =
      option[0] === "riglets" && option.at(-1) === "version"
        ? /^"v?(\d+)(\.\d+)?(\.\d+)?([-+][\w.+-]*)?"$/.exec(textOf(at))
        : null;
    if (!version) return findingOf(fault, respelling(at, fault.suggestion));
    const [, major, minor = ".0", patch = ".0", label = ""] = version;
    const suggestion = major + minor + patch + label;
    return findingOf({ ...fault, suggestion }, [replace(at, `"${suggestion}"`)]);
  }),
};
