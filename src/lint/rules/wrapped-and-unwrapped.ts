import type { Tool } from "../../riglet/tools.js";
import type { Finding, Rule } from "../rule.js";

export const wrappedAndUnwrapped: Rule = {
  id: "wrapped-and-unwrapped",
  severity: "warning",
  summary: "A tool that is both wrapped and unwrapped",
  explanation:
    "rigup joins the two kinds with `buildEnv`, which fails when both hold the same command. This looks at the riglet with its imports.",
  examples: {
    bad: { riglet: "tools.wrapped = [ pkgs.jq ];\ntools.unwrapped = [ pkgs.jq ];" },
    good: { riglet: "tools.unwrapped = [ pkgs.jq ];" },
  },

  *checkModule(module): Iterable<Finding> {
    const tools = module.riglets
      .flatMap((riglet) => riglet.tools)
      .filter((tool) => !tool.conditional && tool.priority === undefined);
    const nameOf = (tool: Tool): string | undefined => tool.attribute ?? tool.commands?.[0];
    const wrapped = new Map(tools.filter((tool) => tool.wrapped).map((tool) => [nameOf(tool), tool]));
    for (const tool of tools.filter((one) => !one.wrapped && nameOf(one) !== undefined)) {
      const twin = wrapped.get(nameOf(tool));
      const at = twin && [tool.at, twin.at].find((place) => module.owns(place));
      if (at)
        yield {
          at,
          message: `${nameOf(tool)} is both wrapped and unwrapped, which fails the build of the rig's tools`,
          remedy: "keep one of the two",
        };
    }
  },
};
