// Installs the dependencies when any is absent: in a fresh clone, and in a global install from git,
// where npm runs `prepare` without them.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);
const { dependencies, devDependencies } = JSON.parse(readFileSync(new URL("package.json", root), "utf8"));

if (
  !Object.keys({ ...dependencies, ...devDependencies }).every((name) =>
    existsSync(new URL(`node_modules/${name}`, root)),
  )
) {
  const flags = ["--global=false", "--location=project", "--dry-run=false", "--include=dev", "--ignore-scripts"];
  // npm's report goes to stderr, because pre-commit reads the stdout of `npm pack` as a file name.
  const npm = spawnSync("npm", ["ci", ...flags], { cwd: fileURLToPath(root), stdio: ["ignore", 2, 2] });
  process.exit(npm.status ?? 1);
}
