import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dataFromValue } from "../../src/nix/data.js";
import { Evaluator } from "../../src/nix/evaluate.js";
import { nixpkgsLib } from "../../src/nix/library.js";
import { LIB_NAMES, TYPE_NAMES } from "../../src/nix/library-names.js";
import { Sources } from "../../src/nix/sources.js";
import { external, Thunk } from "../../src/nix/value.js";
import { neededFaults } from "../../src/riglet/needed-faults.js";
import { hasNix, nixEval } from "../support/nix.js";
import { scratch } from "../support/scratch.js";

const folder = scratch({
  "near.nix": "x: { y = x; }",
  "dir/default.nix": "3",
  "note.txt": "text\n",
  "a.json": '{"a":[1,null]}',
});

/** `lib` is nixpkgs' and `u` is unknown. */
function run(code) {
  const path = `${folder}/test.nix`;
  const evaluator = new Evaluator(new Sources(new Map([[path, `lib: u: ${code}`]])), 20_000);
  const file = evaluator.importFile(path);
  const value = [nixpkgsLib(), external(["u"])].reduce(
    (callee, arg) => evaluator.apply(callee, Thunk.of(arg), file.at),
    file,
  );
  const faults = neededFaults(evaluator, [value]);
  return { data: dataFromValue(value), certain: faults.filter((one) => !one.doubtful).map((one) => one.code), faults };
}

const PLAIN = [
  ["let a = b + 1; b = 2; in a * 3 / 2", 4],
  ["rec { a = b; b = 1; c.d = a; }", { a: 1, b: 1, c: { d: 1 } }],
  ["let a = 1; in with { a = 2; b = 3; }; with { b = 4; }; [ a b ]", [1, 4]],
  ["let a = 1; s.b = 2; in { inherit a; inherit (s) b; } // { b = 3; }", { a: 1, b: 3 }],
  ['let n = "x"; in { ${n}."${n}y" = 1; ${null} = 2; }', { x: { xy: 1 } }],
  ["({ a, b ? a + 1, ... }@all: [ a b (all ? b) ]) { a = 1; c = 2; }", [1, 2, false]],
  ["[ ({ }.a.b or 1) ({ a = 1; }.a.b or 2) ] ++ [ (-1) ]", [1, 2, -1]],
  ["''\n  a\n    ${\"b\"}\n  ''$c\n''", "a\n  b\n$c\n"],
  ["[ ([ 1 { a = 2; } ] == [ 1 { a = 2.0; } ]) (null == false) (false -> 1) (true || 1) ]", [true, false, true, true]],
  ["{ __functor = self: x: self.n + x; n = 1; } 2", 3],
  ['"${{ __toString = _: "s"; }}${toString [ 1 true null "a" ]}"', "s1 1  a"],
  ["[ ((import ./near.nix) 1) (import ./dir) (builtins.readFile ./note.txt) ]", [{ y: 1 }, 3, "text\n"]],
  [
    '[ (builtins.pathExists (./. + "/dir")) (baseNameOf ./${"dir"}/x) (builtins.readDir ./dir) ]',
    [true, "x", { "default.nix": "regular" }],
  ],
  [
    'with builtins; [ (attrNames { b = 1; a = 2; }) (listToAttrs [ { name = "a"; value = 1; } { name = "a"; value = 2; } ]) ]',
    [["a", "b"], { a: 1 }],
  ],
  ['builtins.replaceStrings [ "ab" "a" ] [ "1" "2" ] "aabca"', "21c2"],
  ["with builtins; foldl' (a: b: a + b) 0 (filter (x: x > 1) (concatMap (x: [ x x ]) [ 1 2 ]))", 4],
  ['let unused = throw "no"; in { a = 1; b = unused; }.a', 1],
];

const WITH_LIB = [
  [
    'with lib; [ (optional true 1) (optionals false 1) (optionalString true "a") (optionalAttrs false 1) ]',
    [[1], [], "a", {}],
  ],
  ['lib.concatMapStringsSep "," lib.toUpper (lib.splitString " " "a b")', "A,B"],
  ["lib.recursiveUpdate { a.b = 1; c = 1; } { a.d = 2; c.e = 3; }", { a: { b: 1, d: 2 }, c: { e: 3 } }],
  ['lib.attrsets.genAttrs [ "a" ] (n: lib.flatten [ n [ [ 1 ] ] ])', { a: ["a", 1] }],
  ['lib.mapAttrs\' (n: v: lib.nameValuePair "${n}x" v) (lib.filterAttrs (_: v: v > 1) { a = 1; b = 2; })', { bx: 2 }],
  [
    '[ (lib.importJSON ./a.json) (lib.fileContents ./note.txt) (lib.removeSuffix ".md" "a.md") ]',
    [{ a: [1, null] }, "text", "a"],
  ],
  [
    "lib.mkIf true (lib.mkDefault 1)",
    { _type: "if", condition: true, content: { _type: "override", priority: 1000, content: 1 } },
  ],
];

