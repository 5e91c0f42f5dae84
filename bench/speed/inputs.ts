import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ImportResult } from "../../src/index.js";
import { rigletJson, workFolder } from "../riglet.js";

function section(topic: string, step: number): string {
  return `## Step ${step}: check the ${topic} records

Read the ${topic} export first, and see [the fields](references/fields.md) for what each one means.

1. List the open records of batch ${step}
2. Compare each with the **previous** export, using \`id\` as the key

\`\`\`bash
jq '.items[] | select(.batch == ${step})' ${topic}.json | sort > open.txt
\`\`\`

| Field | Meaning |
| --- | --- |
| id | The record's key |

`;
}

function skillFiles(name: string, sections: number): [string, string][] {
  const head = `---\nname: ${name}\ndescription: Reconcile ${name} records. Use when ${name} exports disagree, or auditing ${name} batches.\n---\n\n# ${name}\n\n`;
  return [
    [`${name}/SKILL.md`, head + Array.from({ length: sections }, (_, step) => section(name, step)).join("")],
    [`${name}/references/fields.md`, `# Fields of ${name}\n\n- id: the key\n`],
  ];
}

/** A folder of skills with docs of 3 KB, about the size of Composio's. */
export function manySkills(amount: number): string {
  return workFolder(
    Object.fromEntries(Array.from({ length: amount }, (_, index) => skillFiles(`ledger${index}`, 8)).flat()),
  );
}

export function oneLargeSkill(megabytes: number): string {
  return workFolder(
    Object.fromEntries(skillFiles("ledger", Math.round((megabytes * 2 ** 20) / section("ledger", 1000).length))),
  );
}

export function emptyProject(): string {
  return workFolder({ "rigup.toml": "" });
}

/** A project that has imported the source, with all its riglets in the rig `default`. */
export function importedProject(source: string): { root: string; paths: string[] } {
  const root = emptyProject();
  const { riglets } = rigletJson<ImportResult>(root, "import", source, "--json");
  writeFileSync(
    join(root, "rigup.toml"),
    `[rigs.default.riglets]\nself = ${JSON.stringify(riglets.map(({ name }) => name))}\n`,
  );
  return { root, paths: riglets.map(({ path }) => path) };
}
