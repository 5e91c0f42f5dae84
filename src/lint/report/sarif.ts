import type { Diagnostic } from "../diagnostic.js";
import type { Severity } from "../rule.js";
import { RULES } from "../rules/index.js";

const LEVELS: Readonly<Record<Severity, string>> = { error: "error", warning: "warning", info: "note" };

/** A SARIF 2.1.0 log, as code scanning services take it. */
export function sarifLog(diagnostics: readonly Diagnostic[], version: string | undefined): object {
  const rules = RULES.map((rule) => ({
    id: rule.id,
    shortDescription: { text: literal(rule.summary) },
    fullDescription: { text: literal(rule.explanation) },
    help: { text: literal(rule.explanation), markdown: literal(rule.explanation) },
    defaultConfiguration: { level: LEVELS[rule.severity] },
  }));
  const results = diagnostics.map(({ rule, severity, message, file, line, column, endLine, endColumn }) => ({
    ruleId: rule,
    ruleIndex: rules.findIndex(({ id }) => id === rule),
    level: LEVELS[severity],
    message: { text: literal(message) },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: file.split("/").map(encodeURIComponent).join("/") },
          region: { startLine: line, startColumn: column, endLine, endColumn },
        },
      },
    ],
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "riglet", version, rules } }, columnKind: "utf16CodeUnits", results }],
  };
}

/** A single brace starts a placeholder (SARIF 2.1.0, section 3.11.5). */
function literal(text: string): string {
  return text.replace(/[{}]/g, "$&$&");
}
