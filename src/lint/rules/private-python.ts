import type { Finding, Rule } from "../rule.js";

export const privatePython: Rule = {
  id: "private-python",
  severity: "warning",
  summary: "A Python with packages that only this riglet knows of",
  explanation:
    "All tools of a rig share one `bin/`, where the first `python3` silently hides the others. Let one base riglet own Python, with an option that the others add their modules to, as the `python-env` riglet of `riglet import` does.",
  examples: {
    bad: { riglet: "tools = [ (pkgs.python3.withPackages (ps: [ ps.pypdf ])) ];" },
    good: {
      riglet:
        "tools = [\n  (pkgs.writeShellScriptBin \"notes-python\" ''\n    exec ${pkgs.python3.withPackages (ps: [ ps.pypdf ])}/bin/python3 \"$@\"\n  '')\n];",
    },
  },

  *checkRiglet({ tools, meta }, module): Iterable<Finding> {
    for (const { at, attribute = "", packages } of meta.intent.value === "base" ? [] : tools) {
      if (!packages || !attribute.startsWith("python3") || !module.owns(at)) continue;
      const remedy = "add the modules to a shared base riglet, such as `python-env`";
      yield { at, message: "another riglet's `python3` can hide this one, with its packages", remedy };
    }
  },
};
