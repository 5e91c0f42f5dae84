import { reasonOf } from "../errors.js";
import { runLint } from "./lint-report.js";
import type { PrecompiledLint } from "./lint-start.js";

/** The entry of dist/lint.cjs. */
export const run: PrecompiledLint = (...args) => runLint(...args).then(() => undefined, reasonOf);
