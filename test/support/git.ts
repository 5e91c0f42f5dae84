import { execFileSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { ROOT } from "./cli.js";

/** An identity for commits, and none of the machine's own git configuration. */
export const GIT_ENV = {
  GIT_AUTHOR_NAME: "test",
  GIT_AUTHOR_EMAIL: "test@example.invalid",
  GIT_COMMITTER_NAME: "test",
  GIT_COMMITTER_EMAIL: "test@example.invalid",
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
};

export function git(cwd: string, ...args: string[]) {
  return execFileSync("git", args, {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
    env: { ...process.env, ...GIT_ENV },
  }).trim();
}

/** Copies this repository as it is now, with uncommitted work and without what git ignores. */
export function copyRepository(target: string) {
  for (const file of git(ROOT, "ls-files", "--cached", "--others", "--exclude-standard").split("\n")) {
    if (existsSync(ROOT + file)) cpSync(ROOT + file, `${target}/${file}`);
  }
}

/** Commits everything in a folder, making it a repository first if need be, and returns the commit. */
export function commitAll(folder: string) {
  git(folder, "init", "--quiet", "--initial-branch=main");
  git(folder, "add", "--all");
  git(folder, "commit", "--quiet", "--allow-empty", "--message=change");
  return git(folder, "rev-parse", "HEAD");
}
