import type { Span } from "../nix/source.js";
import { type Attr, attrsOf, failure, listOf, oneOf, perhaps, Thunk, UNKNOWN, type Value } from "../nix/value.js";
import { contentFaults, hasKind, wrongType } from "./check-value.js";
import {
  byName,
  type Definition,
  discharge,
  hidesMark,
  OPTION_DEFAULT_PRIORITY,
  PLAIN_PRIORITY,
  pushDown,
  type Unwrapping,
  winners,
} from "./definitions.js";
import { conflict, doubt, mergeSingle, misfits, ownFaults, withFaults } from "./merge-single.js";
import { buriedMark, missingKey, missingOption, readUndeclared, unknownOption } from "./option-faults.js";
import { ANY, type Namespace, type Option, type OptionType, type Submodule } from "./option-type.js";
import { isPackage } from "./packages.js";

type Path = readonly string[];

/** Where the values of a set of options come from, for the faults that belong to no one definition. */
interface Around {
  readonly at: Span;
  readonly uncertain: boolean;
}

export function pathKey(path: Path): string {
  return path.join("\0");
}

/** Merges definitions by their options' types, lazily, as the module system does. */
export class Merger {
  /** The definitions of each option that was read, winning or not, by `pathKey`. */
  readonly definitions = new Map<string, readonly Definition[]>();
  /** The riglets' own options that were needed and have no value. The rig has to set them. */
  readonly unset: Path[] = [];

  /** `mayBeSetElsewhere` says whether a module that cannot be read could define an option of rigup's. */
  constructor(
    private readonly context: Unwrapping,
    private readonly mayBeSetElsewhere: (path: Path) => boolean = () => false,
  ) {}

  namespace(path: Path, namespace: Namespace, given: readonly Definition[], around: Around, incomplete = false): Value {
    const definitions = pushDown(this.context.evaluator, given);
    const { named, open } = byName(definitions);
    const faults = [...ownFaults(definitions), ...misfits(path, { kind: "attrs", item: ANY }, definitions)];
    const mayHoldMore = namespace.open || incomplete;
    for (const [name, some] of named) {
      if (namespace.members.has(name) || name === "_module") continue;
      for (const one of some)
        faults.push(...doubt(unknownOption(path, name, one, namespace, mayHoldMore), one.uncertain));
    }
    const attrs = new Map<string, Attr>();
    for (const [name, read] of namespace.members) {
      const own = named.get(name) ?? [];
      const inner = { at: own[0]?.key ?? around.at, uncertain: around.uncertain };
      const compute = (): Value => {
        const declared = read();
        if (declared.kind === "namespace")
          return this.namespace([...path, name], declared, [...own, ...open], inner, incomplete);
        // A misspelt name is reported once, and not again as a missing option.
        const misspelt = faults.some((fault) => fault.suggestion === name);
        const all = own.length > 0 ? own : misspelt ? [{ value: Thunk.of(UNKNOWN), at: around.at }] : open;
        return this.option([...path, name], declared, all, inner);
      };
      attrs.set(name, {
        key: own[0]?.key,
        value: new Thunk(() => this.context.evaluator.bounded(compute), own[0]?.at),
      });
    }
    const absent = (name: string, at: Span): Value => readUndeclared(path, name, at, namespace, mayHoldMore);
    return withFaults({ kind: "attrs", attrs, open: mayHoldMore || undefined, absent, at: around.at }, faults);
  }

  private option(path: Path, option: Option, given: readonly Definition[], around: Around): Value {
    const definitions = discharge(this.context, given);
    this.definitions.set(pathKey(path), definitions);
    if (option.default && !option.at && definitions.length === 0) {
      return this.mayBeSetElsewhere(path) ? perhaps(UNKNOWN, option.default) : option.default.force();
    }
    if (option.default && definitions.every((one) => one.uncertain || one.priority !== undefined)) {
      const fallback = { value: option.default, at: option.default.at ?? around.at, priority: OPTION_DEFAULT_PRIORITY };
      return this.finish(option, this.typed(path, option.type(), [...definitions, fallback], around));
    }
    if (definitions.length > 0 || option.type().kind === "submodule")
      return this.finish(option, this.typed(path, option.type(), definitions, around));
    if (option.at && !option.transformed) this.unset.push(path);
    if (option.at || option.type() === ANY || this.mayBeSetElsewhere(path)) return UNKNOWN;
    return failure(...doubt([missingOption(path, option.type(), around.at)], around.uncertain));
  }

