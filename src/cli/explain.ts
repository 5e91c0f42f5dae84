import type { Command } from "commander";
import { paint, print, printJson } from "./terminal.js";

export function defineExplain(program: Command): void {
  program
    .command("explain")
    .description("Explain a lint rule, or list them all")
    .argument("[rule]", "a rule's id, as in error[unknown-option]")
    .option("--json", "print the rules as JSON")
    .action(async (id: string | undefined, flags: { json?: boolean }) => {
      const { explainRules } = await import("../lint/explain.js");
      const rules = explainRules(id);
      if (flags.json) return printJson({ rules });
      const width = Math.max(...rules.map((rule) => rule.id.length));
      for (const { id: name, severity, summary, fixable, text } of rules) {
        if (id === undefined) print(paint("bold", name.padEnd(width)), `  ${severity.padEnd(7)}  ${summary}`);
        else print(paint("bold", name), ` (${severity}${fixable ? ", mended by --fix" : ""})\n${summary}.\n\n${text}`);
      }
    });
}
