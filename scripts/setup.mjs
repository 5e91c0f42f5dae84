// Installs the development dependencies when they are absent: in a fresh clone, and in a global install from git,
// where npm runs `prepare` without them.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);

if (!["esbuild", "typescript", "vitest"].every((name) => existsSync(new URL(`node_modules/${name}`, root)))) {
  const flags = ["--global=false", "--location=project", "--dry-run=false", "--include=dev", "--ignore-scripts"];
  // npm's report goes to stderr, because pre-commit reads the stdout of `npm pack` as a file name.
  const npm = spawnSync("npm", ["ci", ...flags], { cwd: fileURLToPath(root), stdio: ["ignore", 2, 2] });
  process.exit(npm.status ?? 1);
}
