import type { Fault } from "./fault.js";
import { positionOf, type Span } from "./source.js";
import { type Assignment, type AttrName, type Binding, type Expr, type Node, withoutParens } from "./syntax.js";

/** The bindings of a set or a `let` by name, with dotted names unfolded and merged as Nix's parser merges them. */
export interface Group {
  readonly kind: "group";
  readonly rec: boolean;
  readonly at: Span;
  readonly entries: Map<string, Entry>;
  readonly computed: { readonly key: AttrName; readonly expr: Expr; readonly value: Expr | Group }[];
  readonly duplicates: Fault[];
}

export interface Entry {
  /** Every place that names it. */
  readonly keys: [AttrName, ...AttrName[]];
  value: Expr | Group | { readonly kind: "inherited"; readonly from?: Expr };
}

const groups = new WeakMap<Expr, Group>();

export function groupOf(node: Node<"attrs" | "let">): Group {
  let group = groups.get(node);
  if (group === undefined) {
    group = buildGroup(node);
    groups.set(node, group);
  }
  return group;
}

function emptyGroup(at: Span, rec = false): Group {
  return { kind: "group", rec, at, entries: new Map(), computed: [], duplicates: [] };
}

function buildGroup(node: Node<"attrs" | "let">): Group {
  const group = emptyGroup(node, node.kind === "let" || node.rec);
  for (const binding of node.bindings) addBinding(group, binding);
  return group;
}

function addBinding(group: Group, binding: Binding): void {
  if (binding.kind === "assignment") addAssignment(group, binding);
  else
    for (const key of binding.names) addEntry(group, { keys: [key], value: { kind: "inherited", from: binding.from } });
}

function addAssignment(top: Group, { path, value }: Assignment): void {
  let group = top;
  for (const [index, key] of path.entries()) {
    const inner = index < path.length - 1 ? emptyGroup(key) : undefined;
    const existing = key.name === undefined ? undefined : group.entries.get(key.name);
    const addition: Entry = { keys: [key], value: inner ?? value };
    const merged = existing && asGroup(existing);
    const added = merged && asGroup(addition);
    if (existing && merged && added) {
      existing.keys.push(key);
      for (const entry of added.entries.values()) addEntry(merged, entry);
      for (const entry of added.computed) merged.computed.push(entry);
      for (const fault of added.duplicates) merged.duplicates.push(fault);
      group = merged;
      continue;
    }
    if (key.expr) group.computed.push({ key, expr: key.expr, value: inner ?? value });
    else addEntry(group, addition);
    group = inner ?? group;
  }
}

/** Opens a set that was written out, so that later bindings can add to it. */
function asGroup(entry: Entry): Group | undefined {
  if (entry.value.kind === "group") return entry.value;
  const expr = entry.value.kind === "inherited" ? undefined : withoutParens(entry.value);
  if (expr?.kind !== "attrs") return undefined;
  entry.value = buildGroup(expr);
  return entry.value;
}

function addEntry(group: Group, entry: Entry): void {
  const [key] = entry.keys;
  const name = key.name ?? "";
  const first = group.entries.get(name);
  if (first) group.duplicates.push(duplicateFault(name, key, first.keys[0]));
  else group.entries.set(name, entry);
}

export function duplicateFault(name: string, at: Span, first: Span): Fault {
  return {
    code: "duplicate-attribute",
    at,
    name,
    message: `\`${name}\` is already defined on line ${positionOf(first).line}`,
    remedy: "remove one of the two, or merge them",
  };
}
