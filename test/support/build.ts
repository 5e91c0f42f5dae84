import { execFileSync } from "node:child_process";

/** Tests of the CLI run the bundle that users run. */
export default function build() {
  execFileSync(process.execPath, ["scripts/build.mjs", "--no-types"], { stdio: "inherit" });
}
