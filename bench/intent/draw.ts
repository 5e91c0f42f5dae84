// Prints the unlabelled rows of the tuning and held-out sets: tsx bench/intent/draw.ts CHECKOUTS
import { createHash } from "node:crypto";
import { basename } from "node:path";
import { compareText } from "../../src/files/text.js";
import { skillFolders } from "../corpus-skills.js";

const SEED = "riglet-1";
/** Skills for [tuning, held-out] from each repository, so that no large one dominates. */
const QUOTAS: Readonly<Record<string, readonly [number, number]>> = {
  "ComposioHQ+awesome-claude-skills": [12, 7],
  "K-Dense-AI+claude-scientific-skills": [44, 18],
  "alirezarezvani+claude-skills": [50, 18],
  "anthropics+claude-code": [4, 2],
  "anthropics+claude-plugins-official": [12, 6],
  "anthropics+knowledge-work-plugins": [46, 18],
  "anthropics+skills": [10, 5],
  "muratcankoylan+Agent-Skills-for-Context-Engineering": [7, 4],
  "obra+superpowers": [8, 4],
  "wshobson+agents": [32, 18],
};
const GENERATED_LIMIT = 3;

const rank = (folder: string): string => createHash("sha256").update(`${SEED} ${folder}`).digest("hex");
const isGenerated = (folder: string): boolean => folder.includes("/composio-skills/");

const shuffled = skillFolders(process.argv[2] ?? process.env.SKILL_CORPUS ?? ".")
  .map((folder) => ({ folder, rank: rank(folder) }))
  .sort((a, b) => compareText(a.rank, b.rank))
  .map(({ folder }) => folder);
const generated = shuffled.filter(isGenerated).slice(0, GENERATED_LIMIT);
// Repositories copy one another's skills, and a copy must not be in both sets.
const names = new Set<string>();
const distinct = shuffled.filter(
  (folder) => (!isGenerated(folder) || generated.includes(folder)) && names.size < names.add(basename(folder)).size,
);

for (const [repository, [tuning, heldOut]] of Object.entries(QUOTAS)) {
  const own = distinct.filter((folder) => folder.startsWith(`${repository}/`));
  for (const folder of own.slice(0, heldOut)) console.log(`held-out\t${folder}`);
  for (const folder of own.slice(heldOut, heldOut + tuning)) console.log(`tuning\t${folder}`);
}
