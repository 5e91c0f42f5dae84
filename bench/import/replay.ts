// Imports a repository as it was some months before its HEAD, edits two riglets, and updates commit by commit.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { readFolder } from "../../src/files/folder.js";
import type { ImportResult, UpdateResult } from "../../src/index.js";
import { argumentOrExit, rigletJson, workFolder } from "../riglet.js";

const checkout = resolve(argumentOrExit(process.argv[2], "Usage: npm run bench:replay -- CHECKOUT [MONTHS]"));
const months = Number(process.argv[3] ?? 6);
const git = (cwd: string, ...args: string[]) =>
  execFileSync("git", args, { cwd, encoding: "utf8", stdio: "pipe" }).trim();

const since = Number(git(checkout, "log", "-1", "--format=%ct")) - months * 30 * 86_400;
const [first = "", ...later] = git(
  checkout,
  "rev-list",
  "--first-parent",
  "--reverse",
  `--max-age=${since}`,
  "HEAD",
).split("\n");
const upstream = workFolder();
git(upstream, "clone", "--quiet", "--bare", "--shared", checkout, ".");
git(upstream, "symbolic-ref", "HEAD", "refs/heads/replay");
const publish = (commit: string) => git(upstream, "update-ref", "refs/heads/replay", commit);

publish(first);
const project = workFolder({ "rigup.toml": "" });
const { riglets } = rigletJson<ImportResult>(project, "import", `file://${upstream}`, "--json");

// The two skills whose main doc upstream goes on to change most often, so that the edits have to be merged.
const commitsTo = (path: string) =>
  Number(git(checkout, "rev-list", "--count", `${first}..HEAD`, "--", `${path}/SKILL.md`));
const edited = riglets
  .filter(({ source }) => source)
  .sort((a, b) => commitsTo(`${b.source}`) - commitsTo(`${a.source}`))
  .slice(0, 2)
  .map(({ name }) => name);
const edits = edited.flatMap((name) => [
  { file: `riglets/${name}/default.nix`, after: /^ {4}meta = \{\n/m, text: "      broken = false; # checked here\n" },
  { file: `riglets/${name}/skill/SKILL.md`, after: /^---\n\n/m, text: "A note of this project's own.\n" },
]);
for (const { file, after, text } of edits)
  writeFileSync(join(project, file), readFileSync(join(project, file), "utf8").replace(after, `$&${text}`));

let [merges, lost] = [0, 0];
let last: UpdateResult["riglets"] = [];
for (const commit of later) {
  publish(commit);
  last = rigletJson<UpdateResult>(project, "update", "--json").riglets;
  merges += last.filter(({ status, name }) => status === "updated" && edited.includes(name)).length;
  lost += edits.filter(({ file, text }) => !readFileSync(join(project, file), "utf8").includes(text)).length;
}

const fresh = workFolder({ "rigup.toml": "" });
const now = new Set(
  rigletJson<ImportResult>(fresh, "import", `file://${upstream}`, "--json").riglets.map(({ name }) => name),
);
const unedited = last.filter(({ name, status }) => !edited.includes(name) && status !== "removed-upstream");
const differing = unedited.filter(
  ({ name, path }) =>
    !now.has(name) || !isDeepStrictEqual(readFolder(join(project, path)), readFolder(join(fresh, path))),
);
const named = (list: readonly { name: string }[]) => list.map(({ name }) => name).join(", ") || "none";
console.log(
  `${later.length} updates from ${first.slice(0, 8)}; edited ${edited.join(" and ")}; ${merges} merges; ${lost} edits lost`,
);
console.log(`In conflict at the end: ${named(last.filter(({ status }) => status === "conflict"))}`);
console.log(`Removed upstream: ${named(last.filter(({ status }) => status === "removed-upstream"))}`);
console.log(
  `${unedited.length - differing.length} of ${unedited.length} unedited riglets equal a fresh import; differing: ${named(differing)}`,
);
process.exitCode = lost + differing.length > 0 ? 1 : 0;
