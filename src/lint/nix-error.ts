import { stripVTControlCharacters } from "node:util";

export interface NixError {
  /** One line. */
  readonly message: string;
  /** The places of the trace, the innermost first. */
  readonly places: readonly { readonly path: string; readonly line: number; readonly column: number }[];
}

const PLACE = /^at (.+):(\d+):(\d+):?$/;
const MAX_LENGTH = 500;

/** The cause in Nix's output. Old releases print it above the trace and new ones below, and both after the last "error:". */
export function shortenNixError(output: string): NixError {
  const lines = stripVTControlCharacters(output)
    .split("\n")
    .map((line) => line.trim().slice(0, 2000));
  const start = Math.max(
    0,
    lines.findLastIndex((line) => line.startsWith("error:")),
  );
  const cause = lines.slice(start);
  const end = cause.findIndex((line, index) => index > 0 && (PLACE.test(line) || /^(…|\(use |\d+\|)/.test(line)));
  const hint = cause.find((line) => line.startsWith("Did you mean"));
  const parts = new Set([...cause.slice(0, end < 0 ? undefined : end), hint ?? ""]);
  const text = [...parts]
    .join(" ")
    .replace(/^error:/, "")
    .replace(/\/nix\/store\/\w{32}-source\//g, "")
    .replace(/\s+/g, " ")
    .trim();
  const places = [...cause, ...lines.slice(0, start).toReversed()].flatMap((line) => {
    const [, path, row, column] = PLACE.exec(line) ?? [];
    return path === undefined ? [] : [{ path, line: Number(row), column: Number(column) }];
  });
  return {
    message: text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text || "Nix failed without a message",
    places,
  };
}
