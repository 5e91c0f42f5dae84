// Prints the unlabelled rows of the tuning and held-out sets: tsx bench/intent/draw.ts CHECKOUTS
import { createHash } from "node:crypto";
import { basename } from "node:path";
import { compareText } from "../../src/files/text.js";
import { skillFolders } from "../corpus-skills.js";

const SEED = "riglet-1";
/** Skills for [tuning, held-out] from each repository, so that no large one dominates. */
const QUOTAS: Readonly<Record<string, readonly [number, number]>> = {
  "ComposioHQ+awesome-claude-skills": [19, 8],
  "K-Dense-AI+claude-scientific-skills": [62, 21],
  "alirezarezvani+claude-skills": [68, 21],
  "anthropics+claude-code": [4, 0],
  "anthropics+claude-plugins-official": [18, 4],
  "anthropics+knowledge-work-plugins": [64, 23],
  "anthropics+skills": [9, 0],
  "muratcankoylan+Agent-Skills-for-Context-Engineering": [11, 1],
  "obra+superpowers": [12, 2],
  "wshobson+agents": [50, 20],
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
  for (const folder of own.slice(0, tuning)) console.log(`tuning\t${folder}`);
  for (const folder of own.slice(tuning, tuning + heldOut)) console.log(`held-out\t${folder}`);
}