const FAILING = [
  ["{ a = 1; }.b", "missing-attribute"],
  ['"${[ ]}"', "evaluation"],
  ["1 2", "evaluation"],
  ["[ ] ++ 1", "evaluation"],
  ["if 1 then 2 else 3", "evaluation"],
  ["({ a }: a) { a = 1; b = 2; }", "evaluation"],
  ["let a = a; in a", "evaluation"],
  ["assert false; 1", "evaluation"],
  ["with { }; a", "undefined-variable"],
  ['"${./absent}"', "missing-path"],
  ["builtins.readFile ./dir", "wrong-path-kind"],
  ['let n = "a"; in { a = 1; ${n} = 2; }', "duplicate-attribute"],
];

it.each([...PLAIN, ...WITH_LIB])("computes %j", (code, data) => expect(run(code)).toMatchObject({ data, faults: [] }));

it.each(FAILING)("finds the fault in %j", (code, fault) => expect(run(code).certain).toEqual([fault]));

it.each([
  "if u then 1 2 else { }.a",
  "u.a.b (1 2)",
  "with u; anything",
  "with { a = 1; }; with u; a.b",
  "({ a = 1; } // u).a.b",
  "{ ${u} = 1; }.a",
  "u.a or ({ }.b)",
  "u && 1 2",
  'lib.optionalString u "${{ }}"',
  "lib.aFunctionOfNextYear 1",
  "let f = n: f (n + 1); in f 0",
  'let f = s: f "${s}${s}"; g = s: n: if n == 0 then s else g (s + s) (n - 1); in g "a" 100',
  "let f = l: n: if n == 0 then l else f (l ++ l) (n - 1); in f [ 1 ] 100",
  "let a = { b = a; }; in a == a",
  "let f = n: [ (f 1) (f 2) ]; in lib.flatten (f 0)",
])("leaves %j unknown, and without a certain fault", (code) => {
  expect(run(code)).toMatchObject({ data: undefined, certain: [] });
});

const { expr } = fc.letrec((tie) => {
  const shapes = (...templates) =>
    fc
      .tuple(fc.constantFrom(...templates), tie("expr"), tie("expr"), tie("expr"))
      .map(([template, ...parts]) => `(${template.replace(/@/g, () => parts.pop())})`);
  const atoms = fc.constantFrom(..."x 0 1 true false null [] {} [1] {a=1;}".split(" "), '"a"', '""');
  return {
    expr: fc.oneof(
      { depthSize: "small", maxDepth: 4 },
      atoms,
      shapes(
        "@ + @",
        "@ ++ @",
        "@ // @",
        "@ == @",
        "@ && @",
        "@ || @",
        "! @",
        "@ @",
        "@ ? a",
        "{ a = @; }.a",
        "(@).a or @",
        "[ @ @ ]",
      ),
      shapes(
        "if @ then @ else @",
        "let x = @; in @",
        "(x: @) @",
        "rec { a = @; x = @; }",
        "with @; @",
        '"${@}"',
        "toString @",
        "map (x: @) @",
      ),
    ),
  };
});

it("ends on any expression, with any library function", () => {
  const names = fc.constantFrom(...LIB_NAMES.trim().split(/\s+/));
  const call = fc.tuple(names, expr, expr, expr).map(([name, ...args]) => `lib.${name} ${args.join(" ")}`);
  const ends = (code) => run(`let x = u; in ${code}`).faults.every((fault) => fault.message !== "");
  fc.assert(fc.property(fc.oneof(expr, call), ends), { seed: 3, numRuns: 3000 });
});

describe.skipIf(!hasNix)("beside Nix", () => {
  const nix = (code) => nixEval(code.replace(/(?<![\w"])\.\/(?=[\w$.])/g, `${folder}/`));

  it("has the same values and failures", () => {
    expect(nix(`[ ${PLAIN.map(([code]) => `(${code})`).join(" ")} ]`)).toEqual(PLAIN.map(([, data]) => data));
    for (const [code] of FAILING) expect(() => nix(code), code).toThrow();
  });

  it("agrees on random expressions", () => {
    const runs = fc
      .sample(expr, { seed: 4, numRuns: 1500 })
      .map((code) => `let x = 2; in ${code}`)
      .map((code) => ({ code, ...run(code) }));
    const known = runs.filter(({ data, faults }) => data !== undefined && faults.length === 0);
    expect(known.length).toBeGreaterThan(300);
    expect(nix(`[ ${known.map(({ code }) => `(${code})`).join(" ")} ]`)).toEqual(known.map(({ data }) => data));
    for (const { code } of runs.filter(({ certain }) => certain.length > 0).slice(0, 60))
      expect(() => nix(code), code).toThrow();
  });

  it.skipIf(!process.env.NIXPKGS_LIB)("has nixpkgs' names and functions", () => {
    const withLib = (code) => nix(`let lib = import ${process.env.NIXPKGS_LIB}/lib; in ${code}`);
    expect(withLib("map builtins.attrNames [ lib lib.types ]")).toEqual(
      [LIB_NAMES, TYPE_NAMES].map((names) => names.trim().split(/\s+/)),
    );
    for (const [code, data] of WITH_LIB) expect(withLib(code)).toEqual(data);
  });
});
