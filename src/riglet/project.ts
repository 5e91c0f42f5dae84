import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { once } from "../files/once.js";
import { statOf } from "../files/paths.js";
import { compareText } from "../files/text.js";
import { groupOf } from "../nix/bindings.js";
import { Evaluator } from "../nix/evaluate.js";
import { textOf } from "../nix/source.js";
import { Sources } from "../nix/sources.js";
import { descendantsOf, type Expr, withoutParens } from "../nix/syntax.js";
import { member } from "../nix/value.js";

/** What flake.nix says about the project's riglets. */
export interface FlakeFacts {
  /** Undefined without a flake.nix that can be read. */
  readonly inputs?: readonly string[];
  /** It adds riglets of its own, or takes them from another folder, so `self.riglets` may hold more than riglets/. */
  readonly addsRiglets: boolean;
  /** Its outputs are those that rigup makes, and no others. */
  readonly onlyRigup: boolean;
}

/** The name that rigup gives the riglet in a file. */
export function rigletNameOf(path: string): string {
  return basename(basename(path) === "default.nix" ? dirname(path) : path).replaceAll(".nix", "");
}

/** A project's riglet files. Each is read once, so open the project again after a change. */
export class RigletProject {
  readonly root: string;
  readonly sources: Sources;
  private readonly list = once(() => listRiglets(join(this.root, "riglets")));
  readonly flake: () => FlakeFacts = once(() => readFlake(this.sources, join(this.root, "flake.nix")));

  /** `overlay` holds text that stands in for files on disk, by absolute path. */
  constructor(root: string, overlay?: ReadonlyMap<string, string>) {
    this.root = resolve(root);
    this.sources = new Sources(overlay);
  }

  /** The absolute path of each riglet's Nix file, in the order of the names. */
  get files(): ReadonlyMap<string, string> {
    return this.list();
  }

  /** The Nix file of the riglet that a path is, as a file or as a folder. It does not list the others. */
  rigletAt(path: string): string | undefined {
    const isFolder = statOf(path)?.isDirectory() ?? false;
    const entry = !isFolder && basename(path) === "default.nix" ? dirname(path) : path;
    const file = isFolder ? join(path, "default.nix") : path;
    return dirname(entry) === join(this.root, "riglets") && file.endsWith(".nix") && statOf(file) ? file : undefined;
  }
}

function listRiglets(folder: string): Map<string, string> {
  const files = new Map<string, string>();
  const entries = statOf(folder)?.isDirectory() ? readdirSync(folder, { withFileTypes: true }) : [];
  for (const entry of entries.sort((a, b) => compareText(a.name, b.name))) {
    const path = entry.isDirectory() ? `${folder}/${entry.name}/default.nix` : `${folder}/${entry.name}`;
    const counts = entry.isDirectory() ? statOf(path) : entry.name.endsWith(".nix") && entry.name !== "default.nix";
    if (counts) files.set(entry.name.replaceAll(".nix", ""), path);
  }
  return new Map([...files].sort(([a], [b]) => compareText(a, b)));
}

function readFlake(sources: Sources, path: string): FlakeFacts {
  const root = statOf(path) && sources.parse(path).file?.root;
  if (!root) return { addsRiglets: false, onlyRigup: false };
  const flake = new Evaluator(sources).importFile(path);
  const [declared, outputs] = [member(flake, "inputs"), member(flake, "outputs")];
  const formals = outputs?.kind === "lambda" ? (outputs.node.formals?.entries ?? []) : [];
  const inputs = [
    ...(declared?.kind === "attrs" ? declared.attrs.keys() : []),
    ...formals.map((formal) => formal.name),
  ];
  const call = outputs?.kind === "lambda" ? withoutParens(outputs.node.body) : undefined;
  const binds = (expr: Expr, name: string): boolean => expr.kind === "attrs" && groupOf(expr).entries.has(name);
  return {
    inputs,
    onlyRigup: call?.kind === "apply" && /^(inputs\.)?rigup(\.lib\.resolveProject)?$/.test(textOf(call.callee)),
    addsRiglets: descendantsOf(root).some((expr) => binds(expr, "riglets") || binds(expr, "rigletsDir")),
  };
}
