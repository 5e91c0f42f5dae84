import { posix } from "node:path";
import { escapeNixIndented, shellWord } from "../../nix/quote.js";
import type { Layout, Recipe } from "../recipe.js";
import type { Bin } from "../runtime.js";

type Project = Extract<Layout, { kind: "project" }>;

/** The lines of a ''…'' string, in paragraphs. */
type Script = readonly (readonly string[])[];

/** The package for each interpreter that a bin may name, apart from the shells, for which bash stands in. */
export const INTERPRETERS: Readonly<Record<string, string>> = { python: "python3", python3: "python3", perl: "perl" };

/** Text from a package, as one shell word inside a ''…'' string. */
function word(text: string): string {
  return escapeNixIndented(shellWord(text));
}

function relative(path: string): string {
  return word(path.startsWith("-") ? `./${path}` : path);
}

function linesOf(script: Script): string[] {
  return script.filter((lines) => lines.length > 0).flatMap((lines, index) => (index === 0 ? lines : ["", ...lines]));
}

function homeOf({ name }: Recipe): string {
  return `$out/lib/${name}`;
}

export function hasDevRows({ table }: Recipe): boolean {
  return [...table.values()].some(({ dev }) => dev);
}

function installModules({ table, native }: Recipe): string[] {
  const dropped = native.droppedAddons.map(
    (path) => `rm -rf ${relative(path)} # an optional addon that is slow to compile`,
  );
  return table.size > 0 ? ["${nodeModules.install}", ...dropped] : [];
}

/** A project is built where it is unpacked. Everything else is put together in $out. */
export function buildPhase(recipe: Recipe): string[] {
  const { layout, native } = recipe;
  if (layout.kind !== "project") return [];
  const builds = layout.steps.length > 0;
  const patching = [
    "patchShebangs .",
    ...(native.autoPatchelf ? ['${lib.optionalString stdenv.hostPlatform.isLinux "autoPatchelf ."}'] : []),
  ];
  const steps = layout.steps.map(({ folder, runner, script }) =>
    folder === "" ? `${runner} run ${script}` : `(cd ${relative(folder)} && ${runner} run ${script})`,
  );
  const body = [
    [
      ...(layout.folder ? [`cd ${relative(layout.folder)}`] : []),
      ...installModules(recipe),
      ...(builds ? patching : []),
    ],
    compileAddons(recipe, builds),
    builds ? ["export HOME=$TMPDIR npm_config_offline=true", ...steps] : [],
  ];
  return body.flat().length === 0 ? [] : linesOf([["runHook preBuild"], ...body, ["runHook postBuild"]]);
}

function compileAddons({ native, node }: Recipe, shebangsPatched: boolean): string[] {
  if (native.addons.length === 0) return [];
  return [
    ...(shebangsPatched ? [] : ["patchShebangs ."]),
    "# npm brings node-gyp, and Node brings its headers.",
    `export HOME=$TMPDIR JOBS=$NIX_BUILD_CORES npm_config_nodedir=\${${node}}`,
    ...(native.addons.some(({ optional }) => optional)
      ? ["# As in npm, an optional addon that fails to compile is left out."]
      : []),
    ...native.addons.map(
      ({ path, command, optional }) =>
        `(cd ${relative(path)} && npm exec --offline --call "${command}")${optional ? ` || rm -rf ${relative(path)}` : ""}`,
    ),
  ];
}

