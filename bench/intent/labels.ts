import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

export interface Labelled {
  readonly folder: string;
  readonly repository: string;
  readonly label: string;
}

export function checkoutsFolder(): string {
  const folder = process.argv[2] ?? process.env.SKILL_CORPUS;
  if (folder !== undefined) return folder;
  console.error("Give the folder that has one OWNER+REPO checkout for each repository, or set SKILL_CORPUS.");
  process.exit(2);
}

/** The rows of SET.tsv. Undefined, with a message, when a skill is not among the checkouts. */
export function readLabels(set: string, checkouts: string): Labelled[] | undefined {
  const [, ...lines] = readFileSync(new URL(`${set}.tsv`, import.meta.url), "utf8")
    .trim()
    .split("\n");
  const rows = lines.map((line) => {
    const [skill = "", label = ""] = line.split("\t");
    return { folder: join(checkouts, skill), repository: skill.slice(0, skill.indexOf("/")), label };
  });
  const missing = rows.find(({ folder }) => !existsSync(folder));
  if (missing) console.error(`${set}: skipped, as ${missing.folder} is missing`);
  return missing ? undefined : rows;
}
