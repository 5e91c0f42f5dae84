// Compares the parser with `nix-instantiate --parse` on every Nix file below some folders: first the verdict, and then
// the tree, by having Nix parse our reading of the file as well.
import { readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { NixSyntaxError } from "../../src/nix/lexer.js";
import { parseNix } from "../../src/nix/parse.js";
import { staticFaults } from "../../src/nix/static-faults.js";
import { filesBelow } from "../../src/riglet/folder-tree.js";
import { nixReading, printNix } from "../../test/nix/print.js";
import { argumentOrExit } from "../riglet.js";

argumentOrExit(process.argv[2], "Usage: npm run bench:parser -- FOLDER...");
const files = process.argv.slice(2).flatMap((folder) =>
  filesBelow(folder)
    .filter((name) => name.endsWith(".nix"))
    .map((name) => realpathSync(join(folder, name))),
);

function ours(path: string, text: string): string | undefined {
  try {
    const { root } = parseNix({ path, text });
    return staticFaults(root).length === 0 ? printNix(root) : undefined;
  } catch (error) {
    if (error instanceof NixSyntaxError) return undefined;
    throw error;
  }
}

const tally = { files: files.length, "both accept, same tree": 0, "both refuse": 0, differ: 0 };
for (const path of files) {
  const text = readFileSync(path, "utf8");
  const [printed, expected] = [ours(path, text), nixReading(text, dirname(path))];
  const same =
    printed === undefined
      ? expected === undefined
      : expected !== undefined && nixReading(printed, dirname(path)) === expected;
  tally[same ? (expected === undefined ? "both refuse" : "both accept, same tree") : "differ"]++;
  if (!same) console.log(path);
}
console.table(tally);
