import { posix } from "node:path";
import { isSample, type Script } from "./bundle.js";
import { scanCalls } from "./commands.js";
import { scanJavaScriptImports } from "./javascript.js";
import { mask } from "./mask.js";
import { scanPythonImports } from "./python.js";
import { scanInlineMetadata, scanPyproject, scanRequirementsFile } from "./python-requirements.js";
import { type Scan, sight } from "./scan.js";
import { scanScriptPaths } from "./script-paths.js";
import { readShell, type ShellCode } from "./shell.js";
import { scanSubprocesses } from "./subprocesses.js";
import { commandRow } from "./tables.js";

type Skill = Pick<Scan, "bundle" | "findings">;

/** Scans the skill's own programs, and whatever else its docs or those programs run. */
export function scanScripts(skill: Skill): void {
  const { bundle, findings } = skill;
  const queue = findings.run;
  // Some authors keep a script under assets/, and name it in the doc.
  for (const { path } of findings.paths) {
    const isAsset = /^assets\/[^/]+$/.test(path) && !/template|example|sample/i.test(path);
    if (isAsset && bundle.script(path) && bundle.text(path).startsWith("#!")) queue.add(path);
  }
  for (const path of bundle.paths) {
    if (isSample(path, "code")) continue;
    const scan: Scan = { ...skill, file: path, role: "script" };
    const name = posix.basename(path);
    if (name === "requirements.txt") scanRequirementsFile(scan, bundle.text(path));
    else if (name === "pyproject.toml") scanPyproject(scan, bundle.text(path));
    else queue.add(path);
  }
  const shellCode = new Map<string, ShellCode>();
  // A Set's iterator also visits what scanning adds on the way.
  for (const path of queue) {
    const script = bundle.script(path);
    if (script?.language === "shell") shellCode.set(path, readShell(bundle.text(path), 1));
  }
  const functions = new Set([...shellCode.values()].flatMap((code) => code.functions));
  for (const path of queue) {
    const script = bundle.script(path);
    if (script) scanScript({ ...skill, file: path, role: "script" }, script, shellCode.get(path), functions);
  }
}

function scanScript(scan: Scan, script: Script, parsed: ShellCode | undefined, functions: ReadonlySet<string>): void {
  const source = scan.bundle.text(script.path);
  const { language, interpreter } = script;
  if (language === "javascript" && isForBrowser(source)) return;
  if (interpreter) {
    // Without a shebang, the doc says what runs TypeScript.
    const weak = /\.m?ts$/.test(script.path) && !source.startsWith("#!");
    if (!weak) sight(scan, { kind: "command", name: interpreter, line: 1 });
  }
  scanScriptPaths(scan, source, language);
  if (language === "shell") {
    const code = parsed ?? readShell(source, 1);
    const optional = optionalCommands(source);
    // A function may come from a sourced file that lies outside the skill.
    const sourcesFiles = code.calls.some(({ words }) => words[0] === "source" || words[0] === ".");
    const isFunction = (name: string): boolean =>
      sourcesFiles && /^\w+$/.test(name) && name.includes("_") && !commandRow(name);
    const calls = code.calls.filter(({ words: [name = ""] }) => !optional.has(name) && !isFunction(name));
    scanCalls(scan, { ...code, calls }, functions);
  } else if (language !== "other") {
    const masked = mask(source, language);
    if (language === "python") scanInlineMetadata(scan, source);
    (language === "python" ? scanPythonImports : scanJavaScriptImports)(scan, source, 1, masked);
    scanSubprocesses(scan, source, masked, language);
  }
}

function isForBrowser(source: string): boolean {
  return /\b(?:document|window)\.\w/.test(source) && !/^#!|\brequire\(|\bprocess\.|\bimport /.test(source);
}

/** The commands that a script uses only as fallbacks: `elif command -v wget`, after the one that it prefers. */
function optionalCommands(source: string): Set<string> {
  const probes = source.matchAll(/\belif (?:command -v|which|type|hash) ["']?([\w.+-]+)/g);
  return new Set([...probes].map(([, name = ""]) => name));
}
