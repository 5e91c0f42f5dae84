import { faultsWithCode, type Rule } from "../rule.js";

export const conflictingDefinitions: Rule = {
  id: "conflicting-definitions",
  severity: "error",
  summary: "Two values for an option that takes one",
  explanation:
    "Lists and sets merge; strings, paths and entrypoints do not. `lib.mkDefault` makes a value yield, and `lib.mkForce` makes it win. An option may also be declared only once.",
  examples: {
    bad: {
      module: 'imports = [ self.riglets.base ];\nconfig.mcpServers.notes.url = "https://example.com/mcp";',
      files: { "riglets/base.nix": '_: _: {\n  config.mcpServers.notes.url = "https://example.com/a";\n}' },
    },
    good: {
      module: 'imports = [ self.riglets.base ];\nconfig.mcpServers.notes.url = lib.mkForce "https://example.com/mcp";',
      files: { "riglets/base.nix": '_: _: {\n  config.mcpServers.notes.url = "https://example.com/a";\n}' },
    },
  },
  reportFault: faultsWithCode("conflicting-definitions"),
};
