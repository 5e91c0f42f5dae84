import { partsOf } from "../../nix/text.js";
import type { Finding, Rule } from "../rule.js";

const QUOTED = /^(?:"[^"\\\n]*"|'[^'\n]*')$/;
const NOT_PLAIN_YAML = /^[,[\]{}#&*!|>'"%@`]|^[-?:] |:\s|:$|\s#|\n/;

export const unsafePromptCommand: Rule = {
  id: "unsafe-prompt-command",
  severity: "warning",
  summary: "A prompt command that Claude Code's entrypoint garbles",
  explanation:
    "That entrypoint writes the description into YAML without quotes, and the template into a here-document that ends at a line `CMDEOF`.",
  examples: {
    bad: { riglet: 'promptCommands.tidy = {\n  description = "Notes: tidy up";\n  template = "Tidy the notes";\n};' },
    good: {
      riglet: 'promptCommands.tidy = {\n  description = "Tidy up the notes";\n  template = "Tidy the notes";\n};',
    },
  },

  *checkRiglet({ promptCommands }): Iterable<Finding> {
    for (const { description, template, at } of promptCommands) {
      const text = description.value?.trim() ?? "";
      const trouble = QUOTED.test(text) ? undefined : NOT_PLAIN_YAML.exec(text)?.[0];
      if (trouble !== undefined) {
        const message = `the description is written into YAML unquoted, where ${JSON.stringify(trouble)} has a meaning`;
        yield { at: description.definitions[0]?.at ?? at, message, remedy: "reword it without that" };
      }
      if (partsOf(template.raw).some((part) => typeof part === "string" && /^CMDEOF$/m.test(part))) {
        yield {
          at: template.definitions[0]?.at ?? at,
          message: "a line `CMDEOF` ends the template, and the rest runs as shell code",
          remedy: "reword that line",
        };
      }
    }
  },
};
