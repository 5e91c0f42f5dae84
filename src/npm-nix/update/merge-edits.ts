import { mergeText } from "../../files/merge.js";
import { NixSyntaxError } from "../../nix/lexer.js";
import { parseNix } from "../../nix/parse.js";
import { type Span, textOf } from "../../nix/source.js";
import { descendantsOf, type Expr } from "../../nix/syntax.js";

export type Merged = { readonly text: string } | { readonly conflict: string };

/** A file cut into the values of its attributes, by their dotted names, and the text around them. */
interface Outline {
  readonly values: ReadonlyMap<string, Span>;
  readonly frame: string;
}

/** Carries what changed from `base` to `next` into the user's file. */
export function mergeEdits(base: string, mine: string, next: string): Merged {
  const byLine = mergeText(base, mine, next);
  if (byLine.conflicts.length === 0 && outlineOf(byLine.text)) return { text: byLine.text };
  const text = mergeByAttribute(base, mine, next);
  return text === undefined
    ? { conflict: byLine.conflicts[0] ?? "The merged file would not be valid Nix.\n" }
    : { text };
}

/** For a file whose lines no longer match: one that was reformatted, or has a comment after a value. */
function mergeByAttribute(base: string, mine: string, next: string): string | undefined {
  const [old, own, fresh] = [base, mine, next].map(outlineOf);
  if (!old || !own || !fresh || old.frame !== fresh.frame) return undefined;
  const edits: { at: Span; text: string }[] = [];
  for (const [name, value] of fresh.values) {
    const [before, at] = [old.values.get(name), own.values.get(name)];
    if (squeezed(before) === squeezed(value) || squeezed(at) === squeezed(value)) continue;
    if (at === undefined || squeezed(at) !== squeezed(before)) return undefined;
    edits.push({ at, text: textOf(value) });
  }
  return edits
    .sort((a, b) => b.at.start - a.at.start)
    .reduce((text, edit) => text.slice(0, edit.at.start) + edit.text + text.slice(edit.at.end), mine);
}

function squeezed(span: Span | undefined): string | undefined {
  return span && textOf(span).replace(/\s+/g, "");
}

/** Undefined when the text is not valid Nix. */
function outlineOf(text: string): Outline | undefined {
  let root: Expr;
  try {
    root = parseNix({ path: "/package.nix", text }).root;
  } catch (error) {
    if (error instanceof NixSyntaxError) return undefined;
    throw error;
  }
  const values = new Map<string, Span>();
  const collect = (expr: Expr, prefix: string): boolean => {
    const set = descendantsOf(expr).find(
      (inner) =>
        inner.kind === "attrs" && inner.bindings.length > 0 && (prefix !== "" || /\bpname\b/.test(textOf(inner))),
    );
    for (const binding of set?.kind === "attrs" ? set.bindings : []) {
      if (binding.kind !== "assignment") continue;
      const name = prefix + binding.path.map((key) => key.name).join(".");
      if (!collect(binding.value, `${name}.`)) values.set(name, binding.value);
    }
    return set !== undefined;
  };
  collect(root, "");
  const frame = [...values.values()].reduceRight(
    (rest, { start, end }) => rest.slice(0, start) + rest.slice(end),
    text,
  );
  return { values, frame };
}