  private finish(option: Option, value: Value): Value {
    return option.transformed ? UNKNOWN : value;
  }

  /** The value that discharged definitions give under a type. */
  typed(path: Path, type: OptionType, all: readonly Definition[], around: Around): Value {
    const { evaluator } = this.context;
    const best = all.reduce((least, one) => Math.min(least, one.priority ?? PLAIN_PRIORITY), Infinity);
    const buried = ["submodule", "attrs", "any", "one-of", "nullable"].includes(type.kind)
      ? undefined
      : all.find((one) => one.priority === best && hidesMark(one));
    if (buried) return failure(...doubt([buriedMark(path, buried.at)], buried.uncertain));
    const definitions = winners(this.context, all);
    const uncertain = around.uncertain || (definitions.length > 0 && definitions.every((one) => one.uncertain));
    return evaluator.bounded(() =>
      this.merge(path, type, definitions, { at: definitions[0]?.key ?? around.at, uncertain }),
    );
  }

  private merge(path: Path, type: OptionType, definitions: readonly Definition[], around: Around): Value {
    const values = definitions.map((definition) => definition.value.force());
    if (type.kind === "one-of") return this.oneOf(path, type, definitions, around);
    if (type.kind === "nullable") {
      const others = definitions.filter((_, index) => values[index]?.kind !== "null");
      if (others.length === definitions.length) return this.merge(path, type.inner, definitions, around);
      if (others.length === 0 || !others.every((one) => one.uncertain))
        return mergeSingle(this.context.evaluator, path, type, definitions);
      return oneOf(UNKNOWN, new Thunk(() => this.merge(path, type.inner, others, around)), Thunk.of({ kind: "null" }));
    }
    if (type.kind === "function") return this.function(path, type, definitions, around);
    if (type.kind !== "list" && type.kind !== "attrs" && type.kind !== "submodule")
      return mergeSingle(this.context.evaluator, path, type, definitions);

    const branches = discharge(this.context, pushDown(this.context.evaluator, definitions));
    const usable = branches.map((one) =>
      hasKind(type, one.value.force()) ? one : { ...one, value: Thunk.of(UNKNOWN) },
    );
    const faults = [...ownFaults(branches), ...misfits(path, type, branches)];
    if (type.kind === "list") return withFaults(this.list(path, type, usable, around), faults);
    return withFaults(
      type.kind === "attrs" ? this.attrs(path, type, usable, around) : this.submodule(path, type, usable, around),
      faults,
    );
  }

  private oneOf(
    path: Path,
    type: OptionType & { kind: "one-of" },
    definitions: readonly Definition[],
    around: Around,
  ): Value {
    const fits = (one: OptionType, definition: Definition): boolean | undefined => {
      const value = definition.value.force();
      return hasKind(one, value) && contentFaults(this.context.evaluator, path, one, value, definition.at).length === 0;
    };
    const chosen = type.types.find((one) => definitions.every((definition) => fits(one, definition)));
    if (chosen) return this.merge(path, chosen, definitions, around);
    const certain = definitions.filter((definition) => !definition.uncertain);
    const unknown = withFaults(UNKNOWN, ownFaults(definitions));
    if (type.types.some((one) => certain.every((definition) => fits(one, definition) !== false))) return unknown;
    const misfit = certain.find((definition) => type.types.every((one) => fits(one, definition) === false));
    const [first, second] = certain;
    if (misfit === undefined) return first && second ? failure(conflict(path, first, second)) : unknown;
    const needed = type.types.flatMap((one) => (one.kind === "submodule" && one.needs ? one.needs : []));
    const value = misfit.value.force();
    if (needed.length === 0 || value.kind !== "attrs") {
      return mergeSingle(this.context.evaluator, path, type.types.find((one) => hasKind(one, value)) ?? type, [misfit]);
    }
    return failure(missingKey(path, needed, value, misfit.key ?? misfit.at));
  }

