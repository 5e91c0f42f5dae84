import { paint, printNote, printWarning } from "./terminal.js";

/** Reports the work that leads up to a call of Nix. */
export function printStep(kind: "step" | "warning", message: string): void {
  if (kind === "warning") printWarning(message);
  else printNote(paint("dim", `> ${message}`));
}
