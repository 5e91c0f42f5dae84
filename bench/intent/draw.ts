// Prints the skills of the held-out set, without labels: tsx bench/intent/draw.ts CHECKOUTS
import { createHash } from "node:crypto";
import { basename, join } from "node:path";
import { compareText } from "../../src/files/text.js";
import { skillFolders } from "../corpus-skills.js";
import { checkoutsFolder, readLabels } from "./labels.js";

const SEED = "riglet-3";
/** Skills from each repository, so that no large one dominates. Only the first four have skills in a tuning set. */
const QUOTAS: Readonly<Record<string, number>> = {
  "K-Dense-AI+claude-scientific-skills": 10,
  "alirezarezvani+claude-skills": 13,
  "anthropics+knowledge-work-plugins": 13,
  "wshobson+agents": 10,
  "EveryInc+compound-engineering-plugin": 4,
  "Sushegaad+Claude-Skills-Governance-Risk-and-Compliance": 4,
  "addyosmani+agent-skills": 4,
  "better-auth+skills": 2,
  "dotnet+skills": 4,
  "expo+skills": 5,
  "hashicorp+agent-skills": 3,
  "jdrhyne+agent-skills": 8,
  "laurigates+claude-plugins": 8,
  "mattpocock+skills": 5,
  "phuryn+pm-skills": 4,
  "vercel-labs+agent-skills": 3,
};
const FIXTURE = /(?:^|\/)(?:tests?|fixtures)\//;

const rank = (skill: string): string => createHash("sha256").update(`${SEED} ${skill}`).digest("hex");

const checkouts = checkoutsFolder();
const tuning = ["authored", "tuning", "tuning-wider"].flatMap((set) => readLabels(set, checkouts) ?? process.exit(2));
// Repositories copy one another's skills, and a copy must not be in both sets.
const names = new Set(tuning.map(({ folder }) => basename(folder)));

for (const [repository, quota] of Object.entries(QUOTAS)) {
  const drawn = skillFolders(join(checkouts, repository))
    .filter((folder) => !FIXTURE.test(folder))
    .map((folder) => `${repository}/${folder}`)
    .sort((a, b) => compareText(rank(a), rank(b)))
    .filter((skill) => names.size < names.add(basename(skill)).size);
  for (const skill of drawn.slice(0, quota)) console.log(skill);
}