  private function(
    path: Path,
    type: OptionType & { kind: "function" },
    definitions: readonly Definition[],
    around: Around,
  ): Value {
    const faults = [...ownFaults(definitions), ...misfits(path, type, definitions)];
    if (faults.some((fault) => !fault.doubtful)) return failure(...faults);
    const { evaluator } = this.context;
    const resultsFor = (argument: Thunk): Definition[] =>
      definitions.map((one) => ({
        ...one,
        value: new Thunk(() => evaluator.apply(one.value.force(), argument, one.at), one.at),
      }));
    return {
      kind: "builtin",
      name: "option",
      arity: 1,
      args: [],
      run: (call) => {
        const results = discharge(this.context, resultsFor(call.lazy(0)));
        const [first, second] = results.filter((one) => !one.uncertain && one.priority === undefined);
        // Two packages never merge, even when nothing else is known of them.
        if (type.result.kind === "package" && first && second) return failure(conflict(path, first, second));
        return this.typed([...path, "<result>"], type.result, results, around);
      },
    };
  }

  private list(
    path: Path,
    type: OptionType & { kind: "list" },
    definitions: readonly Definition[],
    around: Around,
  ): Value {
    const items: Thunk[] = [];
    const gaps: Value[] = [];
    const maybe = (make: () => Value): number => gaps.push(oneOf(UNKNOWN, new Thunk(make), Thunk.of(listOf([]))));
    for (const definition of definitions) {
      const value = definition.value.force();
      if (value.kind !== "list") gaps.push(UNKNOWN);
      else if (definition.uncertain) maybe(() => this.list(path, type, [{ ...definition, uncertain: false }], around));
      else {
        for (const [index, item] of value.items.entries()) {
          const found = discharge(this.context, [{ value: item, at: item.at ?? definition.at }]);
          const merged = new Thunk(
            () => this.typed([...path, `[${index}]`], type.item, found, around),
            item.at ?? definition.at,
          );
          if (found.length > 0) items.push(merged);
        }
        for (const gap of value.gaps ?? []) {
          if (isPackage(gap)) gaps.push(failure(wrongType(path, type, gap, gap.at ?? definition.at)));
          else if (gap.kind !== "unknown" || !gap.candidates) gaps.push(UNKNOWN);
          else maybe(() => this.typed(path, type, [{ value: Thunk.of(gap), at: definition.at }], around));
        }
      }
    }
    return { kind: "list", items, gaps: gaps.length > 0 ? gaps : undefined, at: definitions[0]?.at };
  }

  private attrs(
    path: Path,
    type: OptionType & { kind: "attrs" },
    definitions: readonly Definition[],
    around: Around,
  ): Value {
    const { named, open } = byName(definitions);
    const attrs = new Map<string, Attr>();
    for (const [name, some] of named) {
      const early = type.lazy ? undefined : discharge(this.context, some);
      if (early?.length === 0) continue;
      const compute = (): Value => {
        const found = early ?? discharge(this.context, some);
        this.definitions.set(pathKey([...path, name]), found);
        return this.typed([...path, name], type.item, found, around);
      };
      attrs.set(name, { key: some[0]?.key, value: new Thunk(compute, some[0]?.at) });
    }
    const more = open.length > 0 || (path.length === 1 && this.mayBeSetElsewhere(path));
    return { kind: "attrs", attrs, open: more || undefined, at: definitions[0]?.at };
  }

  private submodule(path: Path, type: Submodule, definitions: readonly Definition[], around: Around): Value {
    const sets = definitions.map((definition) => {
      const listed = type.listMeans !== undefined && definition.value.force().kind === "list";
      return listed
        ? { ...definition, value: Thunk.of(attrsOf({ [type.listMeans ?? ""]: definition.value })) }
        : definition;
    });
    return this.namespace(path, type.options(), sets, around);
  }
}
