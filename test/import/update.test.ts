import { existsSync, renameSync, rmSync, statSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { commitAll } from "../support/git.js";
import { newProject, skillText } from "../support/import.js";
import { read, scratch, snapshot, writeFiles } from "../support/scratch.js";

const BODY = "One.\n\nTwo.\n\nThree.\n\nFour.\n\nFive.\n";
const DOC = "riglets/a/skill/SKILL.md";
const NIX = "riglets/a/default.nix";

async function imported(files: Record<string, string> = {}, { git = true, flags = [] as string[] } = {}) {
  const source = scratch({ "skills/a/SKILL.md": skillText("a", BODY), "skills/b/SKILL.md": skillText("b"), ...files });
  if (git) commitAll(source);
  const project = newProject();
  const address = git ? `file://${source}` : source;
  await project.json("import", address, ...flags);
  const edit = (file: string, from: string | RegExp, to: string) =>
    writeFiles(project.root, { [file]: read(project.root, file).replace(from, to) });
  const publish = (changed: Record<string, string> = {}) => {
    writeFiles(source, changed);
    if (git) commitAll(source);
  };
  return { ...project, source, address, edit, publish };
}

const statuses = (result) => Object.fromEntries(result.riglets.map(({ name, status }) => [name, status]));

describe("update", () => {
  it("makes unedited riglets equal a fresh import, and names new scripts and tools", async () => {
    const { root, address, run, publish } = await imported({ "skills/a/old.md": "Old." });
    publish({
      "skills/a/scripts/get.py*": "import requests\n",
      "skills/a/SKILL.md": skillText("a", `${BODY}\n\`\`\`sh\npython3 scripts/get.py | jq .\n\`\`\`\n`),
    });
    const before = snapshot(root);
    expect(await run("update", "--check")).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("riglets/a   behind upstream"),
    });
    expect((await run("update", "--dry-run")).stdout).toContain("+import requests");
    expect(snapshot(root)).toEqual(before);

    const { stdout, exitCode } = await run("update");
    expect(exitCode).toBe(0);
    for (const line of ["new tool jq", "new script skill/scripts/get.py", "new package python3Packages.requests"])
      expect(stdout).toContain(line);
    const fresh = newProject();
    await fresh.run("import", address);
    expect(snapshot(root)).toEqual(snapshot(fresh.root));
    expect(statSync(`${root}/riglets/a/skill/scripts/get.py`).mode & 0o100).toBe(0o100);
    expect((await run("update", "--check")).exitCode).toBe(0);
  });

  it("keeps the user's edits to the riglet and its docs, over several steps", async () => {
    const { root, json, edit, publish } = await imported({ "skills/a/extra.md": "Extra." });
    edit(NIX, /intent = .*/, 'intent = "sourcebook"; # mine');
    edit(DOC, "Five.", "Mine.");
    writeFiles(root, { "riglets/a/notes.md": "Notes." });
    rmSync(`${root}/riglets/a/skill/extra.md`);
    for (const word of ["Sort", "Sweep"]) {
      publish({ "skills/a/SKILL.md": skillText("a", BODY.replace("One", word)).replace("Tidy", word) });
      expect(statuses(await json("update"))).toEqual({ a: "updated", b: "current" });
      expect(read(root, NIX)).toContain(`description = "${word} the a files";\n      intent = "sourcebook"; # mine`);
      expect(read(root, DOC)).toContain(BODY.replace("One", word).replace("Five", "Mine"));
    }
    expect(Object.keys(snapshot(`${root}/riglets/a`)).sort()).toEqual(["default.nix", "notes.md", "skill/SKILL.md"]);
  });

  it("shows a true conflict, leaves that riglet as it was, and updates the rest", async () => {
    const { root, run, edit, publish } = await imported();
    edit(DOC, "Two.", "Mine.");
    const before = snapshot(`${root}/riglets/a`);
    publish({
      "skills/a/SKILL.md": skillText("a", BODY.replace("Two", "Theirs")),
      "skills/a/new.md": "New.",
      "skills/b/SKILL.md": skillText("b", "Newer."),
    });
    const { stdout, exitCode } = await run("update");
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(/conflict in skill\/SKILL.md.*<{7} yours\s+Mine\..*Two\..*Theirs\./s);
    expect(snapshot(`${root}/riglets/a`)).toEqual(before);
    expect(read(root, "riglets/b/skill/SKILL.md")).toContain("Newer.");
    expect((await run("update", "a", "--force")).exitCode).toBe(0);
    expect(read(root, DOC)).toContain("Theirs.");
  });

  it("needs a base for a file changed on both sides, and finds one in the project's history", async () => {
    for (const isCommitted of [false, true]) {
      const { root, json, edit, publish } = await imported({}, { git: false });
      if (isCommitted) commitAll(root);
      edit(DOC, "Five.", "Mine.");
      publish({ "skills/a/SKILL.md": skillText("a", BODY.replace("One", "Theirs")) });
      expect(statuses(await json("update")).a).toBe(isCommitted ? "updated" : "conflict");
      expect([read(root, DOC).includes("Mine."), read(root, DOC).includes("Theirs.")]).toEqual([true, isCommitted]);
    }
  });

  it("reports skills that were added, renamed and removed, and not those that were passed over", async () => {
    const { root, source, json, publish } = await imported(
      { "skills/c/SKILL.md": skillText("c", "Sea.") },
      { flags: ["--skill", "a", "--skill", "b"] },
    );
    renameSync(`${source}/skills/a`, `${source}/skills/alpha`);
    rmSync(`${source}/skills/b`, { recursive: true });
    publish({ "skills/alpha/SKILL.md": skillText("alpha", BODY), "skills/d/SKILL.md": skillText("d", "Dee.") });
    const result = await json("update");
    expect(result.riglets).toMatchObject([
      { name: "a", status: "updated", renamed: { from: "a", to: "alpha" } },
      { name: "b", status: "removed-upstream" },
    ]);
    expect(result.added).toMatchObject([{ name: "d", source: "skills/d" }]);
    expect([existsSync(`${root}/riglets/b`), existsSync(`${root}/riglets/d`)]).toEqual([true, false]);
    expect((await json("update")).added).toEqual([]);
  });

  it("does not call the plugins new that an import of one plugin left", async () => {
    const plugin = (name) => ({
      [`plugins/${name}/.claude-plugin/plugin.json`]: JSON.stringify({ name }),
      [`plugins/${name}/skills/${name}/SKILL.md`]: skillText(name, `About ${name}.`),
    });
    const { json, publish } = await imported(
      { ...plugin("p"), ...plugin("q") },
      { git: false, flags: ["--plugin", "p"] },
    );
    publish(plugin("r"));
    expect((await json("update")).added).toMatchObject([{ name: "r" }]);
  });

  it("brings an imported plugin's new parts, but not one that the user removed", async () => {
    const { root, run, publish } = await imported({ ".claude-plugin/plugin.json": '{"name": "kit"}' });
    expect((await run("remove", "b")).stderr).toContain("the riglet kit still imports b");
    publish({
      "skills/c/SKILL.md": skillText("c", "Sea."),
      ".mcp.json": '{"chat": {"type": "http", "url": "http://127.0.0.1/"}}',
    });
    expect((await run("update", "kit")).stdout).toContain("new MCP server chat");
    expect(read(root, "riglets/kit/default.nix").match(/self\.riglets\.\S+/g)).toEqual([
      "self.riglets.a",
      "self.riglets.c",
      "self.riglets.mcp-chat",
    ]);
  });

  it("drops python-env when nothing needs it any more", async () => {
    const { root, json, publish } = await imported({
      "skills/b/SKILL.md": skillText("b", "```sh\npython3 -m json.tool\n```"),
    });
    expect(statuses(await json("update"))["python-env"]).toBe("current");
    publish({ "skills/b/SKILL.md": skillText("b") });
    expect(statuses(await json("update"))["python-env"]).toBe("dropped");
    expect(existsSync(`${root}/riglets/python-env`)).toBe(false);
  });

  it("goes on when one origin is gone", async () => {
    const { source, json } = await imported({}, { git: false });
    await json("import", scratch({ "SKILL.md": skillText("z") }));
    rmSync(source, { recursive: true });
    const result = await json("update");
    expect([result.exitCode, statuses(result)]).toEqual([1, { a: "failed", b: "failed", z: "current" }]);
  });
});

describe("remove", () => {
  it("drops the riglet and its record, and warns of a rig that lists it", async () => {
    const { root, run } = await imported();
    writeFiles(root, { "rigup.toml": '[rigs.main.riglets]\nself = ["a"]\n' });
    expect(await run("remove", "a")).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining("the rig main of rigup.toml still lists a"),
    });
    expect(existsSync(`${root}/riglets/a`)).toBe(false);
    expect(read(root, "riglet.lock")).not.toContain("[riglets.a]");
    expect(await run("remove", "a")).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("no import named a"),
    });
  });

  it("removes nothing when one has the user's edits, until --force", async () => {
    const { root, run, edit } = await imported();
    edit(DOC, "One.", "Mine.");
    const before = snapshot(root);
    expect((await run("remove", "b", "a")).stderr).toContain("has your edits (skill/SKILL.md)");
    expect(snapshot(root)).toEqual(before);
    await run("remove", "b", "a", "--force");
    expect(snapshot(`${root}/riglets`)).toEqual({});
  });
});
