import type { Need } from "./need.js";
import type { Sighting } from "./scan.js";
import { commandHas, commandRow, moduleRow, normalDistribution } from "./tables.js";

/** What a skill says it is about: its names and its description. */
export interface Subject {
  readonly names: readonly string[];
  readonly description: string;
}

const STAND_IN =
  /^(?:my|your|some|example|sample|foo|bar|baz|test|old|new)(?:[-_]|$)|^(?:my|your)\w|^(?:cmd|command\d?|tool|app|program|script|package|pkg|module|library|name|src|lib|utils|main)(?:[-_]?name|\d)?$/;

/** Every sighting of one thing. */
type Group = readonly [Sighting, ...Sighting[]];

/** Decides which sightings are needs, as a reader of the whole skill would, and gives each need once. */
export function judge(sightings: readonly Sighting[], subject: Subject): Need[] {
  if (sightings.length === 0) return [];
  const groups = groupsOf(sightings);
  const isSubject = subjectTest(subject);
  const direct = sightings.filter((seen) => !seen.inReference);
  const runsSamples = areSamplesRun(direct, isSubject);
  const toolchains = new Set(
    direct.filter((seen) => seen.evidence === "shown" && commandHas(seen.name, "toolchain")).map((seen) => seen.name),
  );

  const needs = [...groups.values()].flatMap((group) => {
    const { kind, name } = group[0];
    const own = group.filter((seen) => !seen.inReference);
    const has = (evidence: Sighting["evidence"]): boolean => own.some((seen) => seen.evidence === evidence);
    const isKnown = kind === "command" ? commandRow(name) : kind === "python-module" ? moduleRow(name) : undefined;
    const isNeeded = (): boolean => {
      if (own.some((seen) => seen.evidence === "used" && !(seen.weak && kind === "python-module"))) return true;
      if (!isKnown && STAND_IN.test(name)) return false;
      if (kind !== "npm-library" && isSubject(name) && (own.length > 0 || !commandHas(name, "word"))) return true;
      if (own.some((seen) => seen.evidence === "installed" && !seen.weak)) return true;
      switch (kind) {
        case "command":
          // A doc that names three toolchains means whichever the user's project has.
          if (toolchains.size >= 3 && toolchains.has(name)) return own.length >= 5;
          return own.some((seen) => seen.evidence === "shown" && !seen.weak) || own.length >= 2;
        case "python-module":
          if (own.some((seen) => seen.evidence === "shown" && !seen.weak)) return true;
          if (has("installed")) return has("sample") || has("shown") || groups.has(`command ${name}`);
          return has("sample") && runsSamples && isKnown !== undefined;
        case "npm-library":
          return has("shown");
        default:
          return own.length > 0;
      }
    };
    return isNeeded() ? [needOf(own.length > 0 ? own : group, group[0])] : [];
  });
  return withoutRepeats(needs, groups);
}

function keyOf({ kind, name }: Need): string {
  return `${kind} ${kind === "python-module" ? normalDistribution(name).replace(/^python-|-py(?:thon)?$/, "") : name}`;
}

function groupsOf(sightings: readonly Sighting[]): Map<string, Group> {
  const groups = new Map<string, [Sighting, ...Sighting[]]>();
  for (const seen of sightings) {
    const group = groups.get(keyOf(seen));
    if (group) group.push(seen);
    else groups.set(keyOf(seen), [seen]);
  }
  return groups;
}

function subjectTest({ names }: Subject): (name: string) => boolean {
  const padded = names.map((name) => `-${normalDistribution(name)}-`);
  return (name) => padded.some((own) => own.includes(`-${normalDistribution(name)}-`));
}

/** Whether the agent is meant to run the doc's Python blocks, and not to write such code into the user's application. */
function areSamplesRun(direct: readonly Sighting[], isSubject: (name: string) => boolean): boolean {
  const modules = direct.filter((seen) => seen.kind === "python-module");
  const samples = modules.filter((seen) => seen.evidence === "sample");
  const isForApps = (seen: Sighting): boolean => moduleRow(seen.name)?.marks.includes("app") === true;
  const backed = new Set(modules.filter((seen) => seen.evidence !== "sample" && !seen.weak).map(keyOf));
  if (samples.some((seen) => !isForApps(seen) && (backed.has(keyOf(seen)) || isSubject(seen.name)))) return true;
  return samples.length > 0 && !samples.some(isForApps);
}

/** The place that shows a need best is the first that uses it; an install line comes second. */
function needOf(seen: readonly Sighting[], fallback: Sighting): Need {
  const best = seen.find(({ evidence, optional }) => evidence !== "installed" && !optional) ?? seen[0] ?? fallback;
  const { kind, name, file, line } = best;
  const version = seen.find((one) => one.version)?.version;
  const commands = seen.find((one) => one.commands)?.commands;
  return {
    kind,
    name,
    file,
    line,
    ...(version && { version }),
    ...(commands && { commands }),
    ...(seen.every((one) => one.downloaded) && { downloaded: true }),
    ...(seen.every((one) => one.optional) && { optional: true }),
  };
}

/** Joins what one package gives: a global npm install and its command or import, a Python package and its command. */
function withoutRepeats(needs: readonly Need[], groups: ReadonlyMap<string, Group>): Need[] {
  const provided = new Set<string>();
  const joined = needs.map((need): Need => {
    if (need.kind === "python-module") provided.add(normalDistribution(need.name));
    if (need.kind !== "npm-tool" || need.downloaded) return need;
    const { commands: known, ...rest } = need;
    if (groups.has(`npm-library ${need.name}`) && !groups.has(`command ${need.name}`))
      return { ...rest, kind: "npm-library" };
    const bare = need.name.replace(/^@[^/]*\//, "");
    const guesses = [bare, bare.replace(/-cli$/, ""), /^@([^/]*)\/cli$/.exec(need.name)?.[1] ?? bare];
    const commands = known ?? guesses.filter((name) => groups.has(`command ${name}`)).slice(0, 1);
    for (const command of commands) provided.add(command);
    return commands.length > 0 ? { ...rest, commands } : rest;
  });
  const isProvided = ({ kind, name }: Need): boolean =>
    kind === "command" && !commandRow(name)?.attribute && provided.has(normalDistribution(name));
  const unique = new Map<string, Need>();
  for (const need of joined) if (!isProvided(need) && !unique.has(keyOf(need))) unique.set(keyOf(need), need);
  const first = joined.find((need) => need.kind === "python-module" || need.kind === "npm-library");
  return first ? withRuntimes([...unique.values()]) : [...unique.values()];
}

/** A library is of no use without what runs it. */
function withRuntimes(needs: Need[]): Need[] {
  const runtimes = [
    ["python-module", "python3", /^python3?$/],
    ["npm-library", "node", /^(?:node|npx|bun|deno|tsx)$/],
  ] as const;
  for (const [kind, name, any] of runtimes) {
    const library = needs.find((need) => need.kind === kind);
    if (library && !needs.some((need) => need.kind === "command" && any.test(need.name))) {
      needs.push({ kind: "command", name, file: library.file, line: library.line });
    }
  }
  return needs;
}
