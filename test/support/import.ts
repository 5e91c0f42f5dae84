import { execa } from "execa";
import { nixString } from "../../src/nix/quote.js";
import { ROOT, riglet } from "./cli.js";
import { GIT_ENV } from "./git.js";
import { hasNix, NIX_ENV } from "./nix.js";
import { scratch } from "./scratch.js";

export function skillText(name: string, body = "Body.\n", frontmatter = "") {
  return `---\nname: ${name}\ndescription: Tidy the ${name} files. Use when ${name} files are messy.\n${frontmatter}---\n${body}`;
}

export function marketplace(plugins: object[], more: object = {}) {
  return {
    ".claude-plugin/marketplace.json": JSON.stringify({ name: "market", owner: { name: "test" }, plugins, ...more }),
  };
}

/** An empty project, and the CLI run in it with a cache of its own. */
export function newProject(files: Record<string, string> = {}, env: Record<string, string> = {}) {
  const root = scratch({ "rigup.toml": "", ...files });
  const environment = { ...GIT_ENV, XDG_CACHE_HOME: scratch(), ...env };
  const run = (...args: string[]) => riglet(root, args, { env: environment });
  const json = async (...args: string[]) => {
    const { stdout, stderr, exitCode } = await run(...args, "--json");
    if (stdout === "") throw new Error(stderr);
    return { ...JSON.parse(stdout), stderr, exitCode };
  };
  return { root, run, json, env: environment };
}

/** Nix code for the `config` of a project's riglet. */
export function configOf(project: string, name: string) {
  return `(import ${nixString(`${ROOT}fixtures/rig/riglet.nix`)} ${nixString(`${project}/riglets/${name}/default.nix`)})`;
}

const { RIGUP_SRC, NIXPKGS_LIB } = process.env;
export const hasRigup = Boolean(hasNix && RIGUP_SRC && NIXPKGS_LIB);

/** Builds a rig's home folder with rigup's own library. */
export async function buildRig(project: string, names: string[]) {
  const given = { rigupSource: RIGUP_SRC, libSource: NIXPKGS_LIB, project, names: JSON.stringify(names) };
  const flags = Object.entries(given).flatMap(([name, value]) => ["--argstr", name, value]);
  const nix = await execa("nix-build", [`${ROOT}fixtures/rig`, "--no-out-link", "--attr", "home", ...flags], {
    env: NIX_ENV,
    reject: false,
  });
  if (nix.failed) throw new Error(nix.stderr.slice(-4000));
  return nix.stdout;
}
