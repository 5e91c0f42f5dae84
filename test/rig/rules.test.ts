import { expect, it } from "vitest";
import { readAsset } from "../../src/files/assets.js";
import { lint } from "../../src/index.js";
import { scratch } from "../support/scratch.js";
import { rigletText } from "./projects.js";

const tools = (code) => ({ riglet: code });
const PYTHON = "(pkgs.python3.withPackages (ps: [ ps.pypdf ]))";
const LOCAL_SERVER = { module: "config.mcpServers.tmux.command = pkgs.tmux;" };
const RIGLETS = {
  plain: {},
  bare: tools("tools = [ pkgs.python3 ];"),
  pdf: tools(`tools = [ ${PYTHON} ];`),
  same: tools(`tools = [ ${PYTHON} ];`),
  zbare: tools("tools = [ pkgs.python3 ];"),
  loose: tools("tools.unwrapped = [ pkgs.python3 ];"),
  preferred: tools("tools.unwrapped = [ (lib.hiPrio pkgs.python3) ];"),
  perhaps: tools("tools.unwrapped = lib.optional pkgs.stdenv.isLinux pkgs.python3;"),
  importer: { module: "imports = [ self.riglets.pdf ];" },
  launcher: { module: 'config.entrypoint = rig: pkgs.writeShellScriptBin "go" "";' },
  fallback: { module: 'config.entrypoint = lib.mkDefault (rig: pkgs.writeShellScriptBin "go" "");' },
  harnessed: { module: "imports = [ self.inputs.rigup.riglets.pi ];" },
  server: LOCAL_SERVER,
  twin: LOCAL_SERVER,
  remote: { module: 'config.mcpServers.tmux.url = "https://example.org";' },
  mirror: { module: 'config.mcpServers.tmux.url = "https://example.org";' },
  forced: { meta: 'disclosure = "eager";' },
};

async function found(toml: string | Uint8Array) {
  const riglets = Object.entries(RIGLETS).map(([name, parts]) => [`riglets/${name}.nix`, rigletText(name, parts)]);
  const cwd = scratch({
    ...Object.fromEntries(riglets),
    "riglets/python-env.nix": readAsset("templates/import/python-env.nix"),
    "rigup.toml": toml,
  });
  const { diagnostics } = await lint({ cwd, paths: ["rigup.toml"] });
  return diagnostics.map(({ rule, line, column }) => `${rule} ${line}:${column}`);
}

it.each([
  [["bare", "pdf"], "hidden-python"],
  [["bare", "importer"], "hidden-python"],
  [["python-env", "pdf"], "hidden-python"],
  [["pdf", "zbare"], undefined],
  [["pdf", "same"], undefined],
  [["python-env", "bare"], undefined],
  [["python-env", "loose"], undefined],
  [["preferred", "python-env"], "colliding-tools"],
  [["bare", "loose"], "colliding-tools"],
  [["bare", "perhaps"], undefined],
  [["launcher", "harnessed"], "two-entrypoints"],
  [["launcher", "fallback"], undefined],
  [["server", "twin"], "colliding-servers"],
  [["remote", "server"], "colliding-servers"],
  [["remote", "mirror"], undefined],
])("a rig of %j gets %s, at the second", async (names, rule) => {
  const rules = await found(`[rigs.a.riglets]\nself = [\n"${names.join('",\n"')}",\n]`);
  expect(rules).toEqual(rule ? [`${rule} 4:1`] : []);
});

it.each([
  ['\ufeff[rigs.a]\r\nriglets.self = "plian"', ["unknown-riglet 2:16"]],
  ["[rigs.a]\nconfig.day = 2024-01-01", ["toml-syntax 2:14"]],
  [Buffer.from("[rigs.a]\n# caf\xe9", "latin1"), ["toml-syntax 2:6"]],
  ["[[rigs]]", ["rig-shape 1:3"]],
  ["rigs.a = 1\nrigs.b.config = 1\nrigs.b.extends.self = [1]", ["rig-shape 1:6", "rig-shape 2:8", "rig-shape 3:24"]],
  ['[rigs.a]\nextends.self = "a"', ["extends-cycle 2:16"]],
  [
    '[rigs.a]\nriglets.rigup = "pi"\n[rigs.b]\nextends.self = "a"\nriglets.rigup = ["pi", "cursor"]',
    ["two-entrypoints 5:24"],
  ],
  ['[rigs.a]\nriglets.self = "server"\nriglets.rigup = "mcp-tmux"', ["colliding-servers 2:16"]],
  ['[rigs.a]\nriglets.self = "forced"\nconfig.riglets.forced.meta.disclosure = "lazy"', ["invalid-config 3:28"]],
  ['[rigs.a]\nconfig.mcpServers.x.url = 1\n[rigs.b]\nextends.self = "a"', ["invalid-config 2:27"]],
  ['[rigs.a]\nriglets.other = "x"\nconfig.any.thing = 1\nconfig.riglets.y.meta.disclosure = "eager"', []],
  ['[rigs.a]\nextends.other = "x"\nconfig.any.thing = 1', []],
  ['[rigs.a]\nriglets.rigup = "riglet-creator"\nconfig.riglets.agent-rig-system.meta.disclosure = "lazy"', []],
  ['[rigs.a]\nriglets.rigup = "coreutils"\nconfig.riglets.coreutils.meta.status = "solid"', ["invalid-config 3:40"]],
  [
    "[rigs.a] # riglet-disable-line unknown-rig-key\n[rig.b] # riglet-disable-line unknown-rig-key",
    ["unused-suppression 1:32"],
  ],
  ["[rigs.__proto__.config.constructor]\n", ["invalid-config 1:24"]],
])("%j", async (toml, expected) => {
  expect(await found(toml)).toEqual(expected);
});
