import { constants } from "node:os";
import { printError } from "./terminal.js";

/** These hand signals to the program that they start. */
const PASSING_ON = new Set(["build", "shell", "run", "browse"]);

/**
 * Ends the command with one message on Ctrl-C. Node delivers a signal only between turns of its loop, and the writer
 * puts its changes in place within one, so they are made wholly or not at all. `exit` listeners remove what was staged.
 */
export function stopOnSignals(command: string): void {
  if (PASSING_ON.has(command)) return;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => {
      printError("Interrupted. No file is half written; run the command again to finish.");
      process.exit(128 + constants.signals[signal]);
    });
  }
}
