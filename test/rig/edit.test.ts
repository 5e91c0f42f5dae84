import { describe, expect, it } from "vitest";
import { addToRig, createRig, getConfig, listConfig, removeFromRig, setConfig, unsetConfig } from "../../src/index.js";
import { withInput } from "../../src/rig/edit/flake-input.js";
import { riglet } from "../support/cli.js";
import { hasNix, nixEval } from "../support/nix.js";
import { read, scratch, snapshot } from "../support/scratch.js";
import { rigletText } from "./projects.js";

const OPTIONS = `options.notes = with lib; {
    title = mkOption { type = types.str; default = "Notes"; description = "The heading"; };
    depth = mkOption { type = types.int; default = 1; };
    ratio = mkOption { type = types.float; default = 0.5; };
    draft = mkEnableOption "drafts";
    style = mkOption { type = types.enum [ "plain" "fancy" "2" ]; default = "plain"; };
    tags = mkOption { type = types.listOf types.str; default = [ ]; };
  };`;

const BASE = '[rigs.a]\nriglets.self = ["notes"]\n';

function project(toml = BASE) {
  return scratch({
    "flake.nix": '{\n  inputs.rigup.url = "path:/rigup";\n  outputs = inputs: inputs.rigup { inherit inputs; };\n}\n',
    "rigup.toml": toml,
    "riglets/notes.nix": rigletText("notes", { module: OPTIONS }),
    "riglets/other.nix": rigletText("other"),
  });
}

