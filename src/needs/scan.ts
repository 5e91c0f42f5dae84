import type { Bundle } from "./bundle.js";
import type { Install, Need, PathUse, ScriptCommand } from "./need.js";

/** How a name was met. `judge.ts` decides from all of them together what is needed. */
export type Evidence =
  /** A script uses it, or the skill declares it. */
  | "used"
  /** A doc gives it as a command. */
  | "shown"
  /** A doc installs it. */
  | "installed"
  /** A doc's code block imports it, which may be a sample for the user's own application. */
  | "sample";

export interface Sighting extends Need {
  readonly evidence: Evidence;
  /** Seen in a doc that the agent only looks things up in. */
  readonly inReference: boolean;
  /** Too little by itself: a bare unknown word, an install outside the set-up, a block of definitions. */
  readonly weak?: boolean;
}

/** Everything seen in one skill so far. */
export interface Findings {
  readonly sightings: Sighting[];
  readonly paths: PathUse[];
  readonly scriptCommands: ScriptCommand[];
  readonly installs: Install[];
  /** Bundled files that a doc or script runs or imports. */
  readonly run: Set<string>;
  /** Paths, as written, that stand where a command does. */
  readonly executed: Set<string>;
}

/** One file, or one stretch of it, being scanned. */
export interface Scan {
  readonly bundle: Bundle;
  readonly findings: Findings;
  readonly file: string;
  readonly role: "main" | "reference" | "script";
  /** Overrides the evidence that the role implies. */
  readonly evidence?: Evidence;
  /** The text may not be shell at all, so only commands of the table and bundled scripts count. */
  readonly knownOnly?: boolean;
  /** Under a heading such as "Installation" or "Prerequisites". */
  readonly inSetup?: boolean;
  /** Makes every sighting weak. */
  readonly weak?: boolean;
  /** How many `bash -c`, `python -c` and the like enclose the text. */
  readonly depth?: number;
}

const MAX_NAME_LENGTH = 214;

export function sight(scan: Scan, seen: Omit<Need, "file"> & { evidence?: Evidence; weak?: boolean }): void {
  if (seen.name.length > MAX_NAME_LENGTH) return;
  const evidence = seen.evidence ?? scan.evidence ?? (scan.role === "script" ? "used" : "shown");
  scan.findings.sightings.push({
    // Not after the spread: Node 20 is slow to add keys to a literal that starts with one.
    file: scan.file,
    ...seen,
    evidence,
    weak: seen.weak || scan.weak,
    inReference: scan.role === "reference",
  });
}

/** Turns offsets in `text` into lines of its file. */
export function lineFinder(text: string, firstLine: number): (offset: number) => number {
  let ends: number[] | undefined;
  return (offset) => {
    if (!ends) {
      ends = [];
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) ends.push(at);
    }
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((ends[middle] ?? 0) < offset) low = middle + 1;
      else high = middle;
    }
    return firstLine + low;
  };
}
