import { keyOf } from "./judge.js";
import type { Need } from "./need.js";
import type { Sighting } from "./scan.js";
import { commandRow, normalDistribution } from "./tables.js";

const RUNTIMES = [
  { kind: "python-module", command: "python3", alike: /^python3?$/ },
  { kind: "npm-library", command: "node", alike: /^(?:node|npx|bun|deno|tsx)$/ },
] as const;

/** Makes one need of a package and the commands that come with it, and adds what runs the libraries. */
export function joinPackages(needs: readonly Need[], sightings: readonly Sighting[]): Need[] {
  const seen = new Set(sightings.map(keyOf));
  const joined = needs.map((need) => (need.kind === "npm-tool" && !need.downloaded ? globalInstall(need, seen) : need));
  const provided = new Set(
    joined.flatMap(({ kind, name, commands = [], downloaded }) =>
      (kind === "python-module" ? [name] : downloaded ? [] : commands).map(normalDistribution),
    ),
  );
  const unique = new Map<string, Need>();
  for (const need of joined) {
    const { kind, name } = need;
    const isProvided = kind === "command" && !commandRow(name)?.attribute && provided.has(normalDistribution(name));
    if (!isProvided && !unique.has(keyOf(need))) unique.set(keyOf(need), need);
  }
  const result = [...unique.values()];
  for (const { kind, command, alike } of RUNTIMES) {
    const library = result.find((need) => need.kind === kind);
    if (library && !result.some((need) => need.kind === "command" && alike.test(need.name))) {
      result.push({ kind: "command", name: command, file: library.file, line: library.line });
    }
  }
  return result;
}

/** Docs install libraries globally too. Whether they then import it or run it tells which it is. */
function globalInstall({ commands: known, ...need }: Need, seen: ReadonlySet<string>): Need {
  const { name } = need;
  if (seen.has(`npm-library ${name}`) && !seen.has(`command ${name}`)) return { ...need, kind: "npm-library" };
  const bare = name.replace(/^@[^/]*\//, "");
  const guesses = [bare, bare.replace(/-cli$/, ""), /^@([^/]*)\/cli$/.exec(name)?.[1] ?? bare];
  const commands = known ?? guesses.filter((guess) => seen.has(`command ${guess}`)).slice(0, 1);
  return commands.length > 0 ? { ...need, commands } : need;
}
