import { moveToTop, respelling, siteOf } from "../nix-edits.js";
import { faultsWithCode, findingOf, type Rule } from "../rule.js";

export const unknownOption: Rule = {
  id: "unknown-option",
  severity: "error",
  summary: "A definition of an option that does not exist",
  explanation:
    "The options are those of rigup, and those that the riglet and its imports declare. `--fix` corrects a name that differs only in case or separators, and moves `imports` and `entrypoint` out of a riglet.",
  fixable: true,
  examples: {
    bad: { meta: 'main-doc-file = "SKILL.md";' },
    good: { meta: 'mainDocFile = "SKILL.md";' },
  },

  reportFault: faultsWithCode("unknown-option", (fault, project) => {
    const { at, name, option = [] } = fault;
    const inRiglet = option[0] === "riglets" && option.length === 3;
    if (inRiglet && (name === "imports" || name === "entrypoint"))
      return findingOf(fault, moveToTop(project, at, name === "imports" ? "module" : "config"));
    return findingOf(fault, siteOf(project, at) && respelling(at, fault.suggestion));
  }),
};
