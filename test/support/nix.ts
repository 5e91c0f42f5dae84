import { spawnSync } from "node:child_process";

export function hasProgram(name: string) {
  return spawnSync("sh", ["-c", 'command -v "$0"', name]).status === 0;
}

export const hasNix = hasProgram("nix-instantiate");

/** Lets Nix build with the host's programs, without a network or build users. */
export const NIX_ENV = {
  NIX_CONFIG:
    "sandbox = false\nbuild-users-group =\nsubstituters =\nexperimental-features = nix-command flakes\nflake-registry =",
};

/** What real Nix makes of an expression. Throws Nix's message when it fails. */
export function nixEval(expression: string) {
  const nix = spawnSync("nix-instantiate", ["--eval", "--strict", "--json", "--read-write-mode", "-"], {
    input: expression,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    env: { ...process.env, ...NIX_ENV },
  });
  if (nix.status !== 0) throw new Error(nix.stderr);
  return JSON.parse(nix.stdout);
}
