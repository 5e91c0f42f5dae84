import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { mutate, seeded } from "../../bench/lint/mutate.js";
import { EXAMPLE_FILE, exampleFiles } from "../../src/lint/example.js";
import { lint } from "../../src/lint/lint.js";
import { RULES } from "../../src/lint/rules/index.js";
import { readFrontmatter } from "../../src/skill/frontmatter.js";
import { CASES } from "../riglet/cases.js";
import { read, scratch } from "../support/scratch.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);

it("lints and fixes any mutated riglet, and fixing twice changes nothing more", async () => {
  const examples = [...Object.values(CASES).map(([, example]) => example), ...RULES.map((rule) => rule.examples.good)];
  const texts = examples.map((example) => exampleFiles(example)[EXAMPLE_FILE]).filter((text) => text !== "");
  const cwd = scratch(exampleFiles({}));
  const random = seeded(1);
  for (let run = 0; run < RUNS; run++) {
    const once = mutate(texts[run % texts.length], random);
    const parses = once && !/drop|unwrap|misspell|shorten/.test(once.kind);
    const text = ((parses && mutate(once.text, random)) || once)?.text ?? "";
    writeFileSync(`${cwd}/${EXAMPLE_FILE}`, text);
    const { fixes, diagnostics } = await lint({ cwd, fix: true });
    expect(
      diagnostics.filter(
        ({ line, column, message }) => !(line > 0 && column > 0) || /undefined\b(?!-)|\[object/.test(message),
      ),
      text,
    ).toEqual([]);
    if (fixes === 0) continue;
    const fixed = read(cwd, EXAMPLE_FILE);
    await lint({ cwd, fix: true });
    expect(read(cwd, EXAMPLE_FILE), text).toBe(fixed);
  }
}, 3_600_000);

it("reads any frontmatter", () => {
  const word = fc.constantFrom(
    "---",
    "---js",
    "\n",
    "\n",
    "  ",
    "name",
    ": ",
    "- ",
    "&a ",
    "*a",
    "|",
    ">",
    '"',
    "'",
    "[",
    "]",
    "{",
    "}",
    "!!js/function ",
    "#",
    "\t",
    "__proto__",
    "\ufeff",
  );
  const text = fc.array(word, { maxLength: 30 }).map((words) => `---\n${words.join("")}\n---\nbody`);
  fc.assert(
    fc.property(text, (doc) => doc.endsWith(readFrontmatter(doc).body)),
    { seed: 1, numRuns: RUNS * 5 },
  );
});

it.each([
  ["imports without end", "_: let more = n: { imports = [ (more (n + 1)) (more 0) ]; }; in more 0"],
  ["options without end", "_: let more = { a = more; b = more; }; in { options = more; config = more; }"],
  ["merges without end", "_: { lib, ... }: let more = lib.mkMerge [ more more ]; in { config = more; }"],
  [
    "a tree without end",
    "_: { riglib, ... }: let t = { a = t; b = t; }; in { riglets.notes.docs = riglib.writeFileTree t; }",
  ],
  [
    "a type without end",
    "_: { lib, config, ... }: let t = lib.types.oneOf [ t t t t t t t t ]; in { options.a = lib.mkOption { type = t; default = 1; }; config.mcpServers.a.url = config.a; }",
  ],
  [
    "tools without end",
    "_: { pkgs, ... }: let t = pkgs.symlinkJoin { paths = [ t t t t t ]; }; in { riglets.notes = { tools = [ t ]; docs = t; }; }",
  ],
  [
    "a value that is its own definition",
    "_: { config, ... }: { riglets.notes.meta.description = config.riglets.notes.meta.description; }",
  ],
  [
    "thousands of faults",
    `_: { riglets.notes.meta = { ${Array.from({ length: 5000 }, (_, n) => `key${n} = name${n};`).join("\n")} }; }`,
  ],
])("ends on %s", async (_, text) => {
  expect((await lint({ cwd: scratch({ [EXAMPLE_FILE]: text }) })).checked.riglets).toBe(1);
});