describe("config set", () => {
  it.each([
    ["notes.title", "true", '"true"'],
    ["notes.title", "1.10", '"1.10"'],
    ["notes.title", "2024-01-01", '"2024-01-01"'],
    ["notes.title", "5 # five", '"5 # five"'],
    ["notes.title", 'a"\n[rigs.b]', '"a\\"\\n[rigs.b]"'],
    ["notes.depth", "-3", "-3"],
    ["notes.ratio", "2", "2.0"],
    ["notes.draft", "true", "true"],
    ["notes.style", "2", '"2"'],
    ["notes.tags", "['x', 'y']", '["x", "y"]'],
    ['mcpServers."my server".url', "https://example.org", '"https://example.org"'],
  ])("writes %s %j by its type", async (option, text, written) => {
    const folder = project();
    expect((await setConfig(folder, "a", option, text)).warnings).toEqual([]);
    expect(read(folder, "rigup.toml")).toBe(`${BASE}config.${option} = ${written}\n`);
  });

  it.each([
    ["notes.depth", "deep", /whole number/],
    ["notes.depth", "1.5", /whole number/],
    ["notes.draft", "yes", /true or false/],
    ["notes.style", "fancyy", /Did you mean "fancy"/],
    ["notes.tags", "[1]", /string/],
    ["notes.tags", "[x]", /not a TOML list/],
    ["notes.titel", "x", /Did you mean "title"/],
    ["notes", "x", /must be a set/],
    ["nothing.here", "x", /not an option/],
    ["a b", "x", /not the name of an option/],
    ["riglets.other.meta.status", "stable", /no riglet `other`/],
    ["riglets.notes.meta.intent", "toolbox", /already has another value.*--override/],
    ["riglets.notes.meta.mainDocFile", "GUIDE.md", /docs have no GUIDE.md/],
  ])("refuses %s %j", async (option, text, message) => {
    const folder = project();
    await expect(setConfig(folder, "a", option, text)).rejects.toThrow(message);
    expect(read(folder, "rigup.toml")).toBe(BASE);
  });

  it("says what it could not check, and refuses what rigup's riglets are known not to have", async () => {
    const folder = project(`${BASE}riglets.rigup = "claude-code"\n`);
    expect((await setConfig(folder, "a", "models.default.modelId", "x")).warnings).toEqual([
      expect.stringMatching(/not checked.*rigup#models/),
    ]);
    await expect(setConfig(folder, "a", "coreutils.commands", "all")).rejects.toThrow("add `rigup#coreutils`");
    await expect(setConfig(folder, "a", "notes.colour", "red")).rejects.toThrow("the options here are");
    expect((await setConfig(folder, "a", "notes.colour", "red", { force: true })).warnings).toHaveLength(1);
  });

  it.each(["notes.title", "models.default.modelId"])("overrides an inherited %s only when asked", async (option) => {
    const parent = `${BASE}riglets.rigup = "models"\nconfig.${option} = "one"\n`;
    const folder = project(`${parent}[rigs.b]\nextends.self = "a"\n[rigs.c]\nextends.self = "b"\n`);
    await expect(setConfig(folder, "b", option, "two")).rejects.toThrow("--override");
    await setConfig(folder, "b", option, "two", { override: true });
    await setConfig(folder, "c", option, "three", { override: true });
    expect(["a", "b", "c"].map((rig) => getConfig(folder, rig, option))).toEqual(["one", "two", "three"]);
  });

  it("keeps the comments of the items of a list that stay", async () => {
    const list = (items) => `${BASE}config.notes.tags = [\n  "x", # why\n${items}]\n`;
    const folder = project(list('  "y",\n'));
    await setConfig(folder, "a", "notes.tags", '["x", "z"]');
    expect(read(folder, "rigup.toml")).toBe(list('  "z",\n'));
  });
});

it("config get and list give set and default values", () => {
  const folder = project(`${BASE}config.notes.depth = 4\n[rigs.b]\nextends.self = "a"\n`);
  expect([getConfig(folder, "b", "notes.depth"), getConfig(folder, "b", "notes.title")]).toEqual([4, "Notes"]);
  expect(() => getConfig(folder, "b", "notes.detph")).toThrow('Did you mean "notes.depth"?');
  expect(listConfig(folder, "b").options[0]).toEqual({
    name: "notes.depth",
    type: "a whole number",
    default: 1,
    value: 4,
    setBy: ["a"],
  });
});

it("config unset leaves no empty table, and names the rig that has an inherited value", async () => {
  const child = '\n[rigs.b]\nextends.self = "a"\n';
  const folder = project(`${BASE}\n[rigs.a.config.notes]\ndepth = 4\n${child}`);
  await expect(unsetConfig(folder, "b", "notes.depth")).rejects.toThrow('from "a"');
  await unsetConfig(folder, "a", "notes.depth");
  expect(read(folder, "rigup.toml")).toBe(BASE + child);
});

it.each([
  [["othre"], 'Did you mean "other"?'],
  [["coreutils"], "write rigup#coreutils"],
  [["rigup#claude-cod"], 'Did you mean "claude-code"?'],
  [["other", "skills#pdf"], "--input skills=URL"],
  [["rigup#pi", "rigup#cursor"], "one entrypoint"],
])("rig add refuses %j", async (riglets, message) => {
  const folder = project();
  await expect(addToRig(folder, "a", riglets)).rejects.toThrow(message);
  expect(read(folder, "rigup.toml")).toBe(BASE);
});

it("rig remove warns of the config that it strands, here and in rigs that extend this one", async () => {
  const folder = project(`${BASE}[rigs.b]\nextends.self = "a"\nconfig.notes.depth = 2\n`);
  await expect(removeFromRig(folder, "b", ["notes"])).rejects.toThrow('from the rig "a"');
  await expect(removeFromRig(folder, "a", ["other"])).rejects.toThrow("does not list other");
  expect((await removeFromRig(folder, "a", ["notes"])).warnings).toEqual([
    expect.stringMatching(/^rigup.toml:5: `notes` is not an option/),
  ]);
});

it("rig new writes to either file, and keeps their names apart", async () => {
  const folder = project();
  await createRig(folder, "b", { extends: ["a", "rigup#base"] });
  await createRig(folder, "mine", { local: true });
  expect(read(folder, "rigup.toml")).toBe(
    `${BASE}\n[rigs.b]\nextends.self = "a"\nextends.rigup = "base"\nriglets.self = []\n`,
  );
  expect(read(folder, "rigup.local.toml")).toBe("[rigs.mine]\nriglets.self = []\n");
  await expect(createRig(folder, "a", { local: true })).rejects.toThrow("already has a rig");
  await expect(createRig(folder, "c", { extends: ["mine"] })).rejects.toThrow("Add --local");
  await expect(createRig(folder, "c", { extends: ["c"] })).rejects.toThrow('no rig "c"');
});

it("the command line adds an input with its riglet, and a dry run writes nothing", async () => {
  const folder = project();
  const before = snapshot(folder);
  const args = ["rig", "add", "a", "skills#pdf", "--input", "skills=git+file:///skills?ref=main"];
  expect((await riglet(folder, [...args, "--dry-run"])).stdout).toContain('+riglets.skills = ["pdf"]');
  expect(snapshot(folder)).toEqual(before);
  expect((await riglet(folder, args)).stdout).toBe("~ flake.nix\n~ rigup.toml\n");
  expect(read(folder, "flake.nix")).toContain('\n  inputs.skills.url = "git+file:///skills?ref=main";\n');
  expect((await riglet(folder, ["config", "set", "a", "notes.depth", "-2"])).exitCode).toBe(0);
  expect((await riglet(folder, ["config", "get", "a", "notes.depth"])).stdout).toBe("-2\n");
});

describe("adding an input", () => {
  const add = (text, url = "path:/${x}") => withInput({ path: "/flake.nix", text }, { name: "new", url }, []);
  const line = 'new.url = "path:/\\${x}";';
  const cases = [
    [
      '{\n  inputs = {\n    a.url = "x"; # why\n  };\n  outputs = _: 1;\n}',
      `{\n  inputs = {\n    a.url = "x"; # why\n    ${line}\n  };\n  outputs = _: 1;\n}`,
    ],
    ["{ inputs = {}; outputs = all@{ self }: 1; }", `{ inputs = { ${line} }; outputs = all@{ new, self }: 1; }`],
    [
      "{\r\n\toutputs = _: 1;\r\n\tinputs.a = { };\r\n}",
      `{\r\n\toutputs = _: 1;\r\n\tinputs.a = { };\r\n\tinputs.${line}\r\n}`,
    ],
    [
      "{\n  outputs =\n    {\n      self,\n    }@all: 1;\n}",
      `{\n  inputs.${line}\n  outputs =\n    {\n      new,\n      self,\n    }@all: 1;\n}`,
    ],
  ];

  it.each(cases)("%j", (before, after) => {
    expect(add(before)).toBe(after);
    expect(add(after)).toBe(after);
    expect(() => add(after, "path:/elsewhere")).toThrow("another URL");
  });

  it.skipIf(!hasNix)("gives flakes that Nix reads", () => {
    const flakes = cases.map(([before]) => `(${add(before)})`).join(" ");
    const read = nixEval(`map (flake: [ flake.inputs.new.url (flake.outputs { self = 0; new = 0; }) ]) [ ${flakes} ]`);
    expect(read).toEqual(cases.map(() => ["path:/${x}", 1]));
  });
});
