import { mask, splitOutside } from "./prose.js";
import type { Certainty } from "./verbs.js";

/** A phrase with one of these needs the one before it. */
const LEANS_BACK = /\b(?:them|it|its|those|ones?|otherwise|such)\b(?![- ](?:as|page|time|off|on-))/;

interface Piece {
  /** With its "or" or "and". */
  readonly text: string;
  readonly bare: string;
  readonly start: Certainty;
}

/**
 * Splits "merging files, filling forms, or signing them" into its actions. An action keeps the nouns listed after it,
 * and verbs that share one object stay together.
 */
export function splitList(text: string, startsAction: (phrase: string) => Certainty): string[] {
  const pieces = splitOutside(text, /, /g).map((piece): Piece => {
    const bare = piece.replace(/^(?:and\/or|or|and) /, "");
    return { text: piece, bare, start: startsAction(bare) };
  });
  const others = pieces.slice(1).filter(({ start }) => start === "no").length;
  const parallel = others <= (pieces.length - 1) / 4;
  const groups: Piece[][] = [];
  for (const [index, piece] of pieces.entries()) {
    const group = groups.at(-1);
    if (!group || startsGroup(group, piece, pieces[index + 1], parallel)) groups.push([piece]);
    else group.push(piece);
  }
  return groups.map((group, index) => joinGroup(group, index < groups.length - 1));
}

/** A list that lost its last item to the next action needs an "or" of its own. */
function joinGroup(group: readonly Piece[], wasCut: boolean): string {
  const texts = group.map(({ text, bare }, index) => (index === 0 ? bare : text));
  const last = group.at(-1);
  const isOpen =
    wasCut &&
    group.length > 1 &&
    last?.text === last?.bare &&
    !/\b(?:and|or|etc)\b|^(?:with|for|including|especially|e\.g|even|like|such)\b/.test(last?.text ?? "");
  return isOpen
    ? `${texts.slice(0, -1).join(", ")}${texts.length > 2 ? "," : ""} or ${texts.at(-1)}`
    : texts.join(", ");
}

function hasObject({ bare }: Piece): boolean {
  return /^\S+ (?!(?:up|out|with|to|for|on)$|(?:and|or) \S+$)/.test(bare);
}

function startsGroup(group: readonly Piece[], piece: Piece, next: Piece | undefined, parallel: boolean): boolean {
  if (piece.start === "no" || (piece.start === "maybe" && !parallel) || LEANS_BACK.test(piece.bare)) return false;
  if (!group.some(hasObject) || (group.at(-1)?.start !== "no" && !hasObject(group.at(-1) ?? piece))) return false;
  if (!hasObject(piece) && (next === undefined || next.start === "no" || !parallel)) return false;
  // What follows "for", "including" or a colon is a list of its own: "tools for parsing, linting, and testing".
  const before = mask(group.map(({ text }) => text).join(", "));
  const closed = group.length > 1 && group.at(-1)?.text !== group.at(-1)?.bare;
  if (
    !closed &&
    /(?:\b(?:for|by|including|like|such as|involving|to) \w+ing\b|:| [—–-] )/.test(before.slice(before.indexOf(" ")))
  )
    return false;
  return true;
}
