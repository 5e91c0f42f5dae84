// Times `riglet lint` on one riglet against `node -e 0`, and on a whole project against the judge in RIGUP_EVAL.
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { RigletProject } from "../../src/riglet/project.js";
import { argumentOrExit, BIN, QUIET_ENV } from "../riglet.js";

const project = resolve(argumentOrExit(process.argv[2], "Usage: npm run bench:lint -- PROJECT"));
const { files } = new RigletProject(project);
const middle =
  [...files.values()].filter((file) => file.endsWith("/default.nix"))[files.size >> 1] ??
  argumentOrExit(undefined, "The project has too few riglets.");

/** Wall and CPU time in milliseconds, the second with that of the command's children. */
function measure(cwd: string, command: readonly string[]): { wall: number; cpu: number } {
  const script = 'TIMEFORMAT="%R %U %S"; time "$@" >/dev/null 2>&1';
  const { stderr } = spawnSync("bash", ["-c", script, "bash", ...command], {
    cwd,
    env: { ...QUIET_ENV, LC_ALL: "C" },
    encoding: "utf8",
  });
  const [wall = 0, user = 0, system = 0] = stderr.split(" ").map((seconds) => Number(seconds) * 1000);
  return { wall, cpu: user + system };
}

/** Medians of runs that take turns, so that other load falls on both alike. */
function compare(runs: number, cwd: string, ours: readonly string[], theirs: readonly string[]) {
  const pairs = Array.from({ length: runs + 1 }, () => [measure(cwd, ours), measure(cwd, theirs)] as const).slice(1);
  const median = (side: 0 | 1, kind: "wall" | "cpu") =>
    Math.round(pairs.map((pair) => pair[side][kind]).sort((a, b) => a - b)[runs >> 1] ?? 0);
  const ratio = (kind: "wall" | "cpu") => Number((median(0, kind) / median(1, kind)).toFixed(2));
  return {
    "lint, ms": median(0, "wall"),
    "other, ms": median(1, "wall"),
    ratio: ratio("wall"),
    "ratio of CPU time": ratio("cpu"),
  };
}

const lint = [process.execPath, BIN, "lint"];
const rows: Record<string, object> = {
  "one riglet of the project / node -e 0": compare(41, project, [...lint, middle], [process.execPath, "-e", "0"]),
};
if (process.env.RIGUP_EVAL)
  rows[`${files.size} riglets / the judge`] = compare(3, project, lint, [process.env.RIGUP_EVAL, project]);
console.table(rows);

const report = "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";
const { stderr } = spawnSync(process.execPath, ["--import", report, BIN, "lint"], {
  cwd: project,
  env: QUIET_ENV,
  encoding: "utf8",
  maxBuffer: 2 ** 30,
});
console.log(`Peak memory on ${files.size} riglets: ${Math.round(Number(stderr.trim().split("\n").at(-1)) / 1024)} MB`);
