import { textOf } from "../../nix/source.js";
import { removal, siteOf } from "../nix-edits.js";
import { faultsWithCode, findingOf, type Rule } from "../rule.js";

export const duplicateAttribute: Rule = {
  id: "duplicate-attribute",
  severity: "error",
  summary: "A name that is defined twice in one set",
  explanation:
    "Nix merges two sets that are written out under one name, and refuses any other second definition. `--fix` removes a second one that is the same as the first.",
  fixable: true,
  examples: {
    bad: { riglet: "docs = ./docs;\ndocs = ./docs;" },
    good: { riglet: "docs = ./docs;" },
  },

  reportFault: faultsWithCode("duplicate-attribute", (fault, project) => {
    const site = siteOf(project, fault.at);
    const repeats = site?.set.bindings.some(
      (other) => other.start < site.assignment.start && textOf(other) === textOf(site.assignment),
    );
    return findingOf(fault, site && repeats ? [removal(site.assignment)] : undefined);
  }),
};
