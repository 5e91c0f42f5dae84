import type { Finding, Rule } from "../rule.js";

const WARNS_AGAINST = /\b(not|never|avoid|instead of|don't|no need)\b/i;
/** Installing what the user is building is the task, and no dependency of the riglet. */
const OWN_WORK = /\s(--path|-e|--editable)\s+["']?\.(\s|$|\[)|install \.$/;
const IN_PROJECT = /^uv (add|pip install)(?!.*--system)/;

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
      const line = docs.text(install.file).split("\n")[install.line - 1] ?? "";
      if (
        install.into !== "global" ||
        (line.includes("`") && WARNS_AGAINST.test(line)) ||
        OWN_WORK.test(install.text) ||
        IN_PROJECT.test(install.text)
      )
        continue;
      yield {
        at: docs.locate(install, install.text),
        message: "this installs software outside the rig",
        remedy: "provide it through `tools`, and drop this step",
      };
    }
  },
};
