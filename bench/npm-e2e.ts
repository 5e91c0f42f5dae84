// npm run e2e:npm -- LIST.tsv [NAME...] [--out FOLDER]
//
// For each row it generates a package, has real Nix build it with fixtures/host-pkgs, and runs the result in an empty
// environment. The list has a header with the columns name, version, bin, args, expect and exit. A row without a
// version gives its name as it is, so it may be a git address or a folder.
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { buildWithHostPkgs } from "../test/support/host-pkgs.js";

type Row = Readonly<Record<string, string | undefined>>;

const RIGLET = fileURLToPath(new URL("../dist/riglet.js", import.meta.url));
const cwd = process.env.INIT_CWD ?? process.cwd();

function readRows(file: string): Row[] {
  const lines = readFileSync(file, "utf8").split(/\r?\n/);
  const [header = [], ...rows] = lines
    .filter((line) => line.trim() && !line.startsWith("#"))
    .map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(header.map((column, index) => [column.trim(), cells[index]])));
}

function wordsOf(text: string): string[] {
  return [...text.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(([bare, double, single]) => double ?? single ?? bare);
}

function lastLines(text: string): string {
  return text.trim().split("\n").slice(-12).join("\n    ");
}

/** Undefined when the tool ran as the row expects. Otherwise what went wrong. */
async function tryRow(row: Row, spec: string, folder: string, keepIn: string | undefined): Promise<string | undefined> {
  const args = [RIGLET, "package-npm", spec, "--out", folder, "--json"];
  const generated = await execa(process.execPath, args, { cwd, reject: false });
  if (generated.failed) return `refused: ${lastLines(generated.stderr.replace(/^error: /, ""))}`;
  const { path, mainProgram } = JSON.parse(generated.stdout);
  if (keepIn) cpSync(join(folder, path), join(keepIn, path), { recursive: true });

  let output: string;
  try {
    output = await buildWithHostPkgs(`import ${JSON.stringify(join(folder, path))} { inherit pkgs; }`);
  } catch (error) {
    return `did not build: ${lastLines(String(error))}`;
  }
  // Many tools stop without a home, so they get an empty one.
  const home = mkdtempSync(join(folder, "home-"));
  const options = {
    cwd: home,
    env: { HOME: home },
    extendEnv: false,
    input: "",
    all: true,
    timeout: 180_000,
    reject: false,
  } as const;
  const run = await execa(join(output, "bin", row.bin || mainProgram), wordsOf(row.args ?? ""), options);
  const asExpected = run.exitCode === Number(row.exit || 0) && run.all.includes(row.expect ?? "");
  return asExpected ? undefined : `did not run (exit ${run.exitCode}): ${lastLines(run.all || run.shortMessage || "")}`;
}

const { positionals, values } = parseArgs({ allowPositionals: true, options: { out: { type: "string" } } });
const [list, ...names] = positionals;
if (list === undefined) {
  console.error("Usage: npm run e2e:npm -- LIST.tsv [NAME...] [--out FOLDER]");
  process.exit(2);
}

const rows = readRows(resolve(cwd, list)).filter(({ name = "" }) => names.length === 0 || names.includes(name));
let ran = 0;
for (const row of rows) {
  const spec = row.version ? `${row.name}@${row.version}` : String(row.name);
  const folder = mkdtempSync(join(tmpdir(), "riglet-e2e-"));
  const start = Date.now();
  const fault = await tryRow(row, spec, folder, values.out && resolve(cwd, values.out));
  rmSync(folder, { recursive: true, force: true });
  if (fault === undefined) ran++;
  console.log(`${spec} (${Math.round((Date.now() - start) / 1000)} s) ${fault ?? "ran"}`);
}
console.log(`${ran} of ${rows.length} ran`);
