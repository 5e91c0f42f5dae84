import type { Diagnostic } from "../diagnostic.js";

/** A workflow command, which GitHub Actions shows as an annotation. */
export function githubAnnotation({
  severity,
  file,
  line,
  column,
  endLine,
  endColumn,
  rule,
  message,
}: Diagnostic): string {
  // GitHub takes columns only within one line.
  const range = endLine === line ? { col: column, endColumn } : { endLine };
  const properties = Object.entries({ file, line, ...range, title: rule }).map(
    ([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`,
  );
  return `::${severity === "info" ? "notice" : severity} ${properties.join(",")}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`;
}
