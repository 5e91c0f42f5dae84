import { Command } from "commander";
import { defineImport } from "./import.js";
import { defineRemove } from "./remove.js";
import { defineUpdate } from "./update.js";

/**
 * Every command's flags. A command's file imports its library call inside its action,
 * so defining all of them costs nothing at start-up.
 */
export function createProgram(version: string): Command {
  const program = new Command("riglet")
    .description("Import, lint and package riglets for rigup")
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError("Add --help for the usage.")
    .exitOverride();
  defineImport(program);
  defineUpdate(program);
  defineRemove(program);
  return program;
}
