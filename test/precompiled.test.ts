import { cpSync, rmSync, writeFileSync } from "node:fs";
import { execa } from "execa";
import { expect, it } from "vitest";
import { ROOT, riglet } from "./support/cli.js";
import { scratch } from "./support/scratch.js";

it("the CLI gives the same with a code cache that V8 refuses, and with none", async () => {
  const copy = scratch();
  for (const part of ["dist", "data", "templates"]) cpSync(ROOT + part, `${copy}/${part}`, { recursive: true });
  writeFileSync(`${copy}/dist/cli.lint.cache`, "from another Node");
  rmSync(`${copy}/dist/cli.import.cache`);
  const cwd = scratch({ "riglets/a.nix": "_: { config.riglets.a.meta.intent = 1; }" });
  for (const args of [["lint"], ["import", `${ROOT}examples`, "--dry-run"]]) {
    const { stdout, exitCode } = await riglet(cwd, args);
    expect(stdout).toContain("riglets/");
    const other = await execa(process.execPath, [`${copy}/dist/riglet.cjs`, ...args], {
      cwd,
      reject: false,
      stripFinalNewline: false,
    });
    expect(other).toMatchObject({ stdout, exitCode });
  }
});
