import { readdirSync, statSync, symlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { applyChanges, changeProject } from "../../src/files/writer.js";
import { read, scratch, snapshot } from "../support/scratch.js";

const folder = (path, files) =>
  ({ kind: "folder", path, files: new Map(Object.entries(files).map(([name, data]) => [name, { data }])) }) as const;

it("creates, updates and removes, and leaves no work folder", async () => {
  const root = scratch({ "a/old": "x", "run*": "1", gone: "x", same: "s" });
  const results = await applyChanges(
    root,
    [
      folder("a", { "new/file": "y" }),
      folder("deep/b", { f: "z" }),
      { kind: "file", path: "run", data: "2" },
      { kind: "file", path: "same", data: "s" },
      { kind: "remove", path: "gone" },
    ],
    {},
  );
  expect(results.map((result) => result.status)).toEqual(["updated", "created", "updated", "unchanged", "removed"]);
  expect(snapshot(root)).toEqual({ "a/new/file": "y", "deep/b/f": "z", run: "2", same: "s" });
  expect(readdirSync(root).sort()).toEqual(["a", "deep", "run", "same"]);
  expect(statSync(`${root}/run`).mode & 0o100).toBe(0o100);
});

it("makes no change when one has a conflict, unless forced", async () => {
  const root = scratch({ mine: "edit" });
  const changes = [folder("a", { f: "1" }), { kind: "file", path: "mine", data: "new", conflict: "edited" } as const];
  await expect(applyChanges(root, changes, {})).rejects.toThrow("mine: edited");
  expect(snapshot(root)).toEqual({ mine: "edit" });
  await applyChanges(root, changes, { force: true });
  expect(snapshot(root)).toEqual({ mine: "new", "a/f": "1" });
});

it("gives a diff and writes nothing in a dry run", async () => {
  const root = scratch({ "a/f": "one\ntwo\n" });
  const [result] = await applyChanges(root, [folder("a", { f: "one\n2\n", g: "x\n" })], { dryRun: true });
  expect(result.diff).toBe(
    "--- a/a/f\n+++ b/a/f\n@@ -1,2 +1,2 @@\n one\n-two\n+2\n--- /dev/null\n+++ b/a/g\n@@ -0,0 +1,1 @@\n+x\n",
  );
  expect(snapshot(root)).toEqual({ "a/f": "one\ntwo\n" });
});

it("never writes outside the project", async () => {
  const [root, outside] = [scratch(), scratch({ file: "safe" })];
  symlinkSync(outside, `${root}/riglets`);
  symlinkSync(`${outside}/file`, `${root}/link`);
  for (const change of [
    folder("riglets/a", { f: "x" }),
    folder("../a", { f: "x" }),
    folder("a", { "../../../../f": "x" }),
    { kind: "file", path: "link", data: "x" } as const,
  ]) {
    await expect(applyChanges(root, [change], {})).rejects.toThrow("leads outside");
  }
  expect(snapshot(outside)).toEqual({ file: "safe" });
});

it("lets one command write at a time", async () => {
  const root = scratch({ counter: "0" });
  const increment = () =>
    changeProject(root, {}, async (write) => {
      const value = Number(read(root, "counter"));
      await sleep(5);
      write({ kind: "file", path: "counter", data: String(value + 1) });
    });
  await Promise.all(Array.from({ length: 6 }, increment));
  expect(read(root, "counter")).toBe("6");
});

it("completes a killed command's changes once its journal was saved, and drops them otherwise", async () => {
  const staged = { ".riglet-work/claim.999999999.1.0": "", ".riglet-work/stage/0/f": "new" };
  const early = scratch({ ...staged, "a/f": "old" });
  const late = scratch({
    ...staged,
    ".riglet-work/stage/0.old/f": "old",
    ".riglet-work/stage/journal": '[{"path":"a","kind":"folder"}]',
  });
  await applyChanges(early, [], {});
  await applyChanges(late, [], {});
  expect(snapshot(early)).toEqual({ "a/f": "old" });
  expect(snapshot(late)).toEqual({ "a/f": "new" });
});
