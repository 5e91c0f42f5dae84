import { realpathSync } from "node:fs";
import { relative } from "node:path";
import type { Command } from "commander";
import type { HookResult } from "../lint/hook.js";
import { print, printDiff, printJson, printNote } from "./terminal.js";

interface HookFlags {
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

export function defineHook(program: Command): void {
  const hook = program.command("hook").description("Have git lint what is staged before each commit");
  const subcommand = (name: string, description: string): Command =>
    hook
      .command(name)
      .description(description)
      .option("--dry-run", "show the changes and write nothing")
      .option("--json", "print the result as JSON");

  subcommand("install", "Add riglet to git's pre-commit hook, keeping a hook that is there").action(
    async (flags: HookFlags) => {
      const { installHook } = await import("../lint/hook.js");
      const result = await installHook({
        dryRun: flags.dryRun,
        program: process.argv[1] && realpathSync(process.argv[1]),
      });
      report(result, flags, flags.dryRun ? "Would add riglet to" : "Added riglet to", "riglet is already in");
      if (!flags.json && result.keptExisting) printNote("The hook that was there runs after riglet's check.");
      if (result.shared)
        printNote("core.hooksPath is outside this repository, so every repository that uses it gets the check.");
    },
  );
  subcommand("uninstall", "Take riglet out of git's pre-commit hook").action(async (flags: HookFlags) => {
    const { uninstallHook } = await import("../lint/hook.js");
    report(
      await uninstallHook(flags),
      flags,
      flags.dryRun ? "Would take riglet out of" : "Took riglet out of",
      "riglet is not in",
    );
  });
}

function report(result: HookResult, flags: HookFlags, changed: string, unchanged: string): void {
  if (flags.json) {
    printJson(result);
    return;
  }
  for (const change of result.changes) printDiff(change.diff ?? "");
  const any = result.changes.some((change) => change.status !== "unchanged");
  print(`${any ? changed : unchanged} ${result.shared ? result.hook : relative(process.cwd(), result.hook)}.`);
}
