import type { Need } from "./need.js";
import type { Evidence, Sighting } from "./scan.js";
import { commandHas, commandRow, moduleRow, normalDistribution } from "./tables.js";

/** Names that docs make up, and words that start the lines of shell-like formats. */
const STAND_IN =
  /^(?:my|your)|^(?:some|examples?|samples?|foo|bar|baz|test|old|new|skip)(?:[-_]|$)|_module$|^(?:cmd|command|tool|app|program|script|package|pkg|module|library|name|src|lib|utils|main|run|build|plugin|load|step|config|settings|models?|helpers?|core|common|project)(?:[-_]?name|\d)?$/;

const TEACHES_CODING = /patterns|practices|templates|architecture|style|conventions/i;

/** How often a doc must use one of several toolchains before it counts. */
const REPEATED_TOOLCHAIN = 5;

/** The sightings of one thing. `direct` leaves out those in reference docs. */
interface Group {
  readonly first: Sighting;
  readonly direct: Sighting[];
}

/** What the skill as a whole says about each single case. */
interface Context {
  readonly groups: ReadonlyMap<string, Group>;
  /** Whether the skill is named after it. */
  isSubject(name: string): boolean;
  /** Which imports of the doc's Python blocks count: none when the blocks are samples for the user's own code. */
  readonly samplesToRun: "all" | "known" | "none";
  readonly hasManyToolchains: boolean;
}

/** Decides which sightings are needs, as a reader of the whole skill would, and gives each need once. */
export function judge(sightings: readonly Sighting[], names: readonly string[]): Need[] {
  const groups = new Map<string, Group>();
  for (const seen of sightings) {
    const group = groups.get(keyOf(seen)) ?? { first: seen, direct: [] };
    if (!seen.inReference) group.direct.push(seen);
    groups.set(keyOf(seen), group);
  }
  const context = contextOf(groups, names);
  return [...groups.values()].filter((group) => isNeeded(group, context)).map(needOf);
}

/** One key for `dotenv` and `python-dotenv`, also where the table lacks them. */
export function keyOf({ kind, name }: Pick<Need, "kind" | "name">): string {
  return `${kind} ${kind === "python-module" ? normalDistribution(name).replace(/^python-|-py(?:thon)?$/, "") : name}`;
}

function has({ direct }: Group, evidence: Evidence): boolean {
  return direct.some((seen) => seen.evidence === evidence);
}

function hasStrong({ direct }: Group, evidence: Evidence): boolean {
  return direct.some((seen) => seen.evidence === evidence && !seen.weak);
}

function isForApps({ first }: Group): boolean {
  return moduleRow(first.name)?.marks.includes("app") === true;
}

function contextOf(groups: ReadonlyMap<string, Group>, names: readonly string[]): Context {
  const isSubject = (name: string): boolean => {
    const word = normalDistribution(name);
    return names.some((own) =>
      [word, `${word}py`].some((form) => `-${normalDistribution(own)}-`.includes(`-${form}-`)),
    );
  };
  const all = [...groups.values()];
  const toolchains = all.filter((group) => has(group, "shown") && commandHas(group.first.name, "toolchain"));
  const samples = all.filter((group) => group.first.kind === "python-module" && has(group, "sample"));
  // The agent runs a doc's Python when the skill brings the library in, or when the blocks are plain scripts.
  const teachesCoding = names.some((name) => TEACHES_CODING.test(name));
  const bringsLibrary = samples.some(
    (group) =>
      !isForApps(group) &&
      (has(group, "used") || has(group, "installed") || (isSubject(group.first.name) && !teachesCoding)),
  );
  const areScripts =
    !teachesCoding &&
    !samples.some(isForApps) &&
    samples.every(({ direct }) => direct.every((seen) => seen.evidence !== "sample" || !seen.weak));
  const samplesToRun = bringsLibrary ? "all" : areScripts ? "known" : "none";
  return { groups, isSubject, samplesToRun, hasManyToolchains: toolchains.length >= 3 };
}

function isNeeded(group: Group, context: Context): boolean {
  const { kind, name } = group.first;
  if (kind === "command") return isCommandNeeded(group, context);
  if (kind === "python-module") return isModuleNeeded(group, context);
  if (has(group, "used")) return true;
  return !STAND_IN.test(name) && (has(group, "installed") || has(group, "shown"));
}

function isCommandNeeded(group: Group, { isSubject, hasManyToolchains }: Context): boolean {
  const { first, direct } = group;
  const { name } = first;
  if (has(group, "used")) return true;
  if (!commandRow(name) && STAND_IN.test(name)) return false;
  if (isSubject(name) && (direct.length > 0 || !(first.weak || commandHas(name, "word")))) return true;
  if (hasStrong(group, "installed")) return true;
  // A doc that names three toolchains means whichever the user's project has.
  if (hasManyToolchains && commandHas(name, "toolchain")) return direct.length >= REPEATED_TOOLCHAIN;
  return hasStrong(group, "shown") || (has(group, "shown") && direct.length >= 2);
}

function isModuleNeeded(group: Group, { groups, isSubject, samplesToRun }: Context): boolean {
  const { name } = group.first;
  const isKnown = moduleRow(name) !== undefined;
  if (hasStrong(group, "used")) return true;
  if (!isKnown && STAND_IN.test(name)) return false;
  if (hasStrong(group, "installed") || hasStrong(group, "shown")) return true;
  if (has(group, "installed")) {
    return isSubject(name) || has(group, "sample") || has(group, "shown") || groups.has(`command ${name}`);
  }
  if (!has(group, "sample")) return isKnown && isSubject(name) && !isForApps(group);
  return samplesToRun === "all" || (samplesToRun === "known" && isKnown);
}

/** The place that shows a need best is the first that uses it; an install line comes second. */
function needOf({ first, direct }: Group): Need {
  const seen = direct.length > 0 ? direct : [first];
  const best = seen.find(({ evidence, optional }) => evidence !== "installed" && !optional) ?? seen[0] ?? first;
  const { kind, name, file, line } = best;
  const version = seen.find((one) => one.version)?.version;
  const commands = seen.find((one) => one.commands)?.commands;
  return {
    ...{ kind, name, file, line },
    ...(version && { version }),
    ...(commands && { commands }),
    ...(seen.every((one) => one.downloaded) && { downloaded: true }),
    ...(seen.every((one) => one.optional) && { optional: true }),
  };
}
