import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { NIX_ENV } from "./nix.js";

const { COREPKGS_SRC, NIX_LIB_SRC } = process.env;

/** Checkouts of ekala-project/corepkgs and ekala-project/nix-lib: a real stdenv that evaluates without a network. */
export const hasCorepkgs = Boolean(COREPKGS_SRC && NIX_LIB_SRC);

/** Copies corepkgs into `folder`, and returns a function that instantiates a package's folder under it. */
export function openCorepkgs(folder: string) {
  cpSync(COREPKGS_SRC, folder, { recursive: true, verbatimSymlinks: true, filter: (path) => !path.endsWith("/.git") });
  writeFileSync(join(folder, "pins.nix"), `{ lib = ${JSON.stringify(NIX_LIB_SRC)}; }`);
  return async (packageFolder: string, system = "x86_64-linux") => {
    const pkgs = `import ${JSON.stringify(folder)} { system = "${system}"; config.allowUnfree = true; }`;
    const expression = `let tool = import ${JSON.stringify(packageFolder)} { pkgs = ${pkgs}; }; in
      builtins.deepSeq (builtins.toJSON { inherit (tool.meta) sourceProvenance platforms; license = map (l: l.shortName) (
        let l = tool.meta.license or [ ]; in if builtins.isList l then l else [ l ]); }) tool`;
    const nix = await execa("nix-instantiate", ["--expr", expression], { env: NIX_ENV, reject: false });
    if (nix.failed) throw new Error(nix.stderr.slice(-2000));
    return nix.stdout;
  };
}
