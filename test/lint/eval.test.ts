import { describe, expect, it } from "vitest";
import { exampleFiles } from "../../src/lint/example.js";
import { shortenNixError } from "../../src/lint/nix-error.js";
import { nixEval } from "../../src/lint/rules/nix-eval.js";
import { riglet } from "../support/cli.js";
import { commitAll } from "../support/git.js";
import { hasNix, NIX_ENV } from "../support/nix.js";
import { scratch, writeFiles } from "../support/scratch.js";

// Stand-ins with as much of nixpkgs and rigup as the expression reads.
const nixpkgs = scratch({ "default.nix": '_: { jq = { drvPath = "jq"; }; }' });
const rigup = scratch({
  "flake.nix": `{ outputs = _: { lib.buildRig = { pkgs, modules, name }:
    let riglet = ((builtins.head modules) { inherit pkgs; config = { }; lib = { }; riglib = { }; }).config.riglets.\${name};
    in { inherit (riglet) meta; promptCommands = { }; denyRules = { }; mcpServers = { };
         toolRoot.drvPath = map (tool: tool.drvPath) (riglet.tools or [ ]); docRoot.drvPath = ""; configRoot.drvPath = ""; }; }; }`,
});
const FLAKE = `{
  inputs.rigup.url = "path:${rigup}";
  inputs.nixpkgs = { url = "path:${nixpkgs}"; flake = false; };
  outputs = { self, ... }: { riglets = builtins.mapAttrs (name: _: import (./riglets + "/\${name}") self) (builtins.readDir ./riglets); };
}`;

async function evaluate(example, more = {}, env = NIX_ENV) {
  const cwd = scratch({ "flake.nix": FLAKE, ...exampleFiles(example), ...more });
  commitAll(cwd);
  const { stdout, exitCode } = await riglet(cwd, ["lint", "--eval", "--json"], {
    env: { ...env, XDG_CACHE_HOME: scratch() },
  });
  return { exitCode, ...JSON.parse(stdout) };
}

describe.skipIf(!hasNix)("with Nix", () => {
  it("reaches a project outside git whose path has a space and an accent", async () => {
    const cwd = `${scratch()}/mon café`;
    writeFiles(cwd, { "flake.nix": FLAKE, ...exampleFiles(nixEval.examples.bad) });
    const { stdout } = await riglet(cwd, ["lint", "--eval", "--json"], {
      env: { ...NIX_ENV, XDG_CACHE_HOME: scratch() },
    });
    expect(JSON.parse(stdout)).toMatchObject({ notDone: [], diagnostics: [{ rule: "nix-eval" }] });
  });

  it("reports each riglet that Nix refuses, at its place", async () => {
    const other =
      '_: { pkgs, ... }: { config.riglets.other = { tools = [ pkgs.absent ]; meta = { description = "a"; intent = "base"; disclosure = "none"; }; }; }';
    expect((await evaluate(nixEval.examples.bad, { "riglets/other/default.nix": other })).diagnostics).toMatchObject([
      {
        rule: "nix-eval",
        file: "riglets/notes/default.nix",
        line: 6,
        message: expect.stringContaining("attribute 'no-such-package' missing"),
      },
      { rule: "nix-eval", file: "riglets/other/default.nix", message: expect.stringContaining("'absent'") },
    ]);
  });

  it("accepts the good example", async () => {
    expect(await evaluate(nixEval.examples.good)).toMatchObject({ exitCode: 0, diagnostics: [], notDone: [] });
  });

  it("says when the flake itself fails", async () => {
    const result = await evaluate({}, { "flake.nix": '{ outputs = _: throw "no outputs"; }' });
    expect(result).toMatchObject({
      exitCode: 1,
      notDone: [expect.stringContaining("Nix cannot load the flake: no outputs")],
    });
  });
});

it("says so without Nix, and still reports the rest", async () => {
  const result = await evaluate({ meta: "status = 1;" }, {}, { PATH: scratch() });
  expect(result).toMatchObject({
    diagnostics: [{ rule: "wrong-type" }],
    notDone: [expect.stringContaining("`nix` is not on PATH")],
  });
});

it("shortens a trace that ends in its cause, as newer Nix prints it", () => {
  const output = `error:
       … while calling the 'deepSeq' builtin
         at «string»:9:3:
       … while evaluating the attribute 'tools'
         at /nix/store/${"a".repeat(32)}-source/riglets/a.nix:4:5:
            4|     tools = [ pkgs.jqq ];

       \x1b[31merror:\x1b[0m attribute 'jqq' missing
       at /nix/store/${"a".repeat(32)}-source/riglets/a.nix:4:15:
            4|     tools = [ pkgs.jqq ];
       Did you mean jq?`;
  const { message, places } = shortenNixError(output);
  expect([message, places.map(({ column }) => column)]).toEqual([
    "attribute 'jqq' missing Did you mean jq?",
    [15, 5, 3],
  ]);
});
