import type { Place } from "../../needs/need.js";
import type { Finding, Rule } from "../rule.js";

export const missingCommand: Rule = {
  id: "missing-command",
  severity: "warning",
  summary: "A command that the docs or scripts run and the rig lacks",
  explanation:
    "RIG.md tells the agent to stop all work when a doc names a tool that is missing. Lint compares with the tools of the riglet and its imports, and says nothing when it cannot know the commands of one of them. Coreutils and shells are left to the host.",
  examples: {
    bad: { doc: "```bash\njq .title note.json\n```" },
    good: { riglet: "tools = [ pkgs.jq ];", doc: "```bash\njq .title note.json\n```" },
  },

  async checkDocs(docs, module): Promise<Finding[]> {
    const needs = [...docs.needs.needs, ...docs.toolNeeds.needs].filter(
      (need) => need.kind === "command" && !need.optional,
    );
    const scripts = docs.needs.scriptCommands;
    if (needs.length + scripts.length === 0) return [];
    const [{ resolveNeeds }, { providedCommands }] = await Promise.all([
      import("../../needs/resolve.js"),
      import("../provided.js"),
    ]);
    const provided = providedCommands(module);
    if (provided === undefined) return [];

    const findings: Finding[] = [];
    const report = (place: Place, name: string, remedy: string): void => {
      if (!provided.has(name))
        findings.push({
          at: docs.locate(place, name),
          message: `this needs \`${name}\`, which riglet \`${docs.riglet.name}\` does not provide`,
          remedy,
        });
      provided.add(name);
    };
    const attributes = new Set(module.riglets.flatMap((riglet) => riglet.tools.map((tool) => tool.attribute)));
    const { tools, python, unresolved } = resolveNeeds(needs);
    for (const use of scripts) report(use, use.command, `put ${use.script} in \`tools\` under that name`);
    for (const { attribute, unwrapped, needs: met } of tools.filter((tool) => !attributes.has(tool.attribute))) {
      for (const need of met.slice(0, 1))
        report(need, need.name, `add \`pkgs.${attribute}\` to \`tools${unwrapped ? ".unwrapped" : ""}\``);
    }
    for (const need of python?.needs.slice(0, 1) ?? []) {
      if (!provided.has("uv"))
        report(need, need.name, "import a base riglet that has Python, or add `pkgs.python3` to `tools`");
    }
    // The tables leave out a package's lesser commands, which are mostly named after its main one.
    const isKin = (name: string): boolean =>
      [...attributes].some((attribute) => attribute && name.startsWith(attribute));
    for (const need of unresolved)
      if (!isKin(need.name)) report(need, need.name, `add it to \`tools\`; ${need.reason}`);
    return findings;
  },
};
