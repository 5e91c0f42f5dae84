import type { ChangeResult, ChangeStatus } from "../files/change-set.js";
import { type Piece, paint, print, printDiff } from "./terminal.js";

const SIGNS: Readonly<Record<ChangeStatus, Piece>> = {
  created: paint("green", "+"),
  updated: paint("yellow", "~"),
  removed: paint("red", "-"),
  unchanged: paint("dim", "="),
  refused: paint("red", "!"),
};

/** One line for each path, and in a dry run its diff. */
export function printChanges(changes: readonly ChangeResult[]): void {
  for (const { path, status, diff } of changes) {
    print(SIGNS[status], ` ${path}`, status === "unchanged" ? paint("dim", " (unchanged)") : "");
    if (diff) printDiff(diff);
  }
}
