import { RigletError } from "../errors.js";
import type { Files } from "../files/change-set.js";
import type { Context } from "./context.js";
import type { Recipe } from "./recipe.js";
import { type PackageOrigin, RECORD_FILE, renderRecord } from "./record.js";
import { renderRecipe } from "./render/render.js";
import type { System } from "./systems.js";
import { type NativeCode, planNativeCode, warnOfInstallScripts } from "./tree/native.js";
import { findReplacements, type Replacement } from "./tree/placeholders.js";
import { type Table, tableOf } from "./tree/table.js";
import type { PackageTree } from "./tree/tree.js";

export const PACKAGES_FOLDER = "packages";

/** One package, decided and rendered. Nothing has been written. */
export interface PackagePlan {
  readonly name: string;
  readonly version: string;
  /** Its folder in a project: "packages/NAME". */
  readonly path: string;
  /** The files of that folder. */
  readonly files: Files;
  /** The commands in `$out/bin`. */
  readonly bins: readonly string[];
  readonly mainProgram: string | undefined;
  /** From `$out`, the folder that holds `node_modules`, and a project's own files: "lib/NAME". */
  readonly home: string;
  readonly description: string;
  readonly systems: readonly System[];
  /** How many packages it fetches besides its own source. */
  readonly dependencies: number;
  readonly origin: PackageOrigin;
  readonly warnings: readonly string[];
}

const NAME = /^[A-Za-z0-9_][\w.-]{0,99}$/;
const GENERIC = /^(cli|core|server|mcp|mcp-server|tool|tools|sdk|bin|app|client)$/;

export function checkedName(name: string): string {
  if (NAME.test(name)) return name;
  throw new RigletError(
    `"${name}" cannot be the name of a package. Give --name with letters, digits, ".", "_" and "-".`,
  );
}

/** "biome" for @biomejs/biome, but "ui5-cli" for @ui5/cli. */
export function defaultName(npmName: string): string {
  const [own = "", scope] = npmName.replace("@", "").split("/").reverse();
  const name = scope && GENERIC.test(own) ? `${scope}-${own}` : own;
  return name
    .replace(/[^\w.-]+/g, "-")
    .replace(/^[.-]+/, "")
    .slice(0, 100);
}

export interface Installation {
  readonly table: Table;
  readonly native: NativeCode;
  readonly replacements: readonly Replacement[];
}

/** How a tree gets into the derivation, with a warning for each thing that does not. */
export function installationOf(context: Context, tree: PackageTree): Installation {
  const replacements = findReplacements(tree);
  const providers = new Set(replacements.map(({ provider }) => provider));
  const unused = new Set(replacements.flatMap(({ rivals }) => rivals).filter((rival) => !providers.has(rival)));
  const used = { ...tree, packages: tree.packages.filter((installed) => !unused.has(installed)) };
  warnOfInstallScripts(used, replacements, context.warn);
  return { table: tableOf(used, replacements), native: planNativeCode(used, context.warn), replacements };
}

export function finishPlan(context: Context, recipe: Recipe, origin: PackageOrigin): PackagePlan {
  const { name, version, mainProgram, systems } = recipe;
  const generated = renderRecipe(recipe);
  const texts = [...generated, [RECORD_FILE, renderRecord(origin, version, generated)] as const];
  return {
    name,
    version,
    path: `${PACKAGES_FOLDER}/${name}`,
    files: new Map(texts.map(([file, data]) => [file, { data }])),
    bins: recipe.bins.map((bin) => bin.name),
    mainProgram,
    home: `lib/${name}`,
    description: recipe.about.description,
    systems,
    dependencies: [...recipe.table.values()].filter((row) => !("workspace" in row)).length,
    origin,
    warnings: context.warnings,
  };
}
