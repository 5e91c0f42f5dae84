import { statOf } from "../../files/paths.js";
import { readPlainText } from "../../files/text.js";
import type { Finding, Rule } from "../rule.js";

const OWN_FOLDER = /dirname (?:-- )?"?\$\{?(?:0|BASH_SOURCE(?:\[0\])?)\}?"?\)|\$\{(?:0|BASH_SOURCE(?:\[0\])?)%\/\*\}/;
const BESIDE = new RegExp(`(?:${OWN_FOLDER.source}|\\$\\{?(\\w+)\\}?)"?/([\\w.][\\w./-]*)`, "g");

export const scriptNeedsSiblings: Rule = {
  id: "script-needs-siblings",
  severity: "warning",
  summary: "A script in `tools` that looks for files beside itself",
  explanation:
    "rigup copies such a script alone into `bin/`. Only the other scripts of the same list end up beside it. Call it in its own folder from a wrapper, or put the other files on PATH.",
  examples: {
    bad: { riglet: "tools = [ ./tidy ];", files: { "riglets/notes/tidy": 'source "$(dirname "$0")/lib.sh"' } },
    good: {
      riglet: "tools = [ (pkgs.writeShellScriptBin \"tidy\" ''exec bash ${./.}/tidy \"$@\"'') ];",
      files: { "riglets/notes/tidy": 'source "$(dirname "$0")/lib.sh"' },
    },
  },

  *checkRiglet({ tools }): Iterable<Finding> {
    const onPath = new Set(tools.flatMap((tool) => tool.commands ?? []));
    for (const { script } of tools) {
      if (!script || !statOf(script)?.isFile()) continue;
      const source = { path: script, text: readPlainText(script) };
      const folders = new Set<string>();
      for (const { 0: line, index } of source.text.matchAll(/^[ \t]*[^#\s].{0,400}/gm)) {
        const variable = /(\w{1,60})=/.exec(line)?.[1];
        const beside = [...line.matchAll(BESIDE)].find(
          ([, name, file = ""]) => (name === undefined || folders.has(name)) && !onPath.has(file),
        );
        if (variable && OWN_FOLDER.test(line)) folders.add(variable);
        if (beside === undefined) continue;
        const at = { source, start: index + beside.index, end: index + beside.index + beside[0].length };
        yield {
          at,
          message: `as a tool, this script has no \`${beside[2]}\` beside it`,
          remedy: "call it in its own folder from a wrapper",
        };
        break;
      }
    }
  },
};
