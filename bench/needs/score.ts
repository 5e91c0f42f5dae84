// Scores findNeeds against read.tsv, which holds what a model, reading each drawn skill, found it to need.
import { readFileSync } from "node:fs";
import type { Need, NeedKind } from "../../src/needs/need.js";
import { resolveNeeds } from "../../src/needs/resolve.js";
import { distributionRow, normalDistribution } from "../../src/needs/tables.js";
import { corpusFolder, draw, needsOfSkill, writtenSkills } from "./skills.js";

const SAMPLE_SIZE = 40;
const KINDS: Readonly<Record<string, NeedKind>> = { py: "python-module", npm: "npm-tool", mcp: "mcp-server" };

/** A label such as "jq" or "py:yaml" as a need. */
function needOf(label: string): Need {
  const [prefix = "", name] = label.split(":");
  if (name === undefined) return { kind: "command", name: label, file: "", line: 0 };
  const imported = prefix === "py" ? distributionRow(name)?.name : undefined;
  return { kind: KINDS[prefix] ?? "command", name: imported ?? name, file: "", line: 0 };
}

/** What an import would list for these needs. A package counts once, however many of its commands are used. */
function outcomeOf(needs: readonly Need[]): { supplied: string[]; reported: string[] } {
  const { tools, python, unresolved } = resolveNeeds(needs);
  const modules = python ? ["python3", ...python.modules.map(({ attribute }) => `python3Packages.${attribute}`)] : [];
  return {
    supplied: [...tools.map(({ attribute }) => attribute), ...modules],
    reported: unresolved.map(({ name }) => normalDistribution(name)),
  };
}

/** For each label of a cell, the outcomes that meet it. "a|b" is met by either. */
function labelsOf(cell: string): { label: string; metBy: string[] }[] {
  return (cell === "-" ? [] : cell.split(" ")).map((label) => ({
    label,
    metBy: label.split("|").flatMap((one) => {
      const { supplied, reported } = outcomeOf([needOf(one)]);
      return [...supplied.slice(-1), ...reported];
    }),
  }));
}

const corpus = corpusFolder();
const skills = writtenSkills(corpus);
const rows = readFileSync(new URL("read.tsv", import.meta.url), "utf8")
  .trimEnd()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"));
const share = (part: number, whole: number): string => `${part} of ${whole} (${((100 * part) / whole).toFixed(1)}%)`;

const earlier = new Set<string>();
for (const seed of new Set(rows.map(([first = ""]) => first))) {
  const sample = rows.filter(([first]) => first === seed);
  const isNew = (skill: string): boolean => !earlier.has(skill);
  // Seed 2 drew from all skills, so four of its 40 are in the first sample.
  const drawn = draw(seed === "2" ? skills : skills.filter(isNew), seed, SAMPLE_SIZE).filter(isNew);
  for (const skill of drawn) earlier.add(skill);
  if (sample.map(([, skill]) => skill).join() !== drawn.join()) {
    console.error(`Seed ${seed} draws other skills than those that were read. The checkouts are of other commits.`);
    process.exit(1);
  }
  const count = { needed: 0, met: 0, supplied: 0, right: 0, arguable: 0 };
  for (const [, skill = "", neededCell = "-", arguableCell = "-"] of sample) {
    const { supplied, reported } = outcomeOf(needsOfSkill(corpus, skill).needs);
    const needed = labelsOf(neededCell);
    const missed = needed.filter(({ metBy }) => !metBy.some((one) => supplied.includes(one) || reported.includes(one)));
    const extra = supplied.filter((one) => !needed.some(({ metBy }) => metBy.includes(one)));
    const wrong = extra.filter((one) => !labelsOf(arguableCell).some(({ metBy }) => metBy.includes(one)));
    count.needed += needed.length;
    count.met += needed.length - missed.length;
    count.supplied += supplied.length;
    count.right += supplied.length - extra.length;
    count.arguable += extra.length - wrong.length;
    const faults = [...missed.map(({ label }) => `missed ${label}`), ...wrong.map((one) => `needless ${one}`)];
    if (faults.length > 0) console.log(`  ${skill}: ${faults.join(", ")}`);
  }
  console.log(`Seed ${seed}, ${sample.length} skills`);
  console.log(`  needs that are supplied or reported: ${share(count.met, count.needed)}`);
  console.log(`  supplied packages that are needed:   ${share(count.right, count.supplied)}`);
  console.log(`  the same, with arguable ones:        ${share(count.right + count.arguable, count.supplied)}`);
}
