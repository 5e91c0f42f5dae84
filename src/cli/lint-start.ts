import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Script } from "node:vm";
import type { runLint } from "./lint-report.js";

/** Gives the message of an expected failure, since that bundle's `RigletError` is a class of its own. */
export type PrecompiledLint = (...args: Parameters<typeof runLint>) => Promise<string | undefined>;

/**
 * Loads dist/lint.cjs, which is all of `riglet lint` in one script, with the code that V8 compiled for it at build
 * time. Compiling takes several times as long as linting a riglet, and Node 20 can cache it only for a script. V8
 * ignores a cache from another release of Node. Undefined when the script was not built.
 */
export function loadPrecompiled(
  file = fileURLToPath(new URL("../lint.cjs", import.meta.url)),
): { run: PrecompiledLint; script: Script } | undefined {
  const read = (path: string): Buffer | undefined => {
    try {
      return readFileSync(path);
    } catch {
      return undefined;
    }
  };
  const code = read(file);
  if (code === undefined) return undefined;
  const script = new Script(code.toString(), {
    filename: file,
    cachedData: read(`${file}.cache`),
  });
  const module = { exports: {} as { run: PrecompiledLint } };
  script.runInThisContext()(module, createRequire(file), pathToFileURL(file).href);
  return { run: module.exports.run, script };
}
