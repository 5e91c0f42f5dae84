import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { FileContent } from "../../src/files/change-set.js";
import { compareText } from "../../src/files/text.js";
import { findNeeds } from "../../src/needs/find.js";
import type { Needs } from "../../src/needs/need.js";
import { readSkillDoc } from "../../src/skill/read-skill.js";
import { filesUnder, skillFolders } from "../corpus-skills.js";

/** The checkouts' folder: the script's first argument, or SKILL_CORPUS. */
export function corpusFolder(): string {
  const folder = process.argv.slice(2).find((arg) => !arg.startsWith("--")) ?? process.env.SKILL_CORPUS;
  if (folder) return folder;
  console.error("Give the folder that holds one checkout for each repository, or set SKILL_CORPUS.");
  process.exit(2);
}

/** Every skill's folder from `corpus`, without the ones that Composio generated from one template. */
export function writtenSkills(corpus: string): string[] {
  return skillFolders(corpus).filter((skill) => !skill.includes("/composio-skills/"));
}

/** The `count` skills with the lowest SHA-256 of the seed and their folder. */
export function draw(skills: readonly string[], seed: string, count: number): string[] {
  const rank = (skill: string): string => createHash("sha256").update(`${seed}:${skill}`).digest("hex");
  return skills.toSorted((a, b) => compareText(rank(a), rank(b))).slice(0, count);
}

export function needsOfSkill(corpus: string, skill: string): Needs {
  const folder = join(corpus, skill);
  const files = new Map<string, FileContent>(
    filesUnder(folder).map((path) => [
      path,
      {
        get data() {
          return readFileSync(join(folder, path));
        },
      },
    ]),
  );
  const { name } = readSkillDoc(readFileSync(join(folder, "SKILL.md")));
  return findNeeds(files, { mainDoc: "SKILL.md", names: [basename(folder), ...(name ? [name] : [])] });
}