export function installPhase(recipe: Recipe): string[] {
  const { layout, native, table } = recipe;
  const home = homeOf(recipe);
  let placing: string[];
  if (layout.kind === "project") placing = installProject(recipe, layout);
  else {
    const own = layout.kind === "published" ? layout.path : undefined;
    placing = [
      `mkdir -p ${home}/${word(own ? posix.dirname(own) : "node_modules")}`,
      ...(own ? [`cp -R . ${home}/${word(own)}`] : []),
      ...(table.size > 0 || native.addons.length > 0 ? [`cd ${home}`] : []),
      ...installModules(recipe),
    ];
  }
  const linksBins = recipe.bins.some(({ runner }) => runner.kind === "native");
  // stdenv refuses links to nothing, such as those in .bin to what was left out.
  const mayDangle =
    layout.kind === "project" || native.droppedAddons.length > 0 || native.addons.some(({ optional }) => optional);
  return linesOf([
    ["runHook preInstall"],
    placing,
    layout.kind === "project" ? [] : compileAddons(recipe, false),
    mayDangle ? [`find ${home} -xtype l -delete`] : [],
    [...(linksBins ? ["mkdir -p $out/bin"] : []), ...recipe.bins.flatMap((bin) => installBin(recipe, bin))],
    ["runHook postInstall"],
  ]);
}

function installProject(recipe: Recipe, { files }: Project): string[] {
  const home = homeOf(recipe);
  const copying = files
    ? [
        `for file in ${files.map(relative).join(" ")}; do`,
        `  [ ! -e "$file" ] || cp -R --parents "$file" ${home}`,
        "done",
      ]
    : [`cp -R . ${home}`];
  return [...(hasDevRows(recipe) ? ["${nodeModules.removeDev}"] : []), `mkdir -p ${home}`, ...copying];
}

function installBin(recipe: Recipe, { name, path, runner }: Bin): string[] {
  const file = `${homeOf(recipe)}/${word(path)}`;
  const bin = `$out/bin/${word(name)}`;
  if (runner.kind === "native") return [`chmod +x ${file}`, `ln -s ${file} ${bin}`];
  // makeWrapper writes its arguments into a script as they are, so they are quoted twice.
  const quotedFile = `${homeOf(recipe)}/${word(shellWord(path))}`;
  if (runner.kind === "script") {
    const shell = Object.hasOwn(INTERPRETERS, runner.interpreter) ? undefined : "${bash}/bin/bash";
    const interpreter = shell ?? `\${lib.getExe ${INTERPRETERS[runner.interpreter]}}`;
    return [
      `makeWrapper ${interpreter} ${bin} \\`,
      `  --add-flags ${quotedFile} \\`,
      `  --suffix PATH : \${lib.makeBinPath [ coreutils ${recipe.node} ]}`,
    ];
  }
  const runtime = runner.kind === "bun" ? "bun" : recipe.node;
  return [
    `makeWrapper \${${runtime}}/bin/${runner.kind} ${bin} \\`,
    ...(runner.flags.length > 0 ? [`  --add-flags ${word(runner.flags.map(shellWord).join(" "))} \\`] : []),
    `  --add-flags ${quotedFile} \\`,
    `  --suffix PATH : \${${runtime}}/bin`,
  ];
}

export function bunProgramsOf({ native, layout }: Recipe): readonly string[] {
  return [...native.bunPrograms, ...(layout.kind === "project" ? layout.compiled : [])];
}

/** Gives Bun-compiled programs Nix's loader, which is safe, and keeps autoPatchelf's other changes from them. */
export function postFixup(recipe: Recipe): string[] {
  const { bunPrograms, autoPatchelf } = recipe.native;
  const programs = bunProgramsOf(recipe);
  if (programs.length === 0 || (bunPrograms.length === 0 && !autoPatchelf)) return [];
  const forEach = (paths: readonly string[], command: string): string[] =>
    paths.length === 0
      ? []
      : [`for program in ${paths.map(relative).join(" ")}; do`, `  [ ! -f "$program" ] || ${command}`, "done"];
  const keepIntact = [
    "intact=$(mktemp -d)",
    ...forEach(programs, 'cp --parents "$program" $intact'),
    "autoPatchelf $out",
    "cp -R $intact/. .",
  ];
  return [
    `cd ${homeOf(recipe)}`,
    ...forEach(bunPrograms, 'patchelf --set-interpreter ${stdenv.cc.bintools.dynamicLinker} "$program"'),
    ...(autoPatchelf ? keepIntact : []),
  ];
}
