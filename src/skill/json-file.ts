import { RigletError } from "../errors.js";
import { plainText } from "../files/text.js";

// Strings are matched so that what looks like a comment inside one is passed over. Each part may end with the text.
const COMMENT = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/g;
const TRAILING_COMMA = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|,(?=\s*[\]}])/g;

/** JSON as people save it: in any common encoding, with comments and trailing commas. `file` is for the message. */
export function parseJsonFile(bytes: Uint8Array, file: string): unknown {
  const text = plainText(bytes);
  try {
    return JSON.parse(text);
  } catch {
    const strict = text.replace(COMMENT, blank).replace(TRAILING_COMMA, blank);
    try {
      return JSON.parse(strict);
    } catch {
      throw new RigletError(describeFault(strict, file));
    }
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function blank(match: string): string {
  return match.startsWith('"') ? match : match.replace(/[^\n]/g, " ");
}

/** The message quotes one character only, since the line may hold a secret. */
function describeFault(text: string, file: string): string {
  if (text.trim() === "") return `${file} is empty. Fill it in, or remove it.`;
  const offset = faultOffset(text);
  const before = (offset < text.length ? text.slice(0, offset) : text.trimEnd()).split("\n");
  const place = `${file}:${before.length}:${(before.at(-1)?.length ?? 0) + 1}`;
  const cause = offset < text.length ? `unexpected ${characterName(text, offset)}` : "the file ends too early";
  return `${place} is not valid JSON: ${cause}. Correct it there.`;
}

function characterName(text: string, offset: number): string {
  const code = text.codePointAt(offset) ?? 0;
  if (code === 10) return "line break in a string";
  if (code > 32 && code < 127) return `\`${text.charAt(offset)}\``;
  return `character U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** V8 gives no position for some faults, so this looks for the longest start of the text that could still go on. */
function faultOffset(text: string): number {
  let [good, bad] = [0, text.length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >>> 1;
    if (couldGoOn(text.slice(0, middle))) good = middle;
    else bad = middle;
  }
  return good;
}

function couldGoOn(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const { message } = error as SyntaxError;
    return message.startsWith("Unexpected end") || Number(/at position (\d+)/.exec(message)?.[1]) >= start.length;
  }
}
