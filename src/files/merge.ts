import { diffArrays } from "diff";

/** Lines `start` up to `end` of the base become `lines`. */
interface Edit {
  readonly start: number;
  readonly end: number;
  readonly lines: readonly string[];
}

export interface MergedText {
  /** With conflict markers when `conflicts` is not empty. */
  readonly text: string;
  /** Each with its markers. */
  readonly conflicts: readonly string[];
}

/** Past this many differing lines a side counts as rewritten, since the cost of a diff is quadratic. */
const MAX_EDIT_LENGTH = 10_000;

/**
 * A three-way merge by lines. Unlike diff3 and git it accepts edits to neighbouring lines: in a riglet each line is
 * a value of its own, and a user's `intent` sits right below upstream's `description`.
 * Two different insertions at one place conflict, unless `mayStack` accepts all their lines.
 */
export function mergeText(
  base: string,
  mine: string,
  theirs: string,
  mayStack: (line: string) => boolean = () => false,
): MergedText {
  const lines = linesOf(base);
  const edits = [
    ...editsOf(lines, linesOf(mine)).map((edit) => ({ ...edit, isMine: true })),
    ...editsOf(lines, linesOf(theirs)).map((edit) => ({ ...edit, isMine: false })),
  ].sort((a, b) => a.start - b.start || a.end - b.end);

  const conflicts: string[] = [];
  let [text, at] = ["", 0];
  for (const group of overlapping(edits)) {
    const { start, end } = group;
    const side = (isMine: boolean): string[] =>
      applied(
        lines,
        start,
        end,
        group.edits.filter((edit) => edit.isMine === isMine),
      );
    const [ours, upstream] = [side(true), side(false)];
    text += lines.slice(at, start).join("");
    at = end;
    if (group.edits.every(({ isMine }) => isMine) || ours.join("") === upstream.join("")) text += ours.join("");
    else if (group.edits.every(({ isMine }) => !isMine)) text += upstream.join("");
    else if (start === end && [...ours, ...upstream].every(mayStack))
      text += [...new Set([...upstream, ...ours])].join("");
    else {
      const conflict = `<<<<<<< yours\n${ours.join("")}||||||| as imported\n${lines.slice(start, end).join("")}=======\n${upstream.join("")}>>>>>>> upstream\n`;
      conflicts.push(conflict);
      text += conflict;
    }
  }
  text += lines.slice(at).join("");
  // Whether the text ends in a line break is merged like a line of its own.
  const ending = [mine, theirs].find((side) => side.endsWith("\n") !== base.endsWith("\n")) ?? base;
  return { text: ending.endsWith("\n") ? text : text.replace(/\n$/, ""), conflicts };
}

function linesOf(text: string): string[] {
  return text === ""
    ? []
    : text
        .replace(/\n$/, "")
        .split("\n")
        .map((line) => `${line}\n`);
}

function editsOf(base: string[], side: string[]): Edit[] {
  const changes = diffArrays(base, side, { maxEditLength: MAX_EDIT_LENGTH });
  if (changes === undefined) return [{ start: 0, end: base.length, lines: side }];
  const edits: Edit[] = [];
  let at = 0;
  let open: Edit | undefined;
  for (const { added, removed, value } of changes) {
    const end = added ? at : at + value.length;
    if (added || removed)
      open = { start: open?.start ?? at, end, lines: added ? [...(open?.lines ?? []), ...value] : (open?.lines ?? []) };
    else if (open) {
      edits.push(open);
      open = undefined;
    }
    at = end;
  }
  return open ? [...edits, open] : edits;
}

function overlapping<T extends Edit>(edits: readonly T[]): { start: number; end: number; edits: T[] }[] {
  const groups: { start: number; end: number; edits: T[] }[] = [];
  for (const edit of edits) {
    const last = groups.at(-1);
    if (last && (edit.start < last.end || (edit.start === last.start && edit.end === last.end))) {
      last.end = Math.max(last.end, edit.end);
      last.edits.push(edit);
    } else groups.push({ start: edit.start, end: edit.end, edits: [edit] });
  }
  return groups;
}

function applied(base: readonly string[], start: number, end: number, edits: readonly Edit[]): string[] {
  const pieces: (readonly string[])[] = [];
  let at = start;
  for (const edit of edits) {
    pieces.push(base.slice(at, edit.start), edit.lines);
    at = edit.end;
  }
  return [...pieces.flat(), ...base.slice(at, end)];
}
