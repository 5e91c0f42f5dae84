import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CACHE_ENV, workFolder } from "../riglet.js";

/** A command line, and the folder to run it in. `cwd` is asked anew for each run, outside the time. */
export interface Job {
  readonly command: readonly string[];
  cwd(): string;
}

export interface Cost {
  readonly ms: number;
  /** Undefined without GNU time. */
  readonly peakMb: number | undefined;
}

const GNU_TIME = "/usr/bin/time";
const hasGnuTime = existsSync(GNU_TIME) && spawnSync(GNU_TIME, ["-f", "%M", "true"]).status === 0;
const memoryFile = join(workFolder(), "memory");

function timeOf({ cwd }: Job, [program = "", ...args]: readonly string[]): number {
  const folder = cwd();
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd: folder,
    env: CACHE_ENV,
    stdio: ["ignore", "ignore", "pipe"],
    maxBuffer: 2 ** 30,
  });
  if (status !== 0) throw new Error(`${args.join(" ")} exited with ${status}: ${String(stderr).slice(-500)}`);
  return performance.now() - start;
}

/** The first run of each job warms the file cache and gives its memory. Then they take turns, so that other load falls on all alike. */
export function costs(runs: number, ...jobs: Job[]): Cost[] {
  const peaks = jobs.map((job) => {
    timeOf(job, hasGnuTime ? [GNU_TIME, "-f", "%M", "-o", memoryFile, ...job.command] : job.command);
    return hasGnuTime ? Math.round(Number(readFileSync(memoryFile, "utf8")) / 1024) : undefined;
  });
  const rounds = Array.from({ length: runs }, () => jobs.map((job) => timeOf(job, job.command)));
  return peaks.map((peakMb, index) => ({
    peakMb,
    ms: rounds.map((round) => round[index] ?? 0).sort((a, b) => a - b)[runs >> 1] ?? 0,
  }));
}

export function shown(cost: Cost | undefined): string {
  return cost ? `${Math.round(cost.ms)} ms${cost.peakMb === undefined ? "" : `, ${cost.peakMb} MB`}` : "";
}

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHead(...cells: string[]): void {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}
