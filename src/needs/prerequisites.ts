import type { Span } from "./inline-code.js";
import { type Scan, sight } from "./scan.js";
import { commandOfPackage, distributionRow, moduleRow } from "./tables.js";

const LEAD = /^[*_]{0,2}([A-Za-z][\w.+-]{0,40})(?:[*_]{2}|:| \(| [-–—\d>v]| CLI\b| installed\b|$)/;
const HEDGE = /\b(?:optional|if|or|not|no|e\.g)\b/i;
/** No package is named like a constant, such as an environment variable. */
const PACKAGE_NAME = /^(?![A-Z_]+$)[\w@][\w./+-]*$/;

/** An entry in a list of prerequisites, such as "**pandoc**: for text" or "`jq`, `yq`". */
export function scanPrerequisite(scan: Scan, text: string, spans: readonly Span[], line: number): void {
  const lead = LEAD.exec(text)?.[1];
  const names = spans.filter(({ code }) => PACKAGE_NAME.test(code));
  if (lead === undefined && names.length === 0) return;
  // An entry that gives its install command has been read as that.
  if (HEDGE.test(text) || spans.some(({ code }) => code.includes(" install "))) return;
  if (lead !== undefined) sightPackage(scan, lead, line, true);
  for (const { code, end } of names) {
    if (text.startsWith(" (npm", end)) sight(scan, { kind: "npm-library", name: code, line, evidence: "installed" });
    else sightPackage(scan, code, line, false);
  }
}

/** In prose, a name may be an everyday word. */
function sightPackage(scan: Scan, name: string, line: number, isProse: boolean): void {
  const command = commandOfPackage(name.replace(/\.js$/i, ""));
  if (command?.attribute) {
    const isWord = isProse && command.marks.includes("word") && !/^(?:python|node)$/.test(command.name);
    if (!isWord) sight(scan, { kind: "command", name: command.name, line, evidence: "installed" });
    return;
  }
  const module = distributionRow(name) ?? (name.includes(".") ? undefined : moduleRow(name));
  if (module) sight(scan, { kind: "python-module", name: module.name, line, evidence: "installed", weak: isProse });
}
