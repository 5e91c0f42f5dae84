import type { Finding, Rule } from "../rule.js";

export const installIntoStore: Rule = {
  id: "install-into-store",
  severity: "warning",
  summary: "Docs or scripts that install into their own folder",
  explanation:
    "In a rig, docs and scripts lie in the Nix store, which is read-only. Package the dependencies with Nix, for example with `riglet package-npm`.",
  examples: {
    bad: {
      doc: "```bash\ncd ~/.claude/skills/notes && npm install\n```",
      files: { "riglets/notes/docs/package.json": '{ "dependencies": { "marked": "12" } }' },
    },
    good: { doc: "```bash\nmarked notes.md\n```" },
  },

  *checkDocs(docs): Iterable<Finding> {
    for (const install of [...docs.needs.installs, ...docs.toolNeeds.installs]) {
      if (install.into !== "own-folder") continue;
      yield {
        at: docs.locate(install, install.text),
        message: "this installs into the docs' own folder, which is read-only in a rig",
        remedy: "package the dependencies with Nix",
      };
    }
  },
};
