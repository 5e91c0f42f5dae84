import { expect, it } from "vitest";
import { parseJsonFile } from "../../src/skill/json-file.js";

const parse = (text: string | Buffer) => parseJsonFile(Buffer.from(text), "m.json");
const plain = '{\n  "a": ["é // x", "/* ,] */"]\n}\n';

it.each([
  ["a BOM and CRLF", `\ufeff${plain.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${plain}`, "utf16le")],
  ["comments and trailing commas", '// top\n{ /* " */ "a": ["é // x", "/* ,] */",], // last\n}'],
])("reads %s", (_, saved) => expect(parse(saved)).toEqual(JSON.parse(plain)));

it.each([
  ['{\n  "a": 1\n  "b": 2\n}', 'm.json:3:3 is not valid JSON: unexpected `"`'],
  ["{\n  // note\n  \"a\": 'x'\n}", "m.json:3:8 is not valid JSON: unexpected `'`"],
  ['{"a": “x”}', "m.json:1:7 is not valid JSON: unexpected character U+201C"],
  ['{"a": "x\n"}', "m.json:1:9 is not valid JSON: unexpected line break in a string"],
  ['{"a": [1,\n\n', "m.json:1:10 is not valid JSON: the file ends too early"],
  ["{}\n{}", "m.json:2:1 is not valid JSON"],
  ["\n", "m.json is empty"],
])("places the fault in %j", (text, message) => expect(() => parse(text)).toThrow(message));

it("mends a file with a very long string", () => {
  expect(parse(`["${'\\"'.repeat(5_000_000)}",]`)[0]).toHaveLength(5_000_000);
});
