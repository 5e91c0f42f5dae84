// npm run e2e:npm -- LIST.tsv [NAME...] [--out FOLDER] [--unprivileged]
//
// For each row it generates a package, has real Nix build it with fixtures/host-pkgs, and runs the result in an empty
// environment. The list has a header with the columns name, version, bin, args, expect and exit. A row without a
// version gives its name as it is, so it may be a git address or a folder.
//
// Each package goes into a riglet, which is linted. With COREPKGS_SRC and NIX_LIB_SRC set, it is also instantiated
// under the real stdenv of ekala-project/corepkgs. --out keeps the packages, and --unprivileged has root build as
// the user `nobody`.
import { chmodSync, cpSync, mkdtempSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { hasCorepkgs, openCorepkgs } from "../test/support/corepkgs.js";
import { buildUnprivileged, buildWithHostPkgs } from "../test/support/host-pkgs.js";
import { BIN, workFolder } from "./riglet.js";

type Row = Readonly<Record<string, string | undefined>>;

const cwd = process.env.INIT_CWD ?? process.cwd();

const instantiate = hasCorepkgs ? openCorepkgs(workFolder()) : undefined;
const totals = { generated: 0, linted: 0, instantiated: 0, ran: 0 };

/** Faults here are printed and counted, and do not keep a tool from being built and run. */
async function checkPackage(project: string, path: string, systems: string[]): Promise<void> {
  totals.generated++;
  const lint = await execa(process.execPath, [BIN, "lint", "--format", "json"], { cwd: project, reject: false });
  if (!lint.failed) totals.linted++;
  const diagnostics = JSON.parse(lint.stdout || "{}").diagnostics ?? [{ severity: "error", message: lint.stderr }];
  for (const { severity, message } of diagnostics) console.log(`${path}: lint ${severity}: ${message}`);
  if (instantiate === undefined) return;
  try {
    await instantiate(
      join(project, path),
      systems.findLast((system) => system.endsWith("linux")),
    );
    totals.instantiated++;
  } catch (error) {
    console.log(`${path} does not instantiate: ${lastLines(String(error))}`);
  }
}

function build(packageFolder: string): Promise<string> {
  if (!values.unprivileged) return buildWithHostPkgs(`import ${JSON.stringify(packageFolder)} { inherit pkgs; }`);
  const work = workFolder();
  chmodSync(dirname(work), 0o755);
  return buildUnprivileged(packageFolder, work);
}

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
  const args = [BIN, "package-npm", spec, "--out", folder, "--riglet", "tool", "--json"];
  const generated = await execa(process.execPath, args, { cwd, reject: false });
  if (generated.failed) return `refused: ${lastLines(generated.stderr.replace(/^error: /, ""))}`;
  const { path, mainProgram, systems } = JSON.parse(generated.stdout);
  if (keepIn) cpSync(join(folder, path), join(keepIn, path), { recursive: true });
  await checkPackage(folder, path, systems);

  let output: string;
  try {
    output = await build(join(folder, path));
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

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { out: { type: "string" }, unprivileged: { type: "boolean" } },
});
const [list, ...names] = positionals;
if (list === undefined) {
  console.error("Usage: npm run e2e:npm -- LIST.tsv [NAME...] [--out FOLDER] [--unprivileged]");
  process.exit(2);
}

const rows = readRows(resolve(cwd, list)).filter(({ name = "" }) => names.length === 0 || names.includes(name));
for (const row of rows) {
  const spec = row.version ? `${row.name}@${row.version}` : String(row.name);
  const folder = workFolder();
  const start = Date.now();
  const fault = await tryRow(row, spec, folder, values.out && resolve(cwd, values.out));
  if (fault === undefined) totals.ran++;
  console.log(`${spec} (${Math.round((Date.now() - start) / 1000)} s) ${fault ?? "ran"}`);
}
console.log(`${totals.linted} of ${totals.generated} generated packages pass riglet lint`);
if (instantiate) console.log(`${totals.instantiated} of ${totals.generated} instantiate under corepkgs`);
else console.log("Not instantiated under corepkgs: COREPKGS_SRC and NIX_LIB_SRC are not set");
console.log(`${totals.ran} of ${rows.length} ran`);
