import { type Command, Option } from "commander";
import { RigletError } from "../errors.js";
import { findProject } from "../files/project.js";
import type { NewRigletOptions } from "../rig/new-riglet.js";
import { INTENT_PURPOSES } from "../scaffold/choices.js";
import { printChanges } from "./changes.js";
import { canPrompt, print, printJson, printWarning } from "./terminal.js";

interface NewFlags extends NewRigletOptions {
  readonly when?: string[];
  readonly yes?: boolean;
  readonly json?: boolean;
}

export function defineNew(program: Command): void {
  program
    .command("new")
    .description("Start a riglet, with a doc outline that suits its intent")
    .argument("[name]", "its name; asked for on a terminal")
    .addOption(
      new Option("--intent <intent>", "what its doc is (default: cookbook)").choices(Object.keys(INTENT_PURPOSES)),
    )
    .option("--description <text>", "what it gives the agent, in one line")
    .option("--when <text>", "a case in which to use it; repeat for more", (text, all: string[] = []) => [...all, text])
    .option("--script [name]", "add a shell script as a tool")
    .option("--option [name]", "add a config option")
    .option("--command [name]", "add a prompt command")
    .option("--mcp [url]", "add an MCP server: the remote one at this URL, or else a local one")
    .option("--rig <rig>", "add the riglet to this rig")
    .option("--local", "the rig is in rigup.local.toml")
    .option("-y, --yes", "ask nothing, and take the defaults")
    .option("--force", "write over the files of a riglet of that name")
    .option("--dry-run", "show the files and write nothing")
    .option("--json", "print the result as JSON")
    .action(runNew);
}

async function runNew(given: string | undefined, flags: NewFlags): Promise<void> {
  const project = findProject();
  let answers = { name: given, options: { ...flags, whenToUse: flags.when } as NewRigletOptions };
  if (canPrompt() && !flags.yes && !flags.json) {
    const { askAboutRiglet } = await import("./new-questions.js");
    answers = await askAboutRiglet(project, answers.name, answers.options);
  }
  const { name, options } = answers;
  if (name === undefined) throw new RigletError("The riglet needs a name: `riglet new NAME`.");

  const { createRiglet } = await import("../rig/new-riglet.js");
  const report = await createRiglet(project, name, options);
  if (report.tracking?.status === "failed") {
    printWarning(`Nix will not see riglets/${name} until git tracks it, and git refused: ${report.tracking.reason}`);
  }
  if (flags.json) return printJson(report);
  printChanges(report.changes);
  if (flags.dryRun) return;
  const first = options.intent === "base" ? "default.nix" : "docs/SKILL.md";
  const then = options.rig === undefined ? `, then \`riglet rig add RIG ${name}\`` : "";
  print(`\nNext: fill in riglets/${name}/${first}${then}`);
}
