import { member } from "../../nix/value.js";
import type { Finding, Rule } from "../rule.js";

export const incompleteMeta: Rule = {
  id: "incomplete-meta",
  severity: "warning",
  summary: "A package whose `meta` lacks a usual field",
  explanation:
    "rigup and `lib.getExe` find a package's command by `mainProgram`. `description`, `homepage` and `license` tell users what they are about to run.",
  examples: {
    bad: {
      files: {
        "packages/tidy.nix":
          '{ stdenv }:\nstdenv.mkDerivation {\n  name = "tidy";\n  meta = {\n    description = "Tidies notes";\n  };\n}',
      },
    },
    good: {
      files: {
        "packages/tidy.nix":
          '{ lib, stdenv }:\nstdenv.mkDerivation {\n  name = "tidy";\n  meta = {\n    description = "Tidies notes";\n    homepage = "https://example.com";\n    license = lib.licenses.mit;\n    mainProgram = "tidy";\n  };\n}',
      },
    },
  },

  *checkPackage({ fields, file }): Iterable<Finding> {
    if (!fields || fields.open) return;
    const meta = member(fields, "meta");
    if (meta && (meta.kind !== "attrs" || meta.open)) return;
    // A set of libraries has no program, and no one homepage.
    const isLibrary = file.source.text.includes("$out/lib/") && !/\bbin\b/.test(file.source.text);
    const missing = ["description", ...(isLibrary ? ["license"] : ["homepage", "license", "mainProgram"])].filter(
      (name) => !meta?.attrs.has(name),
    );
    const at = fields.attrs.get("meta")?.key ?? [...fields.attrs.values()][0]?.key ?? file.root;
    if (missing.length > 0)
      yield {
        at,
        message: `the package's \`meta\` has no ${missing.join(", ")}`,
        remedy: `add ${missing.length > 1 ? "them" : "it"}`,
      };
  },
};
