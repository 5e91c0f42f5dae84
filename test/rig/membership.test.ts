import { describe, expect, it } from "vitest";
import { trackFiles } from "../../src/rig/git.js";
import { planAddToRig, rigsNaming } from "../../src/rig/membership.js";
import { commitAll, git } from "../support/git.js";
import { scratch, writeFiles } from "../support/scratch.js";

const added = (toml, names = ["new"]) => planAddToRig(scratch({ "rigup.toml": toml }), "a", names).data;

describe("adding a riglet keeps the layout", () => {
  it.each([
    ['[rigs.a.riglets]\nself = ["x"] # c\n', '[rigs.a.riglets]\nself = ["x", "new"] # c\n'],
    ['[rigs.a]\nriglets.self = "x"', '[rigs.a]\nriglets.self = ["x", "new"]'],
    ['rigs.a.riglets.self = [\n\t"x", # c\n]\n', 'rigs.a.riglets.self = [\n\t"x", # c\n\t"new",\n]\n'],
    ['rigs.a.riglets.self = [\r\n  "x" # c\r\n]\r\n', 'rigs.a.riglets.self = [\r\n  "x", # c\r\n  "new"\r\n]\r\n'],
    [
      '\ufeffrigs = { a = { riglets = { o = "x" } } }',
      '\ufeffrigs = { a = { riglets = { o = "x", self = ["new"] } } }',
    ],
    [
      '[rigs.a]\nextends.self = "b"\n\n[rigs.b]\n',
      '[rigs.a]\nextends.self = "b"\nriglets.self = ["new"]\n\n[rigs.b]\n',
    ],
    [
      "[rigs.a.config]\nx = 1\n# y = 2\n\n# About b\n[rigs.b]\n",
      '[rigs.a.config]\nx = 1\n# y = 2\n\n[rigs.a.riglets]\nself = ["new"]\n\n# About b\n[rigs.b]\n',
    ],
    ["[rigs.'a'.riglets]\nself = 'new'\n", "[rigs.'a'.riglets]\nself = 'new'\n"],
  ])("%j", (before, after) => expect(added(before)).toBe(after));
});

it("says what is wrong", () => {
  expect(() => planAddToRig(scratch(), "a", ["x"])).toThrow(/no rigup.toml.*riglet init/);
  expect(() => added("[rigs.A]")).toThrow('There is no rig "a". Did you mean "A"?');
  expect(() => added("[rigs.a]\nriglets = []")).toThrow("rigup.toml:2: rigs.a.riglets is not a table");
  expect(() => added("[rigs.a]\nriglets.self = 3")).toThrow("must be a list of names");
  expect(() => added("[rigs.a]\nconfig.day = 2024-01-01")).toThrow("rigup.toml:2: Nix cannot read a date");
  expect(() => added("[rigs.a]\nconfig = { x = 1, }")).toThrow("Nix reads TOML 1.0");
  expect(() => added("[rigs.a]\nx\u00a0= 1")).toThrow("U+00A0");
  expect(() => added("[rigs.a]\rx = 1")).toThrow("CR alone");
  expect(() => added(Buffer.from("\ufeff[rigs.a]", "utf16le"))).toThrow("Save it as UTF-8");
});

it("keeps shared and local rigs apart", () => {
  const project = scratch({
    "rigup.toml": 'rigs.a.riglets.self = "x"',
    "rigup.local.toml": 'rigs.b.riglets.self = ["x"]',
  });
  expect(planAddToRig(project, "b", ["y"], true).path).toBe("rigup.local.toml");
  expect(() => planAddToRig(project, "b", ["y"])).toThrow("Add --local");
  expect(() => planAddToRig(project, "a", ["y"], true)).toThrow("--extends a --local");
  expect(rigsNaming(project, "x")).toEqual([
    { name: "a", file: "rigup.toml" },
    { name: "b", file: "rigup.local.toml" },
  ]);
});

it("tracks files without staging them, and reports what git refuses", () => {
  const project = scratch({ ".gitignore": "secret\n" });
  expect(trackFiles(project, [".gitignore"])).toEqual({ status: "no-repository" });
  commitAll(project);
  writeFiles(project, { "riglets/[a]/x": "1", "riglets/a/x": "1", secret: "1" });
  expect(trackFiles(project, ["riglets/[a]", "absent"])).toEqual({ status: "tracked" });
  expect(git(project, "ls-files", "riglets")).toBe("riglets/[a]/x");
  expect(git(project, "diff", "--cached", "--name-only")).toBe("");
  expect(trackFiles(project, ["secret"])).toEqual({ status: "failed", reason: expect.stringContaining("ignored") });
});

it("breaks a list that grows too long for its line", () => {
  const names = Array.from({ length: 30 }, (_, index) => `riglet-${index}`);
  const lines = added("[rigs.a]\n", names).split("\n");
  expect(lines).toHaveLength(7);
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(100);
});
