import { textOf } from "../../nix/source.js";
import { insert, replace } from "../nix-edits.js";
import { faultsWithCode, type Rule } from "../rule.js";

export const syntax: Rule = {
  id: "syntax",
  severity: "error",
  summary: "Text that Nix cannot parse",
  explanation:
    "Nix stops at the first syntax error of a file, and so does lint. `--fix` adds a missing `;` and removes a byte order mark.",
  fixable: true,
  examples: {
    bad: { meta: 'status = "stable"\nversion = "1.0.0";' },
    good: { meta: 'status = "stable";\nversion = "1.0.0";' },
  },

  reportFault: faultsWithCode("syntax", ({ at, message, suggestion }) => {
    if (suggestion === ";") return { at, message, fix: [insert(at.end, ";")] };
    return { at, message, fix: textOf(at) === "\ufeff" ? [replace(at, "")] : undefined };
  }),
};
