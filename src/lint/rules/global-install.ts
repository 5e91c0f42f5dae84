import type { Finding, Rule } from "../rule.js";

export const globalInstall: Rule = {
  id: "global-install",
  severity: "warning",
  summary: "Docs or scripts that install software for the whole machine",
  explanation:
    "Users of a riglet should never have to install anything. Put the package in `tools`. `uvx`, `npx` and a project's own dependencies are tolerated.",
  examples: {
    bad: { doc: "```bash\npip install pypdf\n```" },
    good: { doc: "```bash\nuv run --with pypdf merge.py\n```" },
  },

  *checkDocs(docs): Iterable<Finding> {
    for (const install of [...docs.needs.installs, ...docs.toolNeeds.installs]) {
      if (install.into !== "global") continue;
      yield {
        at: docs.locate(install, install.text),
        message: "this installs software outside the rig",
        remedy: "provide it through `tools`, and drop this step",
      };
    }
  },
};
