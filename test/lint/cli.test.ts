import { expect, it } from "vitest";
import { EXAMPLE_FILE, exampleFiles } from "../../src/lint/example.js";
import { riglet } from "../support/cli.js";
import { read, scratch } from "../support/scratch.js";

const cwd = scratch(exampleFiles({ meta: 'intent = "cookbok";\ndisclosure = "eager";' }));
const warned = scratch(exampleFiles({ meta: 'disclosure = "eager";' }));

it("shows the place and the remedy, and exits 1 on an error", async () => {
  const { stdout, exitCode } = await riglet(cwd, ["lint", "--quiet"]);
  expect(exitCode).toBe(1);
  expect(
    stdout,
  ).toBe(`error[invalid-value]: \`meta.intent\` must be one of "base", "sourcebook", "toolbox", "cookbook", "playbook", not "cookbok"
  --> riglets/notes/default.nix:9:16
   |
 9 |       intent = "cookbok";
   |                ^^^^^^^^^ did you mean "cookbook"?

Checked 1 riglet: 1 error, 1 warning.
\`riglet lint --fix\` mends 1 of them.
`);
});

it("prints JSON, SARIF and GitHub's annotations", async () => {
  const [json, sarif, github] = await Promise.all(
    ["json", "sarif", "github"].map((format) => riglet(cwd, ["lint", "--format", format])),
  );
  expect(JSON.parse(json.stdout).diagnostics[0]).toMatchObject({
    file: EXAMPLE_FILE,
    line: 9,
    column: 16,
    severity: "error",
    rule: "invalid-value",
    message: expect.stringContaining('did you mean "cookbook"'),
  });
  const [{ tool, results }] = JSON.parse(sarif.stdout).runs;
  expect(tool.driver.rules[results[0].ruleIndex].id).toBe("invalid-value");
  expect(results[0].locations[0].physicalLocation).toEqual({
    artifactLocation: { uri: EXAMPLE_FILE },
    region: { startLine: 9, startColumn: 16, endLine: 9, endColumn: 25 },
  });
  expect(github.stdout).toMatch(
    /^::error file=riglets\/notes\/default.nix,line=9,col=16,endColumn=25,title=invalid-value::.*\n::warning /,
  );
});

it("fails on warnings only past --max-warnings, and exits 2 on wrong usage", async () => {
  const codeOf = async (folder, ...args) => (await riglet(folder, ["lint", ...args])).exitCode;
  const empty = scratch();
  const codes = [
    codeOf(warned),
    codeOf(warned, "--max-warnings=0"),
    codeOf(warned, "--max-warnings=x"),
    codeOf(warned, "--dry-run"),
    codeOf(empty),
    codeOf(empty, "--allow-empty"),
  ];
  expect(await Promise.all(codes)).toEqual([0, 1, 2, 2, 2, 0]);
});

it("shows a dry run's diff and writes nothing", async () => {
  const before = read(warned, EXAMPLE_FILE);
  expect((await riglet(warned, ["lint", "--fix", "--dry-run"])).stdout).toContain(
    '+      disclosure = lib.mkDefault "eager";',
  );
  expect(read(warned, EXAMPLE_FILE)).toBe(before);
});

it("never prints a secret, or a user's escape sequence", async () => {
  const module = 'config.mcpServers.a = { url = 1; headers.Authorization = "Bearer 5f2b9c41d07e8a63"; };';
  const project = scratch(exampleFiles({ module, meta: 'status = "\x1b[2J";' }));
  for (const format of ["text", "json"]) {
    const { stdout } = await riglet(project, ["lint", "--format", format]);
    expect(stdout).toContain("literal-secret");
    expect(stdout.includes("5f2b9c41") || stdout.includes("\x1b")).toBe(false);
  }
});

it("explains a rule, lists them, and suggests one", async () => {
  const [one, all, typo] = await Promise.all(
    [["syntax"], [], ["sintax"]].map((args) => riglet(cwd, ["explain", ...args])),
  );
  expect(one.stdout).toMatch(/^syntax \(error, mended by --fix\)\n.*Reported.*Accepted/s);
  expect(all.stdout).toMatch(/^long-main-doc +info /m);
  expect([typo.exitCode, typo.stderr]).toEqual([2, expect.stringContaining("Did you mean `syntax`?")]);
});
