import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const BIN = fileURLToPath(new URL("../dist/riglet.cjs", import.meta.url));

// It makes every start of Node read a file of certificates.
export const QUIET_ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const work = realpathSync(mkdtempSync(join(tmpdir(), "riglet-bench-")));
process.once("exit", () => rmSync(work, { recursive: true, force: true }));

/** A new folder holding `files`, removed when the script ends. */
export function workFolder(files: Record<string, string> = {}): string {
  const folder = mkdtempSync(join(work, "w"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export const CACHE_ENV = { ...QUIET_ENV, XDG_CACHE_HOME: workFolder() };

/** Runs the built CLI, and returns the JSON document that it prints. */
export function rigletJson<T>(cwd: string, ...args: string[]): T {
  const { stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    cwd,
    env: CACHE_ENV,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (stdout === "") throw new Error(`riglet ${args.join(" ")}: ${stderr}`);
  return JSON.parse(stdout);
}

export function argumentOrExit(value: string | undefined, usage: string): string {
  if (value) return value;
  console.error(usage);
  process.exit(2);
}
