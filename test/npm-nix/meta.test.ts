import { describe, expect, it } from "vitest";
import { readAsset } from "../../src/files/assets.js";
import { licenceNames } from "../../src/npm-nix/licence.js";
import { parseManifest } from "../../src/npm-nix/manifest.js";
import { aboutPackage } from "../../src/npm-nix/meta.js";
import { mainProgramOf, nodePackageFor, runnerOf } from "../../src/npm-nix/runtime.js";
import { hasNix, nixEval } from "../support/nix.js";

const manifest = (fields) => parseManifest(JSON.stringify(fields), "package.json");

function withWarnings(call) {
  const warnings = [];
  return [call((message) => warnings.push(message)), warnings.join()];
}

describe("a licence", () => {
  it.each([
    ["MIT", ["mit"], /^$/],
    ["mit", ["mit"], /^$/],
    ["Apache License, Version 2.0", ["asl20"], /^$/],
    ["(mit or Apache-2.0)", ["mit", "asl20"], /^$/],
    ["GPL-3.0", ["gpl3Only"], /^$/],
    ["GPL-2.0+ AND ISC", ["gpl2Plus", "isc"], /^$/],
    ["BUSL-1.1 OR MIT", ["mit"], /^$/],
    ["BUSL-1.1 AND MIT", ["bsl11", "mit"], /unfree.*allowUnfree/],
    ["UNLICENSED", ["unfree"], /unfree.*allowUnfree/],
    ["Unlicense", ["unlicense"], /^$/],
    ["SEE LICENSE IN README.md", ["unfree"], /unfree/],
    ["BSD", [], /has no name in lib.licenses/],
    [undefined, [], /states no licence/],
  ])("%s is %j", (text, names, warning) => {
    expect(withWarnings((warn) => licenceNames(text, "x", warn))).toEqual([names, expect.stringMatching(warning)]);
  });

  it.skipIf(!hasNix || !process.env.NIXPKGS_LIB)("has the name and freedom that nixpkgs.lib gives it", () => {
    const rows = readAsset("data/licenses.tsv").trim().split("\n").slice(1);
    const names = rows.map((row) => `"${row.split("\t")[1]}"`).join(" ");
    const expected = nixEval(`let all = (import "${process.env.NIXPKGS_LIB}/lib").licenses; in
      map (name: with all.\${name}; "\${spdxId}\\t\${name}\\t\${if free then "free" else "unfree"}") [ ${names} ]`);
    expect(rows).toEqual(expected);
    for (const [id, name] of rows.map((row) => row.split("\t")))
      expect(licenceNames(id, "x", () => {})).toEqual([name]);
  });
});

it.each([
  ["acme/tool", "https://github.com/acme/tool", "https://github.com/acme/tool/releases"],
  [
    { url: "git+https://me:secret@github.com/acme/tool.git" },
    "https://github.com/acme/tool",
    "https://github.com/acme/tool/releases",
  ],
  [
    "git@gitlab.com:acme/group/tool.git",
    "https://gitlab.com/acme/group/tool",
    "https://gitlab.com/acme/group/tool/-/releases",
  ],
  ["git://example.org/tool", "https://example.org/tool", undefined],
  ["../here", undefined, undefined],
  [42, undefined, undefined],
])("the repository %j gives a homepage and a changelog", (repository, homepage, changelog) => {
  expect(aboutPackage(manifest({ repository }), "x", undefined, () => {})).toMatchObject({ homepage, changelog });
});

it.each([
  [undefined, "nodejs", /^$/],
  [">=18", "nodejs", /^$/],
  ["^20.11 || ^22.12", "nodejs_22", /^$/],
  [">=24", "nodejs_24", /^$/],
  ["20.x", "nodejs_20", /Not every release/],
  ["<12", "nodejs", /no Node of nixpkgs meets/],
])("engines.node %s takes %s", (range, attribute, warning) => {
  expect(withWarnings((warn) => nodePackageFor(range, warn))).toEqual([attribute, expect.stringMatching(warning)]);
});

it.each([
  ["#!/usr/local/bin/node --harmony", {}, { kind: "node", flags: ["--harmony"] }],
  ["\ufeff#! /usr/bin/env -S A=b bun --smol\r\n", {}, { kind: "bun", flags: ["--smol"] }],
  ["#!/usr/bin/env bash", {}, { kind: "script", interpreter: "bash" }],
  ["", { bun: "1" }, { kind: "bun", flags: [] }],
  ["", { bun: "1", node: "20" }, { kind: "node", flags: [] }],
])("a bin that starts with %j runs as it asks", (start, engines, runner) => {
  expect(runnerOf("cli.js", Buffer.from(start), manifest({ engines }))).toEqual(runner);
});

it.each([
  ["@ast-grep/cli", ["sg", "ast-grep"], "ast-grep"],
  ["firebase-tools", ["other", "firebase"], "firebase"],
  ["typescript", ["tsc", "tsserver"], "tsc"],
])("the main program of %s is named like it", (name, bins, main) => {
  expect(mainProgramOf(name, bins)).toBe(main);
});
