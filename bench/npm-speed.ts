// Generating a package against `npm install --ignore-scripts` of the same tool, and against node2nix. Every run starts
// with an empty cache, and the three take turns, so that a slow minute of the registry falls on all of them.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { BIN, workFolder } from "./riglet.js";

const TOOLS = { prettier: "3.3.3", eslint: "9.14.0", "firebase-tools": "13.24.0" };
const NODE2NIX = "node2nix@1.11.0";
const MAX_RUN_MS = 600_000;

export interface PackagingTimes {
  readonly tool: string;
  /** Medians, in seconds. Undefined when a run failed. */
  readonly riglet: number | undefined;
  readonly npmInstall: number | undefined;
  readonly node2nix: number | undefined;
}

function timeCold(files: Record<string, string>, program: string, ...args: string[]): number | undefined {
  const cwd = workFolder({ "package.json": "{}", ...files });
  const env = { ...process.env, npm_config_cache: join(cwd, ".cache"), XDG_CACHE_HOME: join(cwd, ".cache") };
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd,
    env,
    timeout: MAX_RUN_MS,
    stdio: ["ignore", "ignore", "pipe"],
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  rmSync(cwd, { recursive: true, force: true });
  if (status !== 0) console.error(`${args.join(" ")} failed: ${String(stderr).trim().split("\n").at(-1)}`);
  return status === 0 ? seconds : undefined;
}

function median(times: readonly (number | undefined)[]): number | undefined {
  return times.includes(undefined) ? undefined : (times as number[]).toSorted((a, b) => a - b)[times.length >> 1];
}

export function measurePackaging(runs = 3): PackagingTimes[] {
  const home = workFolder({ "package.json": "{}" });
  spawnSync("npm", ["install", "--ignore-scripts", NODE2NIX], { cwd: home });
  const node2nix = join(home, "node_modules/node2nix/bin/node2nix.js");
  const registry = spawnSync("npm", ["config", "get", "registry"], { encoding: "utf8" })
    .stdout.trim()
    .replace(/\/$/, "");
  return Object.entries(TOOLS).map(([name, version]) => {
    const tool = `${name}@${version}`;
    const list = { "tools.json": JSON.stringify([{ [name]: version }]) };
    const rounds = Array.from({ length: runs }, () => [
      timeCold({}, process.execPath, BIN, "package-npm", tool),
      timeCold({}, "npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", tool),
      timeCold(list, process.execPath, node2nix, "--input", "tools.json", "--registry", registry),
    ]);
    const column = (index: number): number | undefined => median(rounds.map((round) => round[index]));
    return { tool, riglet: column(0), npmInstall: column(1), node2nix: column(2) };
  });
}

/** A table in Markdown. */
export function packagingTable(rows: readonly PackagingTimes[]): string {
  const shown = (seconds: number | undefined): string => (seconds === undefined ? "failed" : `${seconds.toFixed(2)} s`);
  const lines = rows.map(({ tool, riglet, npmInstall, node2nix }) => {
    const ratio = riglet && npmInstall ? (riglet / npmInstall).toFixed(2) : "";
    return `| ${tool} | ${shown(riglet)} | ${shown(npmInstall)} | ${ratio} | ${shown(node2nix)} |`;
  });
  return ["| Tool | riglet | npm install | Ratio | node2nix |", "| --- | --- | --- | --- | --- |", ...lines].join("\n");
}
