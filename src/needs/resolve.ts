import { compareText, sortedUnique } from "../files/text.js";
import type { Need, Resolution, Supply } from "./need.js";
import { commandRow, commandRows, moduleRow, moduleRows, PYTHON_PREFIX, type Row } from "./tables.js";

const NO_PACKAGE = "no package is known for it";

/** Marks of packages that exist, and would make the whole rig fail. */
const OBSTACLES: ReadonlyMap<string, string> = new Map([
  ["unfree", "is unfree"],
  ["insecure", "is marked insecure"],
  ["collides", "holds a command that another package has too"],
]);

type Verdict = { readonly attribute: string; readonly marks: readonly string[] } | { readonly reason: string } | "host";

/** Maps needs to nixpkgs. Each need ends in exactly one part of the result. */
export function resolveNeeds(needs: readonly Need[]): Resolution {
  const supplies = new Map<string, Supply & { needs: Need[] }>();
  const unresolved: (Need & { reason: string })[] = [];
  const leftToHost: Need[] = [];
  for (const need of needs) {
    const verdict = verdictOn(need);
    if (verdict === "host") leftToHost.push(need);
    else if ("reason" in verdict) unresolved.push({ ...need, reason: verdict.reason });
    else {
      const { attribute, marks } = verdict;
      const { unwrapped, only } = traitsOf(marks);
      const supply = supplies.get(attribute) ?? { attribute, needs: [], unwrapped, ...(only && { only }) };
      supply.needs.push(need);
      supplies.set(attribute, supply);
    }
  }
  const all = [...supplies.values()].sort((a, b) => compareText(a.attribute, b.attribute));
  const tools = all.filter(({ attribute }) => attribute !== "python3" && !attribute.startsWith(PYTHON_PREFIX));
  const modules = all
    .filter(({ attribute }) => attribute.startsWith(PYTHON_PREFIX))
    .map((supply) => ({ ...supply, attribute: supply.attribute.slice(PYTHON_PREFIX.length) }));
  if (tools.length === all.length) return { tools, unresolved, leftToHost };
  return { tools, python: { needs: supplies.get("python3")?.needs ?? [], modules }, unresolved, leftToHost };
}

function verdictOn(need: Need): Verdict {
  switch (need.kind) {
    case "command":
      return verdictOnRow(commandRow(need.name), "");
    case "python-module":
      return verdictOnRow(moduleRow(need.name), PYTHON_PREFIX);
    case "npm-tool": {
      if (need.downloaded) return { reason: "npx would download it on each machine, outside Nix" };
      const row = need.commands?.map(commandRow).find((found) => found !== undefined);
      return verdictOnRow(row, "");
    }
    case "npm-library":
      return { reason: "nixpkgs has no packages for npm libraries" };
    case "mcp-server":
      return { reason: "the rig has to define that server" };
  }
}

function verdictOnRow(row: Row | undefined, prefix: string): Verdict {
  if (!row) return { reason: NO_PACKAGE };
  const { marks } = row;
  if (marks.includes("host") || marks.includes("installer")) return "host";
  if (row.attribute === undefined) return { reason: NO_PACKAGE };
  const attribute = prefix + row.attribute;
  const obstacle = marks.map((mark) => OBSTACLES.get(mark)).find((text) => text !== undefined);
  return obstacle ? { reason: `its package, ${attribute}, ${obstacle}` } : { attribute, marks };
}

export interface Traits {
  readonly unwrapped: boolean;
  readonly unfree: boolean;
  /** nixpkgs refuses it for known vulnerabilities. */
  readonly insecure: boolean;
  readonly only?: "linux" | "darwin";
}

function traitsOf(marks: readonly string[]): Traits {
  const only = (["linux", "darwin"] as const).find((system) => marks.includes(system));
  return {
    unwrapped: marks.includes("unwrapped"),
    unfree: marks.includes("unfree"),
    insecure: marks.includes("insecure"),
    ...(only && { only }),
  };
}

/** Other names that people write for a package of the tables. */
const VARIANTS: readonly (readonly [RegExp, string])[] = [
  [/^python3\d*Packages\./, PYTHON_PREFIX],
  [/^python3\d*(?:Full|Minimal)?$/, "python3"],
  [/^(?:nodePackages|unixtools)\./, ""],
  [/^(?:open)?jdk\d*(?:_headless)?$/, "jdk"],
  [/^texlive[A-Z]\w*$/, "texliveMedium"],
  [/^poppler_utils$/, "poppler-utils"],
  [/(?:_\d[\d_]{0,8}|[-_](?:latest|full|headless|fresh|still|bin)|Full|Minimal|Big|-interactive)$/, ""],
];

function rowsOf(attribute: string): Row[] {
  let name = attribute;
  const exact = (): Row[] => commandRows().filter((row) => row.attribute === name);
  for (const [pattern, plain] of VARIANTS) {
    if (!pattern.test(name) || exact().length > 0) continue;
    name = name.replace(pattern, plain);
  }
  return exact();
}

/**
 * The commands that the tables list for an attribute of `pkgs`, such as "poppler-utils" or "nodejs_22"; undefined when
 * they do not know it. A package may hold further, rarely used commands.
 */
export function commandsOf(attribute: string): string[] | undefined {
  const rows = rowsOf(attribute);
  return rows.length > 0 ? rows.map((row) => row.name) : undefined;
}

/** The import names of an attribute of `python3Packages`, such as "pillow"; undefined when the tables do not know it. */
export function modulesOf(attribute: string): string[] | undefined {
  const rows = moduleRows().filter((row) => row.attribute === attribute);
  return rows.length > 0 ? sortedUnique(rows.map((row) => row.name)) : undefined;
}

/** Whether an attribute of `pkgs` must be unwrapped, is unfree or exists on one system; undefined when it is unknown. */
export function traitsOfAttribute(attribute: string): Traits | undefined {
  const module = /^python3\d*Packages\.(.+)$/.exec(attribute)?.[1];
  const row = rowsOf(attribute)[0] ?? moduleRows().find((found) => module && found.attribute === module);
  return row && traitsOf(row.marks);
}
