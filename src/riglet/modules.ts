import type { Evaluator } from "../nix/evaluate.js";
import type { Fault } from "../nix/fault.js";
import { nearest } from "../nix/nearest.js";
import type { Span } from "../nix/source.js";
import {
  type Attr,
  attrsOf,
  knownString,
  member,
  nounOf,
  Thunk,
  UNKNOWN,
  type Value,
  type ValueOf,
} from "../nix/value.js";
import type { Definition } from "./definitions.js";
import { ImportGraph } from "./import-graph.js";
import { isPackage, originName } from "./packages.js";

/** One entry of an `imports` list. */
export interface Import {
  readonly at: Span;
  /** The name of a riglet of this project. */
  readonly riglet?: string;
  /** Set when it cannot be read: where it comes from, such as "self.inputs.rigup.riglets.git-setup", or "". */
  readonly unknown?: string;
}

export interface ModuleArguments {
  /** What every module gets. */
  readonly always: Readonly<Record<string, Thunk>>;
  /** What a module gets for any other name that it asks for. */
  named(name: string, at: Span): Thunk;
}

const STRUCTURE = ["_class", "_file", "key", "disabledModules", "imports", "freeformType"];
const BESIDE_CONFIG = [...STRUCTURE, "options", "config", "meta"];

/** Follows `imports`, and gathers what all the modules declare and define. */
export class Modules {
  readonly options: Attr[] = [];
  readonly definitions: Definition[] = [];
  readonly imports: Import[] = [];
  readonly faults: Fault[] = [];
  /** Whether every module could be read. */
  complete = true;
  private readonly taken = new Set<string>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly args: ModuleArguments,
    /** The project's riglets, by the keys of their modules. */
    private readonly rigletNamed: (key: string) => string | undefined,
  ) {}

  addAll(roots: readonly { value: Thunk; at: Span }[]): void {
    const queue = roots.map((root) => ({ ...root, listed: false, importer: "" }));
    const graph = new ImportGraph();
    for (const { value: thunk, at, listed, importer } of queue) {
      const written = this.evaluator.spend(10) ? thunk.force() : UNKNOWN;
      const file = written.kind === "path" ? `file:${written.path}` : undefined;
      if (file !== undefined) graph.add(importer, file, at);
      if (file !== undefined && !this.take(file)) continue;
      const module = this.load(written, at);
      this.faults.push(...(module.faults ?? []));
      if (module.kind !== "attrs") {
        this.addUnreadable(module, at);
        continue;
      }
      const key = knownString(member(module, "key"));
      const riglet = key === undefined ? undefined : this.rigletNamed(key);
      if (listed) this.imports.push({ at, riglet });
      if (key !== undefined) graph.add(file ?? importer, key, at);
      if (key !== undefined && !this.take(key)) continue;
      this.addModule(module, at);
      for (const value of this.importsOf(module, at)) {
        queue.push({ value, at: value.at ?? at, listed: riglet === undefined, importer: key ?? file ?? importer });
      }
    }
    const remedy = "move what they share into a base riglet";
    for (const at of graph.circles())
      this.faults.push({
        code: "module-shape",
        at,
        message: "these imports go round in a circle, which is an infinite recursion",
        remedy,
      });
  }

  private take(key: string): boolean {
    return !this.taken.has(key) && Boolean(this.taken.add(key));
  }

  private load(written: Value, at: Span): Value {
    const value = written.kind === "path" ? this.evaluator.importFile(written.path, at) : written;
    if (value.kind !== "lambda") return value;
    const { formals } = value.node;
    const given: Record<string, Thunk> = formals && !formals.ellipsis ? {} : { ...this.args.always };
    for (const formal of formals?.entries ?? []) given[formal.name] = this.args.named(formal.name, formal);
    if (formals && !formals.ellipsis && !("specialArgs" in given)) {
      const message = "a module is given more arguments than these";
      this.faults.push({ code: "module-shape", at: formals, name: "...", message, remedy: "end them with `...`" });
    }
    return this.evaluator.apply(value, Thunk.of(attrsOf(given)), at);
  }

  private addUnreadable(module: Value, at: Span): void {
    this.complete = false;
    if (module.kind === "unknown" && !isPackage(module)) {
      this.imports.push({ at, unknown: originName(module) });
      return;
    }
    const twice = module.kind === "lambda";
    this.faults.push({
      code: "module-shape",
      at: twice && module.at?.source === at.source ? (module.node.formals ?? at) : at,
      message: `a module is a set, or a function that gives one, but this ${twice ? "gives a function" : `is ${nounOf(module)}`}`,
      remedy: "a riglet takes `self` and then the module's arguments, and is imported as `self.riglets.NAME`",
    });
  }

  private addModule(module: ValueOf<"attrs">, at: Span): void {
    const { attrs } = module;
    if (module.open || attrs.has("freeformType") || attrs.has("disabledModules")) this.complete = false;
    const [options, config] = [attrs.get("options"), attrs.get("config")];
    const others = new Map([...attrs].filter(([name]) => !STRUCTURE.includes(name)));
    if (!options && !config) {
      others.delete("require");
      if (others.size > 0 || module.open)
        this.definitions.push({ value: Thunk.of({ ...module, attrs: others }), at: module.at ?? at });
      return;
    }
    if (options) this.options.push(options);
    if (config) this.definitions.push({ value: config.value, key: config.key, at: config.value.at ?? at });
    for (const [name, attr] of others) {
      if (name === "meta")
        this.definitions.push({ value: Thunk.of({ kind: "attrs", attrs: new Map([[name, attr]]) }), at });
      if (BESIDE_CONFIG.includes(name)) continue;
      // What it was meant to import, declare or define is not known.
      this.complete = false;
      const message = `a module with \`${config ? "config" : "options"}\` cannot have \`${name}\` beside it`;
      const suggestion = nearest(name, BESIDE_CONFIG);
      this.faults.push({
        code: "module-shape",
        at: attr.key ?? at,
        name,
        message,
        suggestion,
        remedy: `write \`config.${name}\``,
      });
    }
  }

  private importsOf(module: ValueOf<"attrs">, at: Span): Thunk[] {
    const thunk = (module.attrs.get("imports") ?? module.attrs.get("require"))?.value;
    if (thunk === undefined) return [];
    const list = thunk.force();
    if (list.kind === "list") return [...list.items, ...(list.gaps ?? []).map((gap) => Thunk.of(gap, thunk.at))];
    const external = /^self\.inputs\.[^.]+\.riglets\.[^.]+$/.test(originName(list));
    if (list.kind === "unknown" && !external) return [thunk];
    this.complete = false;
    const message = `\`imports\` must be a list, but this is ${external ? "one riglet" : nounOf(list)}`;
    this.faults.push({ code: "wrong-type", at: thunk.at ?? at, message, remedy: "put it in `[ ]`" });
    return [];
  }
}
