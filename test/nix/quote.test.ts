import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { escapeNixIndented, nixAttr, nixComment, nixPath, nixString, shellWord } from "../../src/nix/quote.js";
import { hasNix, nixEval } from "../support/nix.js";

const pieces = fc.constantFrom(
  "$",
  "{",
  "}",
  "'",
  "''",
  '"',
  "\\",
  "\n",
  "\r",
  "\t",
  " ",
  "#",
  "a",
  "é",
  "漢",
  "😀",
  "${",
  "`",
);
const texts = fc.sample(fc.string({ unit: pieces, maxLength: 12 }), { seed: 1, numRuns: 3000 });

describe.skipIf(!hasNix)("real Nix reads back", () => {
  it("strings", () => {
    expect(nixEval(`[ ${texts.map(nixString).join("\n")} ]`)).toEqual(texts);
  });

  it("the inside of indented strings, before the closing quotes and before an interpolation", () => {
    const lines = texts.map((text) => text.replaceAll("\n", ""));
    const both = lines.map((line) => `''x${escapeNixIndented(line)}\${"|"}${escapeNixIndented(line)}''`);
    expect(nixEval(`[ ${both.join("\n")} ]`)).toEqual(lines.map((line) => `x${line}|${line}`));
  });

  it("attribute names", () => {
    const names = [...texts, "let", "or", "3d", "a.b", "a-b"];
    expect(nixEval(`[ ${names.map((name) => `(builtins.attrNames { ${nixAttr(name)} = 1; })`).join("\n")} ]`)).toEqual(
      names.map((name) => [name]),
    );
  });

  it("paths", () => {
    const paths = ["a", "a b/c", "é.md", "x/${y}"];
    const found = nixEval(`map toString [ ./. ${paths.map(nixPath).join(" ")} ]`);
    expect(found.slice(1)).toEqual(paths.map((path) => `${found[0]}/${path}`));
  });

  it("nothing from a comment", () => {
    expect(nixEval(`[\n${texts.map((text) => `# ${nixComment(text)}\n`).join("")}]`)).toEqual([]);
  });
});

it("a shell reads back a word", () => {
  const output = execFileSync("bash", { input: `printf '%s\\0' ${texts.map(shellWord).join(" ")}`, encoding: "utf8" });
  expect(output.split("\0").slice(0, -1)).toEqual(texts);
});
