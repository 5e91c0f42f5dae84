import { existsSync, rmSync, statSync } from "node:fs";
import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { EXAMPLE_FILE, exampleFiles } from "../../src/lint/example.js";
import { BIN, ROOT, riglet } from "../support/cli.js";
import { commitAll, GIT_ENV, git } from "../support/git.js";
import { hasProgram } from "../support/nix.js";
import { read, scratch, writeFiles } from "../support/scratch.js";

const GOOD = exampleFiles({ meta: 'status = "stable";' });
const BAD = exampleFiles({ meta: 'status = "stabel";' });

function repository(files = {}) {
  const cwd = scratch({ ...exampleFiles({}), ...files });
  commitAll(cwd);
  return cwd;
}

const hook = (cwd, ...args) => riglet(cwd, ["hook", ...args], { env: GIT_ENV });

async function commit(cwd, env = {}, ...flags) {
  const { exitCode, all } = await execa("git", ["commit", "--message=change", ...flags], {
    cwd,
    reject: false,
    all: true,
    env: { ...GIT_ENV, ...env },
  });
  return { made: exitCode === 0, output: all };
}

function stage(cwd, files) {
  writeFiles(cwd, files);
  git(cwd, "add", "--all");
}

it("checks what is staged, and not the files on disk", async () => {
  const cwd = repository();
  await hook(cwd, "install");
  stage(cwd, BAD);
  writeFiles(cwd, GOOD);
  expect(await commit(cwd)).toEqual({ made: false, output: expect.stringContaining(`--> ${EXAMPLE_FILE}:`) });
  stage(cwd, GOOD);
  writeFiles(cwd, BAD);
  expect((await commit(cwd)).made).toBe(true);
  // `git commit --all` stages into an index of its own.
  expect((await commit(cwd, {}, "--all")).made).toBe(false);
});

it("stops a commit that deletes a needed file, and lets an unrelated one pass", async () => {
  const cwd = repository({ "sub/riglets/broken.nix": "1" });
  await hook(cwd, "install");
  stage(cwd, { "README.md": "" });
  expect((await commit(cwd)).made).toBe(true);
  git(cwd, "rm", "--cached", "riglets/notes/docs/SKILL.md");
  expect(await commit(cwd)).toEqual({ made: false, output: expect.stringContaining("missing-path") });
});

it.each([
  ["shell", "#!/bin/bash\necho theirs ran\nexit 0\n"],
  ["other", '#!/usr/bin/env node\nconsole.log("theirs ran");\n'],
])("keeps a %s hook under core.hooksPath, installs once, and uninstalls", async (_, theirs) => {
  const cwd = repository({ "my hooks/pre-commit*": theirs });
  git(cwd, "config", "core.hooksPath", "my hooks");
  await hook(`${cwd}/riglets`, "install");
  expect((await hook(cwd, "install")).stdout).toContain("already");
  stage(cwd, GOOD);
  expect(await commit(cwd)).toEqual({ made: true, output: expect.stringContaining("theirs ran") });
  stage(cwd, BAD);
  expect((await commit(cwd)).made).toBe(false);

  await hook(cwd, "uninstall");
  expect([read(cwd, "my hooks/pre-commit"), statSync(`${cwd}/my hooks/pre-commit`).mode & 0o100]).toEqual([
    theirs,
    0o100,
  ]);
  expect(existsSync(`${cwd}/my hooks/pre-commit.before-riglet`)).toBe(false);
});

it("writes nothing in a dry run, outside a repository, or into a hook that is switched off", async () => {
  const cwd = repository();
  rmSync(`${cwd}/.git/hooks`, { recursive: true, force: true });
  expect((await hook(cwd, "install", "--dry-run")).stdout).toContain("+  riglet lint --staged");
  expect(existsSync(`${cwd}/.git/hooks`)).toBe(false);
  expect((await hook(scratch(), "install")).stderr).toContain("not in a git work tree");
  writeFiles(cwd, { ".git/hooks/pre-commit": "exit 1" });
  expect((await hook(cwd, "install")).stderr).toContain("not executable");
});

describe.skipIf(!hasProgram("pre-commit"))("the pre-commit framework", () => {
  it("stops a bad commit and lets a good one pass", async () => {
    // `language: system` spares the test an install from the network. The rest is the published definition.
    const hooks = scratch({
      ".pre-commit-hooks.yaml": read(ROOT, ".pre-commit-hooks.yaml").replaceAll("language: node", "language: system"),
    });
    const config = `repos:\n  - repo: ${hooks}\n    rev: ${commitAll(hooks)}\n    hooks:\n      - id: riglet-lint\n`;
    const bin = scratch({ "riglet*": `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n` });
    const env = { ...GIT_ENV, PRE_COMMIT_HOME: scratch(), PATH: `${bin}:${process.env.PATH}` };
    const cwd = repository({ ".pre-commit-config.yaml": config });
    await execa("pre-commit", ["validate-manifest", `${ROOT}.pre-commit-hooks.yaml`], { env });
    await execa("pre-commit", ["install"], { cwd, env });

    stage(cwd, BAD);
    expect(await commit(cwd, env)).toEqual({ made: false, output: expect.stringContaining('did you mean "stable"?') });
    stage(cwd, GOOD);
    expect((await commit(cwd, env)).made).toBe(true);
  });
});
