import type { Command } from "commander";
import { clearProgress, EXIT_FINDINGS, printJson, showProgress } from "./terminal.js";

interface Flags {
  readonly check?: boolean;
  readonly dryRun?: boolean;
  readonly force?: boolean;
  readonly json?: boolean;
}

export function defineUpdate(program: Command): void {
  program
    .command("update")
    .description("Bring upstream's changes into imported riglets, keeping your edits")
    .argument("[name...]", "the riglets to update; all without one")
    .option("--check", "change nothing, and exit 1 when something is behind")
    .option("--dry-run", "show a diff, and write nothing")
    .option("--force", "take upstream's side of each file with a conflict")
    .option("--json", "print one JSON document")
    .action(async (names: string[], { json, ...flags }: Flags) => {
      const [{ updateImports }, { printUpdate }] = await Promise.all([
        import("../import/update/update.js"),
        import("./update-report.js"),
      ]);
      const result = await updateImports(names, { ...flags, onProgress: showProgress });
      clearProgress();
      if (json)
        printJson({ riglets: result.riglets, added: result.added, warnings: result.warnings, changes: result.changes });
      else printUpdate(result, flags);
      if (result.riglets.some(({ status }) => ["behind", "conflict", "failed"].includes(status)))
        process.exitCode = EXIT_FINDINGS;
    });
}
