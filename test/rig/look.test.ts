import { describe, expect, it } from "vitest";
import { inspectRig, rigManifest, showProject } from "../../src/index.js";
import { findOverlaps } from "../../src/rig/look/overlap.js";
import { riglet } from "../support/cli.js";
import { hasNix } from "../support/nix.js";
import { scratch } from "../support/scratch.js";
import { offlineNix, rigletText, SYSTEM } from "./projects.js";

const project = scratch({
  "rigup.toml": `[rigs.default]
riglets.self = ["lazy", "deep", "eager", "always", "hidden", "unsure"]
riglets.rigup = "claude-code"
config.riglets.eager.meta.disclosure = "eager"
config.riglets.coreutils.meta.status = "stable"

[rigs.plain]
riglets.self = "lazy"
config.riglets.lazy.meta.disclosure = "shallow-toc"`,
  "riglets/lazy.nix": rigletText("lazy", {
    riglet: "tools = [ pkgs.jq (lib.hiPrio (pkgs.python3.withPackages (ps: [ ps.pypdf ]))) ];",
    meta: 'whenToUse = [ "Extracting tables from PDF files" ];',
  }),
  "riglets/deep.nix": rigletText("deep", {
    meta: 'disclosure = "deep-toc"; whenToUse = [ "When you extract a table from a PDF" ];',
  }),
  "riglets/eager/default.nix": rigletText("eager", { riglet: "docs = ./.;" }),
  "riglets/eager/SKILL.md": "word ".repeat(800),
  "riglets/always/default.nix": rigletText("always", { riglet: "docs = ./.;", meta: "" }),
  "riglets/always/SKILL.md": "word ".repeat(400),
  "riglets/hidden.nix": rigletText("hidden", { meta: 'disclosure = "none";' }),
  "riglets/unsure.nix": rigletText("unsure", { meta: 'version = pkgs.jq.version; whenToUse = [ "Cooking" ];' }),
  "riglets/broken.nix": "_: {",
});

it("show tells what it knows from what it does not", async () => {
  const { riglets, rigs, notes } = await showProject(project);
  const named = (name) => riglets.find((one) => one.name === name);
  expect(named("lazy")).toMatchObject({
    unknown: [],
    invalid: false,
    tools: [{ name: "jq" }, { name: "python3", modules: ["pypdf"] }],
  });
  expect(named("unsure").unknown).toEqual(["version"]);
  expect(named("unsure").meta).not.toHaveProperty("version");
  expect(named("broken")).toMatchObject({ invalid: true, meta: {} });
  expect(rigs).toMatchObject([
    { name: "default", entrypoint: "rigup#claude-code", unseen: ["rigup#claude-code", "rigup#models"] },
    { name: "plain", entrypoint: null, riglets: ["lazy"], unseen: [] },
  ]);
  expect(notes.join()).toMatch(/Not seen without Nix: rigup#claude-code.*refuse broken/);
});

it("inspect applies the rig's config, and takes another project's folder without Nix", async () => {
  const { riglets } = await inspectRig(scratch(), `${project}#plain`);
  expect(riglets).toMatchObject([{ name: "lazy", meta: { disclosure: "shallow-toc" } }]);
  expect((await inspectRig(project)).riglets.map(({ name }) => name)).toEqual([
    "always",
    "deep",
    "eager",
    "hidden",
    "lazy",
    "unsure",
  ]);
});

it("show says where an import came from, and obeys no escape sequence in it", async () => {
  const cwd = scratch({
    "vendor/notes/SKILL.md": "---\nname: notes\ndescription: Keeps notes. Use when taking notes.\n---\n",
    "riglets/loud.nix": rigletText("loud").replace("About", "\x1b[2J"),
  });
  await riglet(cwd, ["import", "./vendor", "--all"]);
  const { stdout } = await riglet(cwd, ["show", "-dP"]);
  expect(stdout).toMatch(/from +vendor notes\n/);
  expect(stdout).toContain("\\u001b[2J loud");
});

it("manifest gives each riglet at its disclosure, largest first", async () => {
  const manifest = await rigManifest(project, "default");
  const [eager, always, ...others] = manifest.riglets;
  expect(eager).toMatchObject({ name: "eager", fullContent: "word ".repeat(800), partial: false });
  expect(eager).not.toHaveProperty("description");
  expect(always).toMatchObject({ name: "always", readAtStartUp: true });
  expect([Math.floor(eager.tokens / 250), Math.floor(always.tokens / 250)]).toEqual([4, 2]);
  expect(others).toMatchObject([
    { name: "deep", tableOfContents: "Line 1: # Title\nLine 2: ## Part\nLine 3: ### Detail\n" },
    { name: "lazy", tableOfContents: undefined, warning: "experimental" },
    { name: "unsure", partial: true },
  ]);
  expect(manifest).toMatchObject({ undisclosed: ["hidden"], overlaps: [{ riglets: ["deep", "lazy"] }] });
  expect((await rigManifest(project, "plain")).riglets[0].tableOfContents).toBe("Line 1: # Title\nLine 2: ## Part\n");
  expect((await riglet(project, ["manifest", "--brief"])).stdout).toMatch(
    /^Rig default: at least \d+ tokens.*eager.*deep and lazy/s,
  );
});

it("wording that a whole source shares is no overlap", () => {
  const riglets = Array.from({ length: 30 }, (_, index) => ({
    name: `r${index}`,
    whenToUse: [`Automating service${index % 29} tasks through the gateway`],
  }));
  expect(findOverlaps(riglets).map((overlap) => overlap.riglets)).toEqual([["r0", "r29"]]);
});

describe.skipIf(!hasNix)("asking Nix", () => {
  const env = offlineNix();
  const flake = scratch({
    "docs/SKILL.md": "# Guide\n",
    "flake.nix": `{ outputs = _:
      let
        meta.guide = { description = "A guide"; disclosure = "deep-toc"; mainDocFile = "SKILL.md"; whenToUse = [ "Lost" ]; commandNames = [ "rg" ]; };
      in {
        rigs."${SYSTEM}".default = {
          inherit meta;
          docAttrs.guide = ./docs;
          entrypoint.name = "agent";
          configOptions.guide.type = { type = "enum"; enumValues = [ "a" "b" ]; default = "a"; value = "b"; };
        };
        lib.listFlake = { flake, system, includeInputs }: {
          self = { riglets = { }; rigs.default = { riglets = meta; entrypoint = "agent"; }; };
        } // (if includeInputs then { other = { riglets = meta; rigs = { }; }; } else { });
      }; }`,
  });
  const json = async (cwd, ...args) => JSON.parse((await riglet(cwd, [...args, "--json"], { env })).stdout);

  it("show asks for a flake reference, and for the project's inputs", async () => {
    expect(await json(scratch(), "show", `path:${flake}`)).toMatchObject({
      readBy: "nix",
      riglets: [],
      rigs: [{ riglets: ["guide"] }],
    });
    expect((await json(flake, "show", "--with-inputs")).riglets).toMatchObject([
      { input: "other", name: "guide", tools: [{ name: "rg" }] },
    ]);
  });

  it("inspect and manifest ask for a rig", async () => {
    expect(await json(scratch(), "inspect", `path:${flake}`)).toMatchObject({
      entrypoint: "agent",
      options: [{ name: "guide.type", type: 'one of "a", "b"', value: "b" }],
    });
    expect((await json(flake, "manifest", "-i")).riglets).toMatchObject([{ tableOfContents: "Line 1: # Guide\n" }]);
    expect(await riglet(flake, ["inspect", ".#none", "-i"], { env })).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("could not evaluate"),
    });
  });
});
