import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { exampleFiles } from "../../src/lint/example.js";
import { ruleReference } from "../../src/lint/explain.js";
import { lint } from "../../src/lint/lint.js";
import { RULES } from "../../src/lint/rules/index.js";
import { ROOT } from "../support/cli.js";
import { git } from "../support/git.js";
import { read, scratch, snapshot } from "../support/scratch.js";

function projectOf(example) {
  const cwd = scratch(exampleFiles(example));
  if (example.untracked) {
    git(cwd, "init", "--quiet");
    git(cwd, "add", "--all", "--", ".", ...example.untracked.map((path) => `:!${path}`));
  }
  return cwd;
}

const found = async (cwd, options = {}) => (await lint({ cwd, ...options })).diagnostics;

describe.each(RULES.filter((rule) => !rule.examples.bad.needsNix))("$id", (rule) => {
  it("reports its bad example, and fixes it if it says so", async () => {
    const cwd = projectOf(rule.examples.bad);
    const own = (await found(cwd)).filter((one) => one.rule === rule.id);
    expect(own.map((one) => one.severity)).toContain(rule.severity);
    expect(own.some((one) => one.fixable)).toBe(Boolean(rule.fixable));
    if (!rule.fixable) return;

    const left = await found(cwd, { fix: true });
    expect(left.filter((one) => one.rule === rule.id || one.severity === "error")).toEqual([]);
    const fixed = snapshot(cwd);
    await found(cwd, { fix: true });
    expect(snapshot(cwd)).toEqual(fixed);
  });

  it("accepts its good example", async () => {
    const all = await found(projectOf(rule.examples.good));
    expect(all.filter((one) => one.rule === rule.id || one.severity === "error")).toEqual([]);
  });
});

it("each rule is in the file of its id, and in the list once", () => {
  const files = readdirSync(`${ROOT}src/lint/rules`).filter((name) => name !== "index.ts");
  expect(RULES.map((rule) => `${rule.id}.ts`).sort()).toEqual(files.sort());
});

it("docs/rules.md is what `npm run docs:rules` writes", () => {
  expect(read(ROOT, "docs/rules.md")).toBe(ruleReference());
});
