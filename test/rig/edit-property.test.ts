import fc from "fast-check";
import { parse } from "smol-toml";
import { expect, it } from "vitest";
import { findRig, rigsOf } from "../../src/rig/definition.js";
import { withOption, withoutOption, withRig } from "../../src/rig/edit/rig-table.js";
import { withoutRiglets, withRiglets } from "../../src/rig/membership.js";
import { parseRigFile } from "../../src/rig/rig-file.js";
import { hasNix, nixEval } from "../support/nix.js";
import { scratch } from "../support/scratch.js";
import { spell } from "./spellings.js";

const RUNS = { seed: 20, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) };

const table = (key, value, maxKeys) => fc.dictionary(key, value, { maxKeys, noNullPrototype: true });
const riglet = fc.constantFrom("pdf", "docx", "web-search", "x_y");
const input = fc.constantFrom("self", "rigup");
const word = fc.constantFrom("a", "b", "c d", "e.f");
const text = fc.constantFrom("plain", "", 'quote " and \\ #', "two\nlines", "é\u007f", "${x}");
const leaf = fc.oneof(text, fc.boolean(), fc.constant(1.5), fc.array(text, { maxLength: 3 }));
const config = table(word, fc.oneof(leaf, table(word, fc.oneof(leaf, table(word, leaf, 2)), 2)), 3);
const names = table(input, fc.oneof(riglet, fc.uniqueArray(riglet), fc.uniqueArray(riglet)), 2);
const rig = fc.record({ riglets: names, extends: names, config }, { requiredKeys: [], noNullPrototype: true });
const project = fc.record({
  data: fc
    .record({ one: rig, "t.wo": rig }, { requiredKeys: ["one"], noNullPrototype: true })
    .map((rigs) => ({ rigs })),
  choices: fc.array(fc.nat(239), { minLength: 97, maxLength: 97 }),
});
const edit = fc.record({
  kind: fc.constantFrom("add", "add", "remove", "set", "set", "unset", "unset", "new"),
  rig: fc.nat(5),
  input,
  name: riglet,
  path: fc.array(word, { minLength: 1, maxLength: 3 }),
  value: leaf,
});

function fileOf({ data, choices }) {
  let next = 0;
  const written = spell(data, (count) => choices[next++ % choices.length] % count);
  return parseRigFile("rigup.toml", { path: "/rigup.toml", text: written });
}

const isTable = (value) => typeof value === "object" && !Array.isArray(value);

/** Makes one edit in both the file and the plain data, which is the model of what was asked. */
function apply(file, rigs, { kind, rig: index, input, name, path, value }) {
  const rigName = Object.keys(rigs)[index % Object.keys(rigs).length];
  const [model, definition] = [rigs[rigName], findRig(rigsOf([file]), rigName)];
  const listed = [model.riglets?.[input] ?? []].flat();
  const tables = [model, model.config];
  for (const key of path) tables.push(tables.at(-1)?.[key]);
  const keys = ["config", ...path];
  if (kind === "new" && !rigs[name]) {
    rigs[name] = { extends: { [input]: rigName }, riglets: { self: [] } };
    return withRig(file, name, [{ input, name: rigName }]);
  }
  if (kind === "add") {
    if (!listed.includes(name)) model.riglets = { ...model.riglets, [input]: [...listed, name] };
    return withRiglets(definition, [{ input, name }]);
  }
  if (kind === "remove") {
    if (listed.includes(name)) model.riglets[input] = listed.filter((other) => other !== name);
    return withoutRiglets(definition, [{ input, name }]);
  }
  if (tables.slice(0, -1).some((found) => found !== undefined && !isTable(found))) return file;
  if (kind === "set") {
    keys.slice(0, -1).reduce((found, key) => (found[key] ??= {}), model)[path.at(-1)] = value;
    return withOption(definition, path, value);
  }
  if (kind !== "unset" || tables.at(-1) === undefined) return file;
  let depth = path.length;
  do delete tables[depth][keys[depth]];
  while (Object.keys(tables[depth]).length === 0 && --depth >= 0);
  const edited = withoutOption(definition, path);
  // A rig that had nothing else may need a key to go on existing.
  if (Object.keys(model).length === 0 && dataOf(edited).rigs[rigName].riglets) model.riglets = { self: [] };
  return edited;
}

const dataOf = (file) => JSON.parse(JSON.stringify(parse(file.document.text)));
const commentsOf = (file) => file.source.text.match(/# note\d+; \[x\] = "y",/g)?.sort() ?? [];

const results: { text: string; data: object }[] = [];

it("a sequence of edits gives what was asked, and loses no comment", () => {
  fc.assert(
    fc.property(project, fc.array(edit, { minLength: 1, maxLength: 8 }), (start, edits) => {
      const original = fileOf(start);
      const data = structuredClone(start.data);
      let file = original;
      for (const one of edits) {
        file = apply(file, data.rigs, one);
        expect(dataOf(file), file.source.text).toEqual(data);
      }
      expect(commentsOf(file)).toEqual(commentsOf(original));
      expect(file.source.text.startsWith("\ufeff")).toBe(original.source.text.startsWith("\ufeff"));
      if (original.source.text.includes("\r\n")) expect(file.source.text).not.toMatch(/(?<!\r)\n/);
      results.push({ text: file.source.text, data });
    }),
    RUNS,
  );
});

it.skipIf(!hasNix)("Nix reads each of those results as the same data", () => {
  const folder = scratch({ "texts.json": JSON.stringify(results.map(({ text }) => text)) });
  const read = nixEval(`map builtins.fromTOML (builtins.fromJSON (builtins.readFile ${folder}/texts.json))`);
  expect(read).toHaveLength(RUNS.numRuns);
  expect(read).toEqual(results.map(({ data }) => data));
});

it("adding and then removing an entry of an existing list restores the bytes", () => {
  fc.assert(
    fc.property(project, fc.uniqueArray(riglet), fc.integer({ min: 1, max: 4 }), (start, self, count) => {
      const one = { ...start.data.rigs.one, riglets: { ...start.data.rigs.one.riglets, self } };
      const original = fileOf({ ...start, data: { rigs: { ...start.data.rigs, one } } });
      const riglets = ["fresh", "long".repeat(20), "newer", "longer".repeat(20)]
        .slice(0, count)
        .map((name) => ({ input: "self", name }));
      const added = withRiglets(findRig(rigsOf([original]), "one"), riglets);
      expect(dataOf(added).rigs.one.riglets.self).toHaveLength(self.length + count);
      const without = (file, some) => withoutRiglets(findRig(rigsOf([file]), "one"), some);
      expect(without(added, riglets).source.text).toBe(original.source.text);
      expect(riglets.reduce((file, one) => without(file, [one]), added).source.text).toBe(original.source.text);
    }),
    RUNS,
  );
});
