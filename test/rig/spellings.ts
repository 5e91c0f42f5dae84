import { formatKey, formatValue } from "../../src/rig/toml/value.js";

/** Writes plain data as TOML in one of its many spellings. `pick(n)` chooses a number below n. */
export function spell(root: object, pick: (choices: number) => number) {
  const oneOf = (...choices) => choices[pick(choices.length)];
  let comments = 0;
  const comment = () => `# note${comments++}; [x] = "y",`;
  const trailing = () => (pick(3) === 0 ? ` ${comment()}` : "");
  const above = () => oneOf("", "", "\n", `${comment()}\n`, `\n${comment()}\n\n`);
  const isTable = (value) => typeof value === "object" && !Array.isArray(value);
  const key = (path) =>
    path
      .map((name) => oneOf(formatKey([name]), formatKey([name]), `"${name}"`, `'${name}'`))
      .join(oneOf(".", ".", " . "));

  const list = (values) => {
    const items = values.map(value);
    const comma = items.length > 0 ? oneOf("", ",") : "";
    const indent = oneOf("  ", "\t", "");
    const lines = (line) => items.map(line).join("");
    const layouts = [
      () => `[${items.join(oneOf(", ", ",", " , "))}${comma}]`,
      () => `[ ${items.join(", ")}${comma} ]`,
      () =>
        `[${trailing()}\n${lines((item, at) => `${above()}${indent}${item}${at + 1 < items.length ? "," : comma}${trailing()}\n`)}${above()}]`,
      () => `[${lines((item, at) => `${at > 0 ? `${indent},` : ""} ${item}${trailing()}\n`)}]`,
      () => `[${items.join(`,${trailing()}\n${indent}`)}${comma}]`,
      () => `[\n${indent}${items.join(", ")}${trailing()}\n${comma}${oneOf("", "\n")}]`,
    ];
    return oneOf(...layouts)();
  };
  const value = (item) => {
    if (Array.isArray(item)) return list(item);
    if (isTable(item))
      return `{${oneOf("", " ")}${pairs(item, [], undefined).join(oneOf(", ", ","))}${oneOf("", " ")}}`;
    return typeof item === "string" && /^[\w -]*$/.test(item)
      ? oneOf(`"${item}"`, `'${item}'`, `"""${item}"""`)
      : formatValue(item);
  };
  /** With `later`, a table may be left for a header of its own. */
  const pairs = (table, prefix, later) =>
    Object.entries(table).flatMap(([name, item]) => {
      const path = [...prefix, name];
      const way = isTable(item) ? oneOf("header", "header", "dotted", "dotted", "inline") : "inline";
      if (way === "header" && later) return later(path, item) ?? [];
      if (way !== "inline" && Object.keys(item).length > 0) return pairs(item, path, later);
      return [`${key(path)}${oneOf(" = ", " = ", "=")}${value(item)}`];
    });
  const section = (table, path) => {
    const below: string[] = [];
    const indent = oneOf("", "", "  ");
    const lines = pairs(table, [], (inner, item) => void below.push(section(item, [...path, ...inner])));
    const implied = path.length === 0 || (lines.length === 0 && below.length > 0 && pick(2) === 0);
    const header = implied ? "" : `${above()}${indent}[${key(path)}]${trailing()}\n`;
    const own = header + lines.map((line) => `${above()}${indent}${line}${trailing()}\n`).join("");
    // A table may also follow those inside it.
    return path.length > 0 && lines.every((line) => !line.includes(".")) && pick(5) === 0
      ? below.join("") + own
      : own + below.join("");
  };

  const text = section(root, []) + oneOf("", `${comment()}\n`);
  const ended = pick(4) === 0 ? text.trimEnd() : text;
  return (pick(8) === 0 ? "\ufeff" : "") + (pick(4) === 0 ? ended.replaceAll("\n", "\r\n") : ended);
}
