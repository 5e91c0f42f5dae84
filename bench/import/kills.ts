// Kills import and update at random moments, and checks what each leaves and that the next run completes.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { readFolder } from "../../src/files/folder.js";
import { readLock } from "../../src/import/lock/lock.js";
import { BIN, CACHE_ENV, workFolder } from "../riglet.js";

const rounds = Number(process.argv[2] ?? 100);
const names = Array.from({ length: 60 }, (_, index) => `skill-${index}`);
const skills = (word: string) =>
  workFolder(
    Object.fromEntries(
      names.flatMap((name) => [
        [`${name}/SKILL.md`, `---\ndescription: ${word} the files. Use when files are messy.\n---\n${word}.\n`],
        ...Array.from({ length: 8 }, (_, page) => [`${name}/references/${page}.md`, `${word} ${page}\n`]),
      ]),
    ),
  );

function run(
  project: string,
  args: string[],
  killAfter?: number,
): { ms: number; killed: boolean; status: number | null } {
  const start = performance.now();
  const { signal, status } = spawnSync(process.execPath, [BIN, ...args], {
    cwd: project,
    env: CACHE_ENV,
    timeout: killAfter,
    killSignal: "SIGKILL",
  });
  return { ms: performance.now() - start, killed: signal === "SIGKILL", status };
}

function copyOf(project: string): string {
  const copy = workFolder();
  cpSync(project, copy, { recursive: true });
  return copy;
}

/** A project before a command, the same after it, and how long it takes. */
function scenario(before: string, args: string[]) {
  const after = copyOf(before);
  return { before, after, args, ms: run(after, args).ms };
}

const source = skills("Sort");
const importing = scenario(workFolder({ "rigup.toml": "" }), ["import", copyOf(source)]);
const edited = workFolder({ "rigup.toml": "" });
run(edited, ["import", source]);
for (const name of names) {
  const file = join(edited, "riglets", name, "default.nix");
  writeFileSync(file, `${readFileSync(file, "utf8")}# An edit\n`);
}
cpSync(skills("Sweep"), source, { recursive: true });
const updating = scenario(edited, ["update"]);

let seed = 1;
const random = () => {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed / 2_147_483_647;
};
const folderOf = (project: string, name: string) =>
  existsSync(join(project, "riglets", name)) ? readFolder(join(project, "riglets", name)) : undefined;

const tally = {
  kills: 0,
  "while writing": 0,
  "with a riglet neither old nor new": 0,
  "not completed by the next run": 0,
};
while (tally.kills < rounds) {
  const { before, after, args, ms } = tally.kills % 2 === 0 ? importing : updating;
  const project = copyOf(before);
  if (!run(project, args, Math.ceil(ms * random())).killed) continue;
  tally.kills++;
  if (existsSync(join(project, ".riglet-work/stage"))) tally["while writing"]++;
  await readLock(project);
  const isWhole = (name: string) =>
    [before, after].some((state) => isDeepStrictEqual(folderOf(project, name), folderOf(state, name)));
  if (!names.every(isWhole)) tally["with a riglet neither old nor new"]++;
  if (run(project, args).status !== 0 || !isDeepStrictEqual(readFolder(project), readFolder(after)))
    tally["not completed by the next run"]++;
}
console.log(tally);
process.exitCode = tally["not completed by the next run"] + tally["with a riglet neither old nor new"] > 0 ? 1 : 0;
