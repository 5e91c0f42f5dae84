import { textOf } from "../../nix/source.js";
import type { Expr } from "../../nix/syntax.js";
import { descendantsOf, literalText } from "../../nix/syntax.js";
import type { Finding, Rule } from "../rule.js";

const HASH_NAME = /^(hash|sha256|sha512|outputHash|(npmDeps|cargo|vendor|mvn|yarn|pnpmDeps|bunDeps)(Hash|Sha256))$/;
const FAKE = /^(sha\d+[-:])?(A{20,}=*|0{20,}|x{3,}=*|\.{3}|…|<[^>]*>|TODO|FIXME)?$/i;

export const fakeHash: Rule = {
  id: "fake-hash",
  severity: "error",
  summary: "A placeholder where a package needs its source's hash",
  explanation:
    "The build stops at it. Build once, and copy the hash that Nix reports; `riglet package-npm` computes hashes itself.",
  examples: {
    bad: {
      files: {
        "packages/tidy.nix":
          '{ fetchurl, lib, stdenv }:\nstdenv.mkDerivation {\n  name = "tidy";\n  src = fetchurl {\n    url = "https://example.com/tidy.tgz";\n    hash = lib.fakeHash;\n  };\n}',
      },
    },
    good: {
      files: {
        "packages/tidy.nix":
          '{ fetchurl, stdenv }:\nstdenv.mkDerivation {\n  name = "tidy";\n  src = fetchurl {\n    url = "https://example.com/tidy.tgz";\n    hash = "sha256-n4bQgYhMfWWaL+qgxVrQFaO/TxsrC4Is0V1sFbDwCgg=";\n  };\n}',
      },
    },
  },

  checkPackage: ({ expressions }) => fakeHashes(expressions),
  checkModule({ project, path }): Finding[] {
    const { file, source } = project.sources.parse(path);
    return file && /hash|sha256|sha512/i.test(source.text) ? fakeHashes(descendantsOf(file.root)) : [];
  },
};

function fakeHashes(expressions: readonly Expr[]): Finding[] {
  const bindings = expressions.flatMap((expr) => (expr.kind === "attrs" || expr.kind === "let" ? expr.bindings : []));
  return bindings.flatMap((binding) => {
    if (binding.kind !== "assignment" || !HASH_NAME.test(binding.path.at(-1)?.name ?? "")) return [];
    const { value } = binding;
    const text = literalText(value);
    const fake = text === undefined ? /^([\w.]+\.)?fake(Hash|Sha256|Sha512)$/.test(textOf(value)) : FAKE.test(text);
    return fake
      ? {
          at: value,
          message: "this hash is a placeholder, so the build fails",
          remedy: "build once, and copy the hash that Nix reports",
        }
      : [];
  });
}
