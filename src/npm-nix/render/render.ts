import { readAsset } from "../../files/assets.js";
import { sortedUnique } from "../../files/text.js";
import { escapeNixString, nixAttr, nixPath, nixString } from "../../nix/quote.js";
import { renderTemplate } from "../../scaffold/templates.js";
import type { Recipe } from "../recipe.js";
import { SYSTEMS } from "../systems.js";
import { buildPhase, bunProgramsOf, hasDevRows, INTERPRETERS, installPhase, postFixup } from "./phases.js";

const ON_LINUX = "lib.optionals stdenv.hostPlatform.isLinux ";
const ON_DARWIN = "lib.optionals stdenv.hostPlatform.isDarwin ";
/** node-gyp needs these on macOS. A `pkgs` for Linux alone need not have them. */
const DARWIN_TOOLS = ["cctools", "xcbuild"];

/** A list of packages, after the condition under which it counts. */
interface InputGroup {
  readonly when: string;
  readonly items: readonly string[];
}

/** The Nix files and the table of one package's folder, by name. */
export function renderRecipe(recipe: Recipe): Map<string, string> {
  const files = new Map([
    ["default.nix", readAsset("templates/npm/default.nix")],
    ["package.nix", renderPackage(recipe)],
  ]);
  if (recipe.table.size > 0) {
    files.set("dependencies.json", `${JSON.stringify(Object.fromEntries(recipe.table), null, 2)}\n`);
    files.set("node-modules.nix", renderNodeModules(recipe));
  }
  return files;
}

function renderNodeModules(recipe: Recipe): string {
  const rows = [...recipe.table.values()];
  const has = (field: string): boolean => rows.some((row) => field in row);
  return renderTemplate("npm/node-modules.nix.njk", {
    fetchers: [has("github") && "fetchFromGitHub", has("git") && "fetchgit", "fetchurl"].filter(Boolean),
    otherKinds: ["workspace", "file", "github", "git"].filter(has),
    executables: has("executables"),
    patches: has("patch"),
    dev: hasDevRows(recipe),
  });
}

function renderPackage(recipe: Recipe): string {
  const { source, native, layout, systems, table } = recipe;
  const hasBunPrograms = bunProgramsOf(recipe).length > 0;
  const isNative = native.prebuilt || hasBunPrograms;
  const stdenv = isNative || native.autoPatchelf || native.addons.length > 0 ? "stdenv" : "stdenvNoCC";
  const inputs = inputsOf(recipe);
  const sourceAttributes = sourceAttributesOf(recipe);
  const packages = [...inputs.nativeBuildInputs, ...inputs.buildInputs].flatMap(({ items }) => items);
  const provenance = [
    layout.kind === "project" && "fromSource",
    layout.kind !== "project" && "binaryBytecode",
    native.prebuilt && "binaryNativeCode",
  ];
  const portable = systems.length === SYSTEMS.length && !isNative && [...table.values()].every((row) => !row.systems);
  return renderTemplate("npm/package.nix.njk", {
    ...recipe,
    ...inputs,
    parameters: [
      "lib",
      stdenv,
      ...(table.size > 0 ? ["callPackage"] : []),
      ...("arguments" in source ? [source.kind] : []),
      ...sortedUnique(packages.filter((name) => !name.includes(".") && !DARWIN_TOOLS.includes(name))),
      ...DARWIN_TOOLS.filter((name) => packages.includes(name)).map((name) => `${name} ? null`),
    ],
    stdenv,
    hasTable: table.size > 0,
    recursive: sourceAttributes.some(([, value]) => value.endsWith('${version}.tgz"')),
    sourceAttributes,
    localPath: source.kind === "local" ? nixPath(source.path) : "",
    dontStrip: isNative,
    hasBunPrograms,
    autoPatchelf: native.autoPatchelf,
    ignoredLibraries: native.ignoredLibraries.map(nixString),
    buildPhase: buildPhase(recipe),
    installPhase: installPhase(recipe),
    postFixup: postFixup(recipe),
    licenses: recipe.about.licenses.map((name) => `lib.licenses.${nixAttr(name)}`),
    provenance: provenance.filter(Boolean).map((name) => `lib.sourceTypes.${name}`),
    platforms: portable ? [] : systems.map(nixString),
  });
}

function sourceAttributesOf({ source, version }: Recipe): (readonly [name: string, value: string])[] {
  const ending = `-${version}.tgz`;
  return Object.entries("arguments" in source ? source.arguments : {}).map(([name, value]) => {
    if (typeof value === "boolean") return [name, String(value)];
    if (name !== "url" || !value.endsWith(ending)) return [name, nixString(value)];
    return [name, `"${escapeNixString(value.slice(0, -ending.length))}-\${version}.tgz"`];
  });
}

function inputsOf({ bins, native, layout, node }: Recipe): Record<"nativeBuildInputs" | "buildInputs", InputGroup[]> {
  const builds = layout.kind === "project" && layout.steps.length > 0;
  const compiles = native.addons.length > 0;
  const only = (condition: boolean, ...items: readonly string[]): readonly string[] => (condition ? items : []);
  const groups = (...all: readonly InputGroup[]): InputGroup[] =>
    all.filter(({ items }) => items.length > 0).map(({ when, items }) => ({ when, items: sortedUnique(items) }));

  const toBuild = [
    ...only(
      bins.some(({ runner }) => runner.kind !== "native"),
      "makeWrapper",
    ),
    ...only(builds || compiles, node),
    ...only(builds && layout.usesBun, "bun"),
    ...only(compiles, "python3"),
  ];
  // stdenv points the installed scripts' shebangs at these.
  const toRun = bins.flatMap(({ runner }) => {
    if (runner.kind !== "script") return { node: [node], bun: ["bun"], native: [] }[runner.kind];
    return [
      Object.hasOwn(INTERPRETERS, runner.interpreter) ? (INTERPRETERS[runner.interpreter] ?? "") : "bash",
      "coreutils",
      node,
    ];
  });
  // autoPatchelf goes over the compiled addons too.
  const libraries = [...native.libraries, ...only(compiles && native.autoPatchelf, "stdenv.cc.cc.lib")];
  return {
    nativeBuildInputs: groups(
      { when: "", items: toBuild },
      { when: ON_LINUX, items: only(native.autoPatchelf, "autoPatchelfHook") },
      { when: ON_DARWIN, items: only(compiles, ...DARWIN_TOOLS) },
    ),
    buildInputs: groups({ when: "", items: toRun }, { when: ON_LINUX, items: libraries }),
  };
}
