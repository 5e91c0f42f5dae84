// Seeded slips in a Nix file. They are drawn from its syntax alone, with no knowledge of the rules.
import { parseNix } from "../../src/nix/parse.js";
import { type Span, textOf } from "../../src/nix/source.js";
import { type Assignment, descendantsOf, type Expr, type Node } from "../../src/nix/syntax.js";

export type Random = () => number;

/** mulberry32 */
export function seeded(seed: number): Random {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export function pick<T>(random: Random, items: readonly T[]): T | undefined {
  return items[Math.floor(random() * items.length)];
}

export interface Mutation {
  readonly kind: string;
  readonly text: string;
  /** The change, for a reader. */
  readonly change: string;
}

const VALUES = [
  "42",
  '"text"',
  '""',
  "true",
  "null",
  "[ ]",
  '[ "a" ]',
  "[ 1 ]",
  "{ }",
  "{ a = 1; }",
  "./.",
  "./absent",
  "(x: x)",
  "pkgs.jq",
];
const WRAPPERS = [
  "[ (@) ]",
  "lib.mkDefault (@)",
  "lib.mkForce (@)",
  "lib.mkIf true (@)",
  "lib.mkIf false (@)",
  "lib.mkMerge [ (@) ]",
  "let it = @; in it",
  "(if true then @ else null)",
  '"${@}"',
  "{ value = @; }",
];

export function mutate(original: string, random: Random): Mutation | undefined {
  const source = { path: "/riglet.nix", text: original };
  const all = descendantsOf(parseNix(source).root);
  const of = <Kind extends Expr["kind"]>(...kinds: Kind[]) =>
    all.filter((expr): expr is Expr & Node<Kind> => kinds.includes(expr.kind as Kind));
  const assignments = of("attrs", "let").flatMap((set) =>
    set.bindings.filter((one): one is Assignment => one.kind === "assignment"),
  );
  const any = <T>(items: readonly T[]) => pick(random, items);
  const typo = (word: string) => {
    const index = any([...word.matchAll(/[a-z]/gi)])?.index ?? 0;
    const [before, letter, after] = [word.slice(0, index), word.charAt(index), word.slice(index + 1)];
    return (
      any([
        before + after,
        before + letter + letter + after,
        `${before}q${after}`,
        `${word.replace(/\w+/, "$&Other")}`,
      ]) ?? word
    );
  };
  const change = <T extends Span>(span: T | undefined, make: (text: string, span: T) => string) =>
    span && { span, to: make(textOf(span), span) };
  const marks = [...original.matchAll(/[;=:,{}[\]()"]|\.\.\./g)].map(({ 0: mark, index }) => ({
    source,
    start: index,
    end: index + mark.length,
  }));

  const kinds = {
    "drop a binding": () => change(any(assignments), () => ""),
    "repeat a binding": () => change(any(assignments), (text) => `${text} ${text}`),
    "misspell a key": () => change(any(assignments.flatMap((one) => one.path)), typo),
    "misspell a variable": () => change(any(of("variable")), typo),
    "misspell an attribute": () => change(any(of("select").flatMap((one) => one.path)), typo),
    "misspell a string": () => change(any(of("string").filter((one) => one.end - one.start < 14)), typo),
    "misspell a path": () => change(any(of("path")), typo),
    "replace a value": () => change(any(assignments)?.value, () => any(VALUES) ?? ""),
    "replace an item": () => change(any(of("list").flatMap((list) => list.items)), () => any(VALUES) ?? ""),
    "wrap a value": () => change(any(assignments)?.value, (text) => (any(WRAPPERS) ?? "").replace("@", () => text)),
    "unwrap a list": () => change(any(of("list")), (text, list) => (list.items[0] ? textOf(list.items[0]) : text)),
    "unwrap a set": () =>
      change(any(assignments.filter((one) => one.value.kind === "attrs")), (_, one) => textOf(one.value).slice(1, -1)),
    "shorten a name": () =>
      change(any(assignments.filter((one) => one.path.length > 1)), (text) => text.replace(/^[^.]*\./, "")),
    "drop an argument": () => change(any(of("apply")), (_, call) => textOf(call.callee)),
    "drop a function": () => change(any(of("apply")), (_, call) => textOf(call.argument)),
    "drop a parameter": () =>
      change(any(of("lambda")), (text, { formals, body }) => {
        const name = any(formals?.entries ?? [])?.name;
        return name ? text.replace(`${name},`, "") : textOf(body);
      }),
    "drop a mark": () => change(any(marks), () => ""),
  };
  const [kind, make] = any(Object.entries(kinds)) ?? [];
  const made = make?.();
  if (!kind || !made || made.to === textOf(made.span)) return undefined;
  const short = (text: string) => text.replace(/\s+/g, " ").slice(0, 70);
  const line = original.slice(0, made.span.start).split("\n").length;
  const text = original.slice(0, made.span.start) + made.to + original.slice(made.span.end);
  return { kind, text, change: `line ${line}: ${short(textOf(made.span))} => ${short(made.to)}` };
}
