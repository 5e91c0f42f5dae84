import type { Finding, Rule } from "../rule.js";

export const hardCodedNode: Rule = {
  id: "hard-coded-node",
  severity: "warning",
  summary: "A package that runs the host's Node",
  explanation:
    "`/usr/bin/node` does not exist on NixOS or in the build sandbox, and elsewhere it is another version. Use `${nodejs}/bin/node`. The text that a substitution searches for is not reported.",
  examples: {
    bad: {
      files: {
        "packages/tidy.nix":
          '{ stdenv }:\nstdenv.mkDerivation {\n  name = "tidy";\n  installPhase = "makeWrapper /usr/bin/node $out/bin/tidy";\n}',
      },
    },
    good: {
      files: {
        "packages/tidy.nix":
          '{ nodejs, stdenv }:\nstdenv.mkDerivation {\n  name = "tidy";\n  installPhase = "makeWrapper ${nodejs}/bin/node $out/bin/tidy";\n}',
      },
    },
  },

  *checkPackage({ file, expressions }): Iterable<Finding> {
    const { source } = file;
    for (const { 0: path, index } of source.text.matchAll(/(?<![\w}/])\/usr\/(local\/)?bin\/node(js)?\b/g)) {
      const before =
        source.text
          .slice(Math.max(0, index - 200), index)
          .split("\n")
          .at(-1) ?? "";
      const isSearchedFor = /(--replace(-\w+)?\s+["']?|\bs[|@,]\^?)(#! ?)?$|^\s*#(?!!)/.test(before);
      const innermost = expressions.findLast((expr) => expr.start <= index && index < expr.end);
      if (isSearchedFor || (innermost?.kind !== "string" && innermost?.kind !== "path")) continue;
      yield {
        at: { source, start: index, end: index + path.length },
        message: `${path} is the host's Node, which may not exist`,
        remedy: "use `${nodejs}/bin/node`",
      };
    }
  },
};
