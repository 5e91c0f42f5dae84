import { posix } from "node:path";
import { nixString } from "../../nix/quote.js";
import type { Docs, Location, Mend } from "./description.js";
import {
  block,
  inShellQuotes,
  nixLocation,
  shellArgument,
  shellInNix,
  shellLocation,
  shellPath,
} from "./expressions.js";

/** The folder that the docs are as it stands, or undefined when Nix has to build them. */
export function plainFolder(docs: Docs): Location | undefined {
  const [only] = docs.copies;
  return docs.copies.length === 1 && docs.mends.length === 0 && only?.to === "." ? only.from : undefined;
}

/** The `let` binding of the docs under the name `variable`. */
export function docsBinding(variable: string, derivation: string, docs: Docs): string {
  const plain = plainFolder(docs);
  if (plain) return `${variable} = ${nixLocation(plain)};`;
  const why =
    docs.mends.length > 0
      ? "# Upstream's files stay as they are, so that they can be updated. This fits them to the Nix store."
      : "# The files that the skill links to, laid out around it as they are upstream.";
  const script = block([...copyLines(docs), ...mendLines(docs.mends)]);
  return `${why}\n${variable} = pkgs.runCommandLocal ${nixString(derivation)} { } ${script};`;
}

function copyLines({ copies, mends }: Docs): string[] {
  return copies.flatMap(({ from, to, followLinks }, index) => {
    const copy = `cp ${followLinks ? "-rL" : "-r"} ${shellLocation(from)} ${shellPath("$out", to)}`;
    const isChangedLater = mends.length > 0 || index < copies.length - 1;
    return [
      ...(to === "." || (index > 0 && !to.includes("/")) ? [] : [`mkdir -p ${shellPath("$out", posix.dirname(to))}`]),
      copy,
      ...(isChangedLater ? ["chmod -R u+w $out"] : []),
    ];
  });
}

function mendLines(mends: readonly Mend[]): string[] {
  const filesOf = (kind: Mend["kind"]): string[] =>
    mends.filter((mend) => mend.kind === kind).map((mend) => shellPath("$out", mend.file));

  const replacements = new Map<string, string[]>();
  for (const mend of mends) {
    if (mend.kind !== "path" && mend.kind !== "text") continue;
    const flag = `--replace-quiet ${shellArgument(mend.from)} ${replacement(mend)}`;
    replacements.set(mend.file, [...(replacements.get(mend.file) ?? []), flag]);
  }
  // Files that need the same replacements share one command.
  const groups = new Map<string, string[]>();
  for (const [file, flags] of replacements) {
    const key = flags.join("\n");
    groups.set(key, [...(groups.get(key) ?? []), shellPath("$out", file)]);
  }

  return [
    ...command("sed -i 's/\\r$//'", filesOf("line-ends"), []),
    ...[...groups].flatMap(([flags, files]) => command("substituteInPlace", files, flags.split("\n"))),
    ...command("chmod +x", filesOf("executable"), []),
  ];
}

function replacement(mend: Extract<Mend, { from: string }>): string {
  if (mend.kind === "text") return shellArgument(mend.to);
  const tail = `${mend.folder === "." ? "" : `/${mend.folder}`}${mend.after}`;
  return shellInNix(`"${inShellQuotes(mend.before)}$out${inShellQuotes(tail)}"`);
}

const LINE_WIDTH = 96;

/** One line when it fits, and otherwise a line for each file and flag. */
function command(program: string, files: readonly string[], flags: readonly string[]): string[] {
  if (files.length === 0) return [];
  const whole = [program, ...files, ...flags].join(" ");
  if (whole.length <= LINE_WIDTH) return [whole];
  const [first, ...rest] = files.length === 1 ? [`${program} ${files[0]}`, ...flags] : [program, ...files, ...flags];
  return [[first, ...rest].join(" \\\n  ")];
}
