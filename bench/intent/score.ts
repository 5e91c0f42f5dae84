// Scores the inferred intent against the labels beside this file: npm run bench:intent -- CHECKOUTS [SET...]
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inferFolder } from "../corpus-skills.js";

const INTENTS = ["sourcebook", "toolbox", "cookbook", "playbook"];

const [checkouts = process.env.SKILL_CORPUS, ...chosen] = process.argv.slice(2);
if (checkouts === undefined) {
  console.error("Give the folder that has one OWNER+REPO checkout for each repository, or set SKILL_CORPUS.");
  process.exit(2);
}

for (const set of chosen.length > 0 ? chosen : ["authored", "tuning", "held-out"]) {
  const lines = readFileSync(new URL(`${set}.tsv`, import.meta.url), "utf8")
    .trim()
    .split("\n");
  const rows = lines.slice(1).map((line) => {
    const [skill = "", label] = line.split("\t");
    return { label, ...inferFolder(join(checkouts, skill)) };
  });
  const right = (some: typeof rows): string =>
    `${some.filter((row) => row.intent === row.label).length} of ${some.length}`;
  const byLabel = INTENTS.map((intent) => rows.filter(({ label }) => label === intent));
  const commonest = byLabel.reduce((most, group) => (group.length > most.length ? group : most));
  console.log(`${set}: ${right(rows)} agree; always "${commonest[0]?.label}" scores ${commonest.length}`);
  console.log(
    `  clear calls: ${right(rows.filter((row) => !row.closeIntent))}; close calls: ${right(rows.filter((row) => row.closeIntent))}`,
  );
  for (const [index, group] of byLabel.entries()) {
    const answers = INTENTS.map((intent) => `${group.filter((row) => row.intent === intent).length} ${intent}`);
    console.log(`  labelled ${INTENTS[index]}: ${answers.join(", ")}`);
  }
}
