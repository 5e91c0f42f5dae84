import { faultsWithCode, type Rule } from "../rule.js";

export const missingOption: Rule = {
  id: "missing-option",
  severity: "error",
  summary: "An option of rigup's that has no value and no default",
  explanation:
    "A riglet needs `meta.description` and `meta.intent`, a prompt command needs `template` and `description`, and an MCP server needs `command` or `url`. An option that the riglet declares itself may be left for the rig to set.",
  examples: {
    bad: { riglet: 'promptCommands.tidy.template = "Tidy the notes";' },
    good: { riglet: 'promptCommands.tidy = {\n  template = "Tidy the notes";\n  description = "Tidy up";\n};' },
  },
  reportFault: faultsWithCode("missing-option"),
};
