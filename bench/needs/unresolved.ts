// Counts the skills whose needs are all met. With --list, prints what the others lack.
import { resolveNeeds } from "../../src/needs/resolve.js";
import { corpusFolder, needsOfSkill, writtenSkills } from "./skills.js";

const corpus = corpusFolder();
const results = writtenSkills(corpus).map((skill) => ({ skill, ...resolveNeeds(needsOfSkill(corpus, skill).needs) }));

function report(title: string, part: typeof results): void {
  const met = part.filter(({ unresolved }) => unresolved.length === 0).length;
  console.log(`${title}: ${met} of ${part.length} (${((100 * met) / part.length).toFixed(1)}%)`);
}

if (process.argv.includes("--list")) {
  for (const { skill, unresolved } of results) {
    for (const { kind, name, file, line } of unresolved) console.log(`${skill}/${file}:${line}\t${kind}\t${name}`);
  }
}
for (const repository of new Set(results.map(({ skill }) => skill.split("/")[0]))) {
  report(
    `  ${repository}`,
    results.filter(({ skill }) => skill.split("/")[0] === repository),
  );
}
report("Nothing unresolved", results);
report(
  "Among the skills that need anything",
  results.filter(({ tools, python, unresolved }) => python || tools.length + unresolved.length > 0),
);
