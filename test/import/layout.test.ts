import { expect, it } from "vitest";
import { importSkills } from "../../src/index.js";
import { read, scratch } from "../support/scratch.js";

it("breaks comments, lists and commands that would pass 100 columns", async () => {
  const useCase = "Checking the totals of a long invoice against the ledger of the year before it";
  const source = scratch({
    ".claude-plugin/plugin.json": '{"name": "p"}',
    ".mcp.json": JSON.stringify({
      long: { command: "npx", args: ["some-server", ...Array(9).fill(["--option", "value"]).flat()] },
    }),
    "skills/a/SKILL.md": `---\ndescription: Checks totals\nwhen_to_use: [${useCase}]\n---\nRun \`node scripts/check.js\`.`,
    "skills/a/scripts/check.js": 'require("@some-scope/a-library-with-a-long-name");',
  });
  const project = scratch();
  await importSkills([source], { project });
  const [skill, server] = ["a", "mcp-long"].map((name) => read(project, `riglets/${name}/default.nix`));
  expect(skill).toContain(`whenToUse = [\n        "${useCase}"\n      ];`);
  expect(skill).toMatch(/^# - scripts\/check\.js:1 .*\n# {3}\S/m);
  expect(server).toMatch(/exec npx .* \\\n {6}--option value/);
  expect(`${skill}${server}`.split("\n").filter((line) => line.length > 100)).toEqual([]);
});
