import { isExecutable } from "../../files/folder.js";
import { statOf } from "../../files/paths.js";
import type { Finding, Rule } from "../rule.js";

export const scriptNotExecutable: Rule = {
  id: "script-not-executable",
  severity: "warning",
  summary: "A script that the docs run directly and that cannot run",
  explanation:
    "The Nix store keeps a file's executable bit as git has it, and nothing there can be changed. Set the bit, or have the doc name the interpreter.",
  examples: {
    bad: {
      doc: "```bash\n./scripts/tidy.sh notes\n```",
      files: { "riglets/notes/docs/scripts/tidy.sh": "#!/usr/bin/env bash" },
    },
    good: {
      doc: "```bash\nbash scripts/tidy.sh notes\n```",
      files: { "riglets/notes/docs/scripts/tidy.sh": "#!/usr/bin/env bash" },
    },
  },

  *checkDocs(docs): Iterable<Finding> {
    const said = new Set<string>();
    for (const use of docs.needs.paths) {
      const file =
        use.executed && use.base === "skill" && !docs.isRewritten(use.path) ? docs.files.get(use.path) : undefined;
      const stat = file?.kind === "disk" ? statOf(file.path) : undefined;
      if (!stat || isExecutable(stat.mode) || said.has(use.path)) continue;
      said.add(use.path);
      yield {
        at: docs.locate(use, use.text),
        message: `this runs ${use.path}, which is not executable`,
        remedy: "run `chmod +x` on it",
      };
    }
  },
};
