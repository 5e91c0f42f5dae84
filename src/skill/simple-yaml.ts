const PAIR = /^( *)([A-Za-z][\w-]{0,63}):(?: (.*))?$/;
// Tabs, controls and the characters that YAML treats as line ends or marks are left to the library.
const UNUSUAL = /[^\n\x20-\x7e\u00a1-\u167f\u2010-\u2027\u2030-\u205e\u2060-\u2fff\u3001-\ufefe\uff00-\ufffd]/;
const QUOTED = /^(?:"[^"\\]*"|'[^']*')$/;
const NOT_PLAIN = /^[-?:,[\]{}#&*!|>'"%@`]|: | #|:$/;
const WORD = /^\w[\w./-]*$/;

function simpleValue(text: string): string | string[] | undefined {
  if (QUOTED.test(text)) return text.slice(1, -1);
  if (!NOT_PLAIN.test(text)) return text;
  if (!text.startsWith("[") || !text.endsWith("]")) return undefined;
  const words = text
    .slice(1, -1)
    .split(",")
    .map((word) => word.trim());
  return words.every((word) => WORD.test(word)) ? words : undefined;
}

/**
 * Reads the YAML that most skills use, one-line values at up to two levels, many times faster than the library.
 * Returns undefined for anything else. A property test holds every answer equal to the library's.
 */
export function readSimpleYaml(text: string): Record<string, unknown> | undefined {
  if (UNUSUAL.test(text)) return undefined;
  const top: Record<string, unknown> = {};
  let open: { key: string; indent?: string; map: Record<string, unknown> } | undefined;
  for (const line of text.split("\n")) {
    if (line === "") continue;
    const [, indent, key, rest = ""] = PAIR.exec(line) ?? [];
    const value = simpleValue(rest.trim());
    if (key === undefined || value === undefined) return undefined;
    const isEmpty = rest.trim() === "";
    if (indent === "") {
      top[key] = value;
      open = isEmpty ? { key, map: {} } : undefined;
      continue;
    }
    if (!open || isEmpty) return undefined;
    open.indent ??= indent;
    if (open.indent !== indent) return undefined;
    open.map[key] = value;
    top[open.key] = open.map;
  }
  return top;
}
