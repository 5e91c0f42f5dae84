import fc from "fast-check";
import { expect, it } from "vitest";
import { mergeText } from "../../src/files/merge.js";
import { mergeNix } from "../../src/import/update/merge-nix.js";

const text = fc
  .array(fc.constantFrom("a\n", "b\n", "c\n", "\n", "d\r\n", "e"), { maxLength: 10 })
  .map((lines) => lines.join(""));

it("a side that alone changed, or an equal change, is the result", () => {
  fc.assert(
    fc.property(text, text, (base, side) => {
      for (const [mine, theirs] of [
        [side, base],
        [base, side],
        [side, side],
      ])
        expect(mergeText(base, mine, theirs)).toEqual({ text: side, conflicts: [] });
    }),
    { seed: 3, numRuns: 500 },
  );
});

it("edits of neighbouring lines merge, and of one line or place do not", () => {
  expect(mergeText("a\nb\n", "A\nb\n", "a\nB\n")).toEqual({ text: "A\nB\n", conflicts: [] });
  expect(mergeText("a\nb\n", "A\nb\n", "X\nb\n").conflicts).toHaveLength(1);
  expect(mergeText("a\n", "a\nmine\n", "a\ntheirs\n").conflicts).toHaveLength(1);
  expect(mergeText("a\nb\nc\n", "a\nB\nc\n", "").conflicts).toHaveLength(1);
});

const riglet = (head: string, first: string, last = "") =>
  `_:\n${head}{\n  config.riglets.a = {\n${first}    docs = ./skill;\n${last}  };\n}\n`;
const PKGS = "{ pkgs, ... }:\n";

it("both sides may add to one list", () => {
  const tools = (...names: string[]) =>
    riglet(
      PKGS,
      names.length === 1
        ? `    tools = [ pkgs.${names[0]} ];\n`
        : `    tools = [\n${names.map((name) => `      pkgs.${name}\n`).join("")}    ];\n`,
    );
  expect(mergeNix(tools("jq"), tools("jq", "mine"), tools("jq", "theirs"))).toEqual({
    text: tools("jq", "theirs", "mine"),
    conflicts: [],
  });
});

it("an argument that the user's edit needs stays when upstream drops it", () => {
  const [tools, own] = ["    tools = [ pkgs.jq ];\n", "    configFiles = pkgs.emptyDirectory;\n"];
  expect(mergeNix(riglet(PKGS, tools), riglet(PKGS, tools, own), riglet("", ""))).toEqual({
    text: riglet(PKGS, "", own),
    conflicts: [],
  });
});

it("a merge that Nix would refuse is a conflict", () => {
  const merged = mergeNix(
    riglet("", ""),
    riglet(PKGS, "", "    tools = [ pkgs.fd ];\n"),
    riglet(PKGS, "    tools = [ pkgs.jq ];\n"),
  );
  expect(merged.conflicts).toEqual([expect.stringContaining("tools")]);
});
