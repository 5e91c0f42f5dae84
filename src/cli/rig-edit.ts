import type { Command } from "commander";
import type { EditOptions, EditReport } from "../rig/edit/options.js";
import { printChanges } from "./changes.js";
import { printJson, printWarning } from "./terminal.js";

export interface EditFlags extends EditOptions {
  readonly json?: boolean;
}

/** The flags of every command that edits rigup.toml. */
export function withEditFlags(command: Command): Command {
  return command
    .option("--local", "edit rigup.local.toml")
    .option("--dry-run", "show the diff and write nothing")
    .option("--json", "print the result as JSON");
}

export function printEdit(report: EditReport, flags: EditFlags): void {
  if (flags.json) printJson(report);
  else printChanges(report.changes);
  report.warnings.forEach(printWarning);
}
