// Adds lint.cjs and its code cache to dist/, or to the folder given. src/cli/lint-start.ts says why.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const outfile = join(resolve(process.argv[2] ?? join(root, "dist")), "lint.cjs");
const common = { absWorkingDir: root, bundle: true, platform: "node", target: "node20", logLevel: "error" };

// Most frontmatter is read without these two, which are a third of the code. They get a file that loads on first use.
const ON_DEMAND = {
  "gray-matter": 'export default (...args) => require("./lint-yaml.cjs").matter(...args);',
  yaml: 'export const parseDocument = (...args) => require("./lint-yaml.cjs").parseDocument(...args);',
};
const contents = 'export { default as matter } from "gray-matter"; export { parseDocument } from "yaml";';
await build({
  ...common,
  stdin: { contents, resolveDir: root },
  outfile: join(dirname(outfile), "lint-yaml.cjs"),
  format: "cjs",
  minify: true,
});
const onDemand = {
  name: "on-demand",
  setup(plugin) {
    plugin.onResolve({ filter: /^(gray-matter|yaml)$/ }, ({ path }) => ({ path, namespace: "on-demand" }));
    plugin.onLoad({ filter: /./, namespace: "on-demand" }, ({ path }) => ({ contents: ON_DEMAND[path] }));
  },
};

await build({
  ...common,
  plugins: [onDemand],
  entryPoints: ["src/cli/lint-precompiled.ts"],
  outfile,
  format: "cjs",
  minifySyntax: true,
  minifyWhitespace: true,
  legalComments: "none",
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "scriptUrl" },
  // `--eval` runs from the ordinary bundle, since it waits for Nix anyway.
  external: ["./ask-nix.js", "./lint-yaml.cjs", "chokidar"],
  banner: { js: '(function(module,require,scriptUrl){"use strict";' },
  footer: { js: "})" },
});

// V8 caches only the functions that have run, so the cache is taken after linting a typical riglet.
const SAMPLE = {
  "rigup.toml": "",
  "riglets/base.nix": `_: { lib, config, pkgs, ... }: {
    options.base.modules = lib.mkOption { type = with lib.types; functionTo (listOf package); default = _: [ ]; };
    config.riglets.base.tools = [ (pkgs.python3.withPackages config.base.modules) ];
    config.riglets.base.meta = { description = "Base"; intent = "base"; disclosure = "none"; };
  }`,
  "riglets/notes/default.nix": `self: { lib, pkgs, riglib, ... }: let name = "notes"; in {
    imports = [ self.riglets.base ];
    config.base.modules = ps: [ ps.pypdf ];
    config.mcpServers.notes.url = "https://example.com/mcp";
    config.riglets.\${name} = {
      docs = ./docs;
      configFiles = riglib.writeFileTree { "a.txt" = ''\${name}''; };
      tools = with pkgs; [ jq ] ++ lib.optionals stdenv.isLinux [ git ] ++ riglib.useScriptFolder ./docs/scripts;
      promptCommands.tidy = { description = "Tidy"; template = "Tidy"; };
      meta = { description = "Notes"; intent = "cookbook"; whenToUse = [ "Always" ]; disclosure = lib.mkDefault "lazy"; typo = 1; };
    };
  }`,
  "riglets/notes/docs/SKILL.md":
    "---\nname: notes\ndescription: Notes\n---\n# Notes\n\n- Run `jq .`, and see [more](more.md).\n\n| a |\n| - |\n| b |\n\n" +
    '```bash\npip install x\npandoc "$1" | grep a\npython3 a.py\n```\n\n```python\nimport pypdf\n```\n',
  "riglets/notes/docs/more.md": "1. More\n\n> Quoted\n",
  "riglets/notes/docs/a.py": "import os\n",
  "riglets/notes/docs/scripts/tidy": '#!/bin/sh\nif [ -f "$1" ]; then jq . "$(pwd)"; fi\n',
};

const project = mkdtempSync(join(tmpdir(), "riglet-precompile-"));
try {
  for (const [name, text] of Object.entries(SAMPLE)) {
    mkdirSync(dirname(join(project, name)), { recursive: true });
    writeFileSync(join(project, name), text);
  }
  const loader = join(project, "loader.mjs");
  await build({ ...common, entryPoints: ["src/cli/lint-start.ts"], outfile: loader, format: "esm" });
  const warmUp = `
    import { writeFileSync } from "node:fs";
    import { loadPrecompiled } from ${JSON.stringify(pathToFileURL(loader).href)};
    const file = ${JSON.stringify(outfile)};
    const { run, script } = loadPrecompiled(file);
    const failure = await run(["riglets/notes"], { format: "text" });
    if (failure) throw new Error(failure);
    writeFileSync(file + ".cache", script.createCachedData());
    process.exitCode = 0;`;
  // A file, and not --eval: V8 refuses a cache that was made under other flags.
  writeFileSync(join(project, "warm-up.mjs"), warmUp);
  rmSync(`${outfile}.cache`, { force: true });
  execFileSync(process.execPath, ["warm-up.mjs"], { cwd: project, stdio: ["ignore", "ignore", 2] });
} finally {
  rmSync(project, { recursive: true, force: true });
}
