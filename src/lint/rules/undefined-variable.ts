import { nixpkgsLib } from "../../nix/library.js";
import { member } from "../../nix/value.js";
import { around, expressionAt, insert, moduleArgument, replace } from "../nix-edits.js";
import { faultsWithCode, findingOf, type Rule } from "../rule.js";

const MODULE_ARGUMENTS = ["pkgs", "lib", "config", "options", "riglib", "system"];

export const undefinedVariable: Rule = {
  id: "undefined-variable",
  severity: "error",
  summary: "A name that nothing binds",
  explanation:
    "A module gets `pkgs`, `lib`, `config`, `riglib` and `system` only when it names them among its arguments, and `self` is the file's first argument. `--fix` adds those, and puts `lib.` before a function of `lib`.",
  fixable: true,
  examples: {
    bad: {
      files: {
        "riglets/notes/default.nix": "_:\n{ lib, ... }:\n{\n  config.mcpServers.notes.command = pkgs.notes-mcp;\n}",
      },
    },
    good: {
      files: {
        "riglets/notes/default.nix":
          "_:\n{ lib, pkgs, ... }:\n{\n  config.mcpServers.notes.command = pkgs.notes-mcp;\n}",
      },
    },
  },

  reportFault: faultsWithCode("undefined-variable", (fault, project) => {
    const { at, message, name = "" } = fault;
    if (MODULE_ARGUMENTS.includes(name)) {
      return { at, message, remedy: `add \`${name}\` to the arguments`, fix: moduleArgument(project, at, name) };
    }
    const [first] = around(project, at);
    if (name === "self" && first?.kind === "lambda" && first.name === "_" && !first.formals) {
      return {
        at,
        message,
        remedy: "name the file's first argument `self`",
        fix: [replace({ ...first, end: first.start + 1 }, "self")],
      };
    }
    if (fault.suggestion !== undefined || !member(nixpkgsLib(), name)) return findingOf(fault);
    // A short name such as `id` or `version` is as likely to be a binding that is missing.
    const argument =
      /[A-Z]|^optionals?$|^types$/.test(name) && expressionAt(project, at)
        ? moduleArgument(project, at, "lib")
        : undefined;
    return {
      at,
      message,
      remedy: `did you mean \`lib.${name}\`?`,
      fix: argument && [...argument, insert(at.start, "lib.")],
    };
  }),
};
