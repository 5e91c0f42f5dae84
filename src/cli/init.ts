import { type Command, Option } from "commander";
import { shellWord } from "../nix/quote.js";
import type { InitOptions } from "../rig/init.js";
import { HARNESSES, PROJECT_TEMPLATES } from "../scaffold/choices.js";
import { printChanges } from "./changes.js";
import { EXIT_FINDINGS, paint, print, printError, printJson, printWarning } from "./terminal.js";

export function defineInit(program: Command): void {
  program
    .command("init")
    .description("Start a rigup project, with a rig named default")
    .argument("[dir]", "its folder", ".")
    .addOption(
      new Option("--harness <name>", "the agent to run (default: claude-code)").choices([...HARNESSES, "none"]),
    )
    .addOption(new Option("-t, --template <name>", "minimal has no guides and no README").choices(PROJECT_TEMPLATES))
    .option("--dry-run", "show the files and write nothing")
    .option("--json", "print the result as JSON")
    .action(async (folder: string, flags: InitOptions & { json?: boolean }) => {
      const { initProject } = await import("../rig/init.js");
      const report = await initProject(folder, flags);
      if (flags.json) printJson(report);
      else {
        printChanges(report.changes);
        for (const path of report.kept) print(paint("dim", `= ${path} (already there, kept)`));
        if (report.changes.length + report.kept.length === 0) print("The project is already set up.");
      }
      report.warnings.forEach(printWarning);
      report.problems.forEach(printError);
      if (report.problems.length > 0) process.exitCode = EXIT_FINDINGS;
      else if (!flags.json && !flags.dryRun) {
        print("\nNext:");
        if (report.project !== process.cwd()) print(`  cd ${shellWord(folder)}`);
        print(`  riglet import SOURCE --rig default\n  riglet ${flags.harness === "none" ? "shell" : "run"}`);
      }
    });
}
