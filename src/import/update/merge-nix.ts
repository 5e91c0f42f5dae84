import { type MergedText, mergeText } from "../../files/merge.js";
import { NixSyntaxError } from "../../nix/lexer.js";
import { parseNix } from "../../nix/parse.js";
import { staticFaults } from "../../nix/static-faults.js";

const HEAD = /^(self|_):\n(?:\{ ([\w, ]+), \.\.\. \}:\n)?/m;
const HEAD_MARK = "\0head\n";
const ONE_LINE_LIST = /^( +)([\w.-]+ = (?:ps: )?)\[ ((?:[\w.-]+ )+|"[^"\n]*" )\];$/gm;
const LIST_ITEM = /^ +("[^\n]*"|(pkgs|ps|self)\.[\w."-]+( #[^\n]*)?)\n$/;

/**
 * Merges the user's and upstream's edits of a generated default.nix. Both may add to one list, or to the module's
 * arguments. A result that Nix would refuse, when the user's file was fine, is a conflict.
 */
export function mergeNix(base: string, mine: string, theirs: string): MergedText {
  const sides = [base, mine.replaceAll("\r\n", "\n"), theirs] as const;
  const hasHeads = sides.every((side) => HEAD.test(side));
  const attempt = (prepare: (text: string) => string): MergedText => {
    const [a = "", b = "", c = ""] = sides.map((side) => prepare(hasHeads ? side.replace(HEAD, HEAD_MARK) : side));
    const merged = mergeText(a, b, c, (line) => LIST_ITEM.test(line));
    const withHead = (text: string): string => text.replace(HEAD_MARK, mergedHead(sides[1], theirs, merged.text));
    return { text: withHead(merged.text), conflicts: merged.conflicts.map(withHead) };
  };

  let merged = attempt((text) => text);
  if (merged.conflicts.length > 0) {
    const spread = attempt(spreadLists);
    if (spread.conflicts.length > 0) return merged;
    merged = spread;
  }
  const fault = faultOf(merged.text);
  if (fault === undefined || faultOf(mine) !== undefined) return merged;
  return { text: merged.text, conflicts: [`Your edits and upstream's do not fit together: ${fault}\n`] };
}

function spreadLists(text: string): string {
  return text.replace(ONE_LINE_LIST, (_, margin: string, start: string, inside: string) => {
    const items = inside.startsWith('"') ? [inside.trim()] : inside.trim().split(" ");
    return `${margin}${start}[\n${items.map((item) => `${margin}  ${item}\n`).join("")}${margin}];`;
  });
}

/** Upstream's arguments, and those of the user's that the merged file still uses. */
function mergedHead(mine: string, theirs: string, merged: string): string {
  const namesOf = (text: string): string[] => {
    const [, first = "_", rest] = HEAD.exec(text) ?? [];
    return [first, ...(rest?.split(/, */) ?? [])];
  };
  const used = new Set(merged.match(/\w+/g));
  const names = new Set([...namesOf(theirs), ...namesOf(mine).filter((name) => used.has(name))]);
  const inner = [...names].filter((name) => name !== "self" && name !== "_");
  return `${names.has("self") ? "self" : "_"}:\n${inner.length > 0 ? `{ ${inner.join(", ")}, ... }:\n` : ""}`;
}

function faultOf(text: string): string | undefined {
  try {
    return staticFaults(parseNix({ path: "default.nix", text }).root)[0]?.message;
  } catch (error) {
    if (error instanceof NixSyntaxError) return error.reason;
    throw error;
  }
}
