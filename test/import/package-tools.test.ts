import { execa } from "execa";
import { afterAll, describe, expect, it } from "vitest";
import { nixString } from "../../src/nix/quote.js";
import { buildWithHostPkgs } from "../support/host-pkgs.js";
import { configOf, newProject, skillText } from "../support/import.js";
import { hasNix } from "../support/nix.js";
import { startRegistry } from "../support/registry.js";
import { read, scratch, snapshot } from "../support/scratch.js";

const registry = await startRegistry();
afterAll(() => registry.close());

registry.publish(
  { name: "@acme/shout-cli", bin: { shout: "cli.js" } },
  { "cli.js*": '#!/usr/bin/env node\nconsole.log("SHOUT", ...process.argv.slice(2));' },
);
const greeting = registry.publish({ name: "greeting", license: "MIT" }, { "index.js": 'module.exports = "hello";' });
registry.publish(
  { name: "only-esm", type: "module", exports: { import: "./index.js" } },
  { "index.js": 'export default "esm";' },
);

const skill = () =>
  scratch({
    "SKILL.md": skillText(
      "a",
      "```bash\nnpx -y @acme/shout-cli@latest loud\nnode scripts/old.cjs\nnode scripts/new.mjs\n```\n",
    ),
    "scripts/old.cjs": 'console.log(require("greeting"));',
    "scripts/new.mjs": 'import text from "only-esm";\nconsole.log(text);',
    "scripts/other.mjs": 'import "never-published";',
  });

it("packages a skill's tools and libraries, names what it could not, and then changes nothing", async () => {
  const { root, json } = newProject({}, registry.env);
  const source = skill();
  const [riglet] = (await json("import", source, "--package-tools")).riglets;
  expect(riglet).toMatchObject({
    npmPackages: ["shout-cli", "a-libraries"],
    imports: ["node-env"],
    tools: ["node", "shout"],
    unresolved: [{ name: "never-published", reason: expect.stringContaining("could not be packaged") }],
  });
  expect(
    (await json("lint", "packages/a-libraries")).diagnostics.filter(({ rule }) => rule === "incomplete-meta"),
  ).toEqual([]);
  const before = snapshot(root);
  registry.publish(
    { name: "@acme/shout-cli", version: "2.0.0", bin: { shout: "cli.js" } },
    { "cli.js*": '#!/usr/bin/env node\nconsole.log("SHOUT", ...process.argv.slice(2));' },
  );
  await json("import", source);
  expect((await json("update", "--check")).exitCode).toBe(0);
  expect(snapshot(root)).toEqual(before);
});

describe.skipIf(!hasNix)("built by real Nix", () => {
  const run = async (program: string, args: string[]) =>
    (await execa(program, args, { cwd: scratch(), env: {}, extendEnv: false })).stdout;

  it("the docs call the tool itself, and Node finds the libraries by require and by import", async () => {
    const { root, json } = newProject({}, registry.env);
    await json("import", skill(), "--package-tools");
    const config = configOf(root, "a");
    const docs = await buildWithHostPkgs(`${config}.riglets.a.docs`);
    expect(read(docs, "SKILL.md")).toContain("\nshout loud\n");
    expect(
      await run(`${await buildWithHostPkgs(`builtins.head ${config}.riglets.a.tools.unwrapped`)}/bin/shout`, ["x"]),
    ).toBe("SHOUT x");

    const node = await buildWithHostPkgs(`
      let
        lib = pkgs.lib // {
          hiPrio = package: package;
          getName = package: package.pname;
          concatMapStringsSep = separator: function: list: builtins.concatStringsSep separator (map function list);
        };
        module = builtins.head (import ${nixString(`${root}/riglets/node-env/default.nix`)} { }).imports;
      in
      builtins.head (module { inherit lib pkgs; config = ${config}; }).config.riglets.node-env.tools.unwrapped`);
    expect(await run(`${node}/bin/node`, [`${docs}/scripts/old.cjs`])).toBe("hello");
    expect(await run(`${node}/bin/node`, [`${docs}/scripts/new.mjs`])).toBe("esm");
  });

  it("servers start without a download or an install", async () => {
    const manifest = { name: "own", version: "1.0.0", dependencies: { greeting: "^1.0.0" } };
    const source = scratch({
      ".claude-plugin/plugin.json": '{"name": "p"}',
      ".mcp.json": JSON.stringify({
        published: { command: "npx", args: ["-y", "@acme/shout-cli", "--stdio"] },
        own: { command: "npm", args: ["--prefix", "${CLAUDE_PLUGIN_ROOT}", "start"] },
      }),
      "package.json": JSON.stringify({ ...manifest, scripts: { start: "npm install && node server.js" } }),
      "package-lock.json": JSON.stringify({
        lockfileVersion: 3,
        packages: {
          "": manifest,
          "node_modules/greeting": { version: "1.0.0", resolved: greeting.url, integrity: greeting.integrity },
        },
      }),
      "server.js": 'console.log(require("greeting"));',
    });
    const unresolvedOf = (result) => result.riglets.flatMap(({ unresolved }) => unresolved.map(({ name }) => name));
    expect(unresolvedOf(await newProject().json("import", source))).toEqual(["greeting", "@acme/shout-cli"]);

    const { root, json } = newProject({}, registry.env);
    expect(unresolvedOf(await json("import", source, "--package-tools"))).toEqual([]);
    const start = async (name: string) =>
      run(
        `${await buildWithHostPkgs(`${configOf(root, `mcp-${name}`)}.mcpServers.${name}.command`)}/bin/mcp-${name}`,
        [],
      );
    expect([await start("published"), await start("own")]).toEqual(["SHOUT --stdio", "hello"]);
  });
});
