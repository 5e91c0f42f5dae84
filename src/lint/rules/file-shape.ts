import { addEllipsis, around, insert } from "../nix-edits.js";
import { faultsWithCode, findingOf, type Rule } from "../rule.js";

export const fileShape: Rule = {
  id: "file-shape",
  severity: "error",
  summary: "A riglet's file that is not a function of `self`",
  explanation:
    "rigup calls the file with the flake's `self`, and takes the result as the module. Write `_:` when the riglet has no use for `self`.",
  fixable: true,
  examples: {
    bad: {
      files: {
        "riglets/notes/default.nix": '{ pkgs, ... }:\n{\n  config.mcpServers.notes.url = "https://example.com/mcp";\n}',
      },
    },
    good: {
      files: {
        "riglets/notes/default.nix":
          '_:\n{ pkgs, ... }:\n{\n  config.mcpServers.notes.url = "https://example.com/mcp";\n}',
      },
    },
  },

  reportFault: faultsWithCode("file-shape", (fault, project) => {
    const [root] = around(project, fault.at);
    if (fault.name === "...") return findingOf(fault, addEllipsis(project, fault.at));
    return findingOf(fault, root && fault.name === "self" ? [insert(root.start, "_:\n")] : undefined);
  }),
};
