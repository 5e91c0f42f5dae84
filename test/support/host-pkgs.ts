import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { NIX_ENV } from "./nix.js";

export const HOST_PKGS = fileURLToPath(new URL("../../fixtures/host-pkgs", import.meta.url));

/**
 * Has real Nix build an expression in which `pkgs` is fixtures/host-pkgs, and returns the output's path. It throws
 * Nix's log when the build fails. `repositories` maps "owner/repo" or a git URL to a folder that stands in for it.
 */
export async function buildWithHostPkgs(expression: string, repositories: Record<string, string> = {}) {
  const whole = `let pkgs = import ${JSON.stringify(HOST_PKGS)} { }; in ${expression}`;
  const nix = await execa("nix-build", ["--no-out-link", "--max-jobs", "4", "--expr", whole], {
    env: { ...NIX_ENV, HOST_PKGS_REPOSITORIES: JSON.stringify(repositories) },
    reject: false,
  });
  if (nix.failed) throw new Error(nix.stderr.slice(-4000));
  return nix.stdout;
}
