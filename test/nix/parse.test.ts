import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { NixSyntaxError } from "../../src/nix/lexer.js";
import { parseNix } from "../../src/nix/parse.js";
import { positionOf, textOf } from "../../src/nix/source.js";
import { staticFaults } from "../../src/nix/static-faults.js";
import { descendantsOf } from "../../src/nix/syntax.js";
import { hasNix } from "../support/nix.js";
import { nixReading, printNix } from "./print.js";

const parse = (text) => parseNix({ path: "/test.nix", text });

function errorOf(text) {
  try {
    parse(text);
  } catch (error) {
    if (error instanceof NixSyntaxError) return error;
    throw error;
  }
}

const accepts = (text) => !errorOf(text) && staticFaults(parse(text).root).length === 0;

const VALID = [
  "{ a, }: a",
  "{ a ? 1, ... }@b: b",
  "b@{ }: b",
  "x:x",
  "a: a/b",
  "a: a / a -1 - -2",
  "a: !a ? b || a && a -> a -> a",
  "a: - a a.b or a ++ a // a == a",
  "a: !a + a * a",
  "a: a ? b ? c",
  "a: a.or.b or 1",
  "a: [ a.b or 1 (-1) .5 1.e3 ./a <b/c> ~/d ]",
  "a: ./x/${a}.nix",
  "a: b/${a}${a}/c",
  "let { body = 1; }",
  "let or = 1; in map or",
  "let in 1",
  'a: { "b".${a}.${"c"} = 1; inherit a; inherit (a) "d" or; inherit; }',
  "{ a = { b = 1; }; a.c = 2; a = { d = 3; }; }",
  "rec { a = b; b = 1; }",
  "with { }; anything",
  "assert true; if true then 1 else x: x",
  '"$${a} $ \\${b} \\q $"',
  '"a\r\nb"',
  "''\n  a\n    ${\"b\"}\n\n  ''${c} ''' ''\\n $${d} '$ $''",
  "''  \n\t a\n  ''",
  "/* a */ 1 # b",
  "/**/1",
  "a: a//a",
  "__curPos",
];

const INVALID = [
  "",
  "{ a = 1 }",
  "{ a, ..., b }: a",
  "{ a, a }: a",
  "a@{ a }: a",
  "{ a = 1; a = 2; }",
  "{ a.b = 1; a = { b = 2; }; }",
  "{ a = 1; a.b = 2; }",
  "a: { inherit a; a.b = 1; }",
  "a: let ${a} = 1; in 1",
  "a: { inherit ${a}; }",
  "{ a = b; b = 1; }",
  "let inherit a; in a",
  "1 < 2 < 3",
  "1 == 2 != 3",
  "[ -1 ]",
  "[ 1, 2 ]",
  "[ x: x ]",
  "./a/",
  "1 + if true then 1 else 2",
  '"a',
  "''a",
  '"${}"',
  "/* a",
  "/*/",
  "9223372036854775808",
  "\ufeff1",
  "1\u00a0",
  "'a'",
];

it.each(VALID)("accepts %j", (text) => expect(accepts(text)).toBe(true));
it.each(INVALID)("refuses %j", (text) => expect(accepts(text)).toBe(false));

it("gives ranges and comments", () => {
  const { root, comments } = parse('# top\n{ a.b = [ "x" ]; /* c */ }');
  expect(comments.map(textOf)).toEqual(["# top", "/* c */"]);
  expect(descendantsOf(root).map(textOf)).toEqual(['{ a.b = [ "x" ]; /* c */ }', '[ "x" ]', '"x"']);
  expect(positionOf(descendantsOf(root)[2])).toEqual({ line: 2, column: 11 });
});

it("points at the value that lacks its semicolon", () => {
  const error = errorOf("{\n  a = x: [ 1 ] ++ f 2\n  b.c = 3;\n}");
  expect([error.detail, positionOf(error.at)]).toEqual(["missing-semicolon", { line: 2, column: 21 }]);
});

it("stops at deep nesting, and takes long chains", () => {
  for (const opener of ["(", "[", "{a=", "x: ", "!", '"${', "a++"])
    expect(errorOf(opener.repeat(50_000)).detail).toBe("too-deep");
  expect(accepts(`a: a${".b".repeat(100_000)}${" + a".repeat(50_000)}`)).toBe(true);
});

const WORDS =
  `a b or let in with rec if then else assert inherit { } [ ] ( ) ; = : , . ... ? @ " '' \${ \\ $ ' 1 .5 ./p / // + ++ - * ! < == -> && # /* */`.split(
    " ",
  );
const soup = (maxLength) =>
  fc
    .array(fc.tuple(fc.constantFrom(...WORDS), fc.constantFrom("", " ", " ", "\n")), { maxLength })
    .map((words) => words.flat().join(""));

it("answers any text with a tree or a syntax error", () => {
  const text = fc.oneof(soup(30), fc.string({ unit: "binary" }));
  fc.assert(
    fc.property(text, (code) => typeof accepts(code) === "boolean"),
    { seed: 1, numRuns: 5000 },
  );
});

describe.skipIf(!hasNix)("beside nix-instantiate --parse", () => {
  const agree = (text) => {
    const ours = accepts(text) ? nixReading(printNix(parse(text).root)) : undefined;
    expect([text, ours, accepts(text)]).toEqual([text, nixReading(text), nixReading(text) !== undefined]);
  };

  it("gives the same verdict and tree for the cases above", () => {
    for (const text of [...VALID, ...INVALID]) agree(text);
  });

  it("gives the same tree for random texts that parse", () => {
    const texts = fc.sample(soup(7), { seed: 2, numRuns: 6000 }).map((text) => `a: b: ${text}`);
    const parsing = [...new Set(texts.filter(accepts))].sort((a, b) => b.length - a.length).slice(0, 40);
    expect(parsing).toHaveLength(40);
    for (const text of parsing) agree(text);
  });
});
