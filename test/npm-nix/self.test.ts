import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { downloadPackage } from "../../src/npm-nix/registry/published.js";
import { ROOT } from "../support/cli.js";
import { hasNix } from "../support/nix.js";
import { read, scratch } from "../support/scratch.js";
import { generate, run } from "./packaging.js";

// The one test that needs the registry of the machine's own npm configuration.
const hasRegistry = hasNix && (await downloadPackage("picocolors").then(Boolean, () => false));

describe.skipIf(!hasRegistry)("riglet's own repository", () => {
  it("is packaged from its folder, builds with Nix and runs", { timeout: 900_000 }, async () => {
    const cwd = scratch();
    const paths = [
      "package.json",
      "package-lock.json",
      "tsconfig.json",
      "data",
      "scripts",
      "skills",
      "src",
      "templates",
    ];
    for (const path of paths.filter((name) => existsSync(join(ROOT, name)))) {
      cpSync(join(ROOT, path), join(cwd, path), { recursive: true });
    }
    const output = await (await generate(".", { cwd })).build();
    expect(await run(output, "riglet", "--version")).toBe(JSON.parse(read(ROOT, "package.json")).version);
    expect(await run(output, "riglet", "package-npm", "--help")).toContain("--update");
  });
});
