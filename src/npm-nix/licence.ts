import parseSpdx from "spdx-expression-parse";
import { readAsset } from "../files/assets.js";

interface Licence {
  readonly id: string;
  /** In `lib.licenses`. */
  readonly name: string;
  readonly free: boolean;
}

const UNFREE: Licence = { id: "", name: "unfree", free: false };
const UNFREE_MEANS =
  "nixpkgs refuses to build an unfree package unless `allowUnfree` is set, and rigup loads nixpkgs without it.";

/** Case, spaces and the word "license" differ from one package.json to the next: "Apache License 2.0". */
function fold(id: string): string {
  return id.toLowerCase().replace(/\b(the|licen[sc]e|version)\b|[\s,_-]/g, "");
}

let table: Map<string, Licence> | undefined;

function lookUp(id: string, plus: boolean): Licence | undefined {
  table ??= new Map(
    readAsset("data/licenses.tsv")
      .split("\n")
      .filter((line) => line.includes("\t"))
      .map((line) => line.split("\t"))
      .map(([id = "", name = "", free]) => [fold(id), { id, name, free: free === "free" }]),
  );
  // "GPL-3.0" and "GPL-3.0+" are the older spellings of these two.
  const spellings = [`${id}-${plus ? "or-later" : "only"}`, id, `${id}.0`];
  return spellings.map((spelling) => table?.get(fold(spelling))).find(Boolean);
}

/** The names in `lib.licenses` for a package's `license`. Empty, with a warning, when it cannot be told. */
export function licenceNames(text: string | undefined, label: string, warn: (message: string) => void): string[] {
  if (!text?.trim()) {
    warn(`${label} states no licence, so meta.license is left out. Check that you may use it.`);
    return [];
  }
  const shown = text.slice(0, 100);
  const found = /^(unlicensed|see licen[sc]e|proprietary|commercial)/i.test(text.trim()) ? [UNFREE] : licencesIn(text);
  if (found === undefined) {
    warn(
      `The licence of ${label}, "${shown}", has no name in lib.licenses, so meta.license is left out. Read it, and set one.`,
    );
  } else if (found.some(({ free }) => !free))
    warn(`The licence of ${label}, "${shown}", counts as unfree. ${UNFREE_MEANS}`);
  return [...new Set(found?.map(({ name }) => name))];
}

function licencesIn(text: string): Licence[] | undefined {
  if (text.length > 500) return undefined;
  const whole = lookUp(text.replace(/\+$/, ""), text.endsWith("+"));
  if (whole) return [whole];
  const canonical = text.replace(/[\w.-]+/g, (word) =>
    /^(or|and|with)$/i.test(word) ? word.toUpperCase() : (table?.get(fold(word))?.id ?? word),
  );
  try {
    return licencesOf(parseSpdx(canonical));
  } catch {
    return undefined;
  }
}

/** nixpkgs takes a list as unfree if one member is, so of a choice only the free sides are kept. */
function licencesOf(expression: parseSpdx.Info): Licence[] | undefined {
  if ("license" in expression) {
    const licence = lookUp(expression.license, Boolean(expression.plus));
    return licence && [licence];
  }
  const sides = [licencesOf(expression.left), licencesOf(expression.right)];
  const known = sides.filter((side) => side !== undefined);
  if (expression.conjunction === "and") return known.length === 2 ? known.flat() : undefined;
  const free = known.filter((side) => side.every((licence) => licence.free));
  return known.length === 0 ? undefined : (free.length > 0 ? free : known).flat();
}
