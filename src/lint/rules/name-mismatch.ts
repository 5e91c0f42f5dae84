import type { Finding, Rule } from "../rule.js";

export const nameMismatch: Rule = {
  id: "name-mismatch",
  severity: "warning",
  summary: "A riglet that is not named after its file",
  explanation:
    "A rig lists a riglet by its file's name, and configures it by the name under `config.riglets`. When the two differ, a setting such as `riglets.NAME.meta.disclosure` starts a second, broken riglet.",
  examples: {
    bad: {
      files: {
        "riglets/notes/default.nix":
          '_: _: {\n  config.riglets.memos.meta = {\n    description = "Base";\n    intent = "base";\n    disclosure = "none";\n  };\n}',
      },
    },
    good: {
      files: {
        "riglets/notes/default.nix":
          '_: _: {\n  config.riglets.notes.meta = {\n    description = "Base";\n    intent = "base";\n    disclosure = "none";\n  };\n}',
      },
    },
  },

  *checkModule(module): Iterable<Finding> {
    // Adding to an imported riglet does not define it.
    const defined = module.ownRiglets.filter(
      ({ meta }) =>
        meta.intent.definitions.some(({ at }) => module.owns(at)) &&
        meta.description.definitions.every(({ at }) => module.owns(at)),
    );
    const [only, ...others] = defined;
    if (!only || others.length > 0 || only.name === module.name) return;
    yield {
      at: only.at,
      message: `this riglet is named \`${only.name}\`, and its file \`${module.name}\``,
      remedy: "rename one of them",
    };
  },
};
