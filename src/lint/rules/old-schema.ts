import { type Span, textOf } from "../../nix/source.js";
import { literalText } from "../../nix/syntax.js";
import type { RigletProject } from "../../riglet/project.js";
import { around, moveToTop, prefixOf, removal, replace, siteOf } from "../nix-edits.js";
import type { Finding, Rule } from "../rule.js";

const RENAMED_HELPERS: ReadonlyMap<string, string> = new Map([
  ["writeDocsTree", "writeFileTree"],
  ...["JSON", "TOML", "YAML", "XML"].map((format) => [`local${format}`, `to${format}`] as const),
]);

export const oldSchema: Rule = {
  id: "old-schema",
  severity: "error",
  summary: "A form that an earlier rigup took",
  explanation:
    'rigup has dropped or renamed these, and some of its own docs still show them. `--fix` moves a riglet to today\'s schema.\n\n| Old | Today |\n| --- | --- |\n| `meta.name` | gone |\n| `config-files` | `configFiles` |\n| `disclosure = "toc"` | `"deep-toc"` |\n| `mcpServers` inside a riglet | `config.mcpServers` |\n| `transport` | gone, or `useSSE = true` |\n| `riglib.localTOML` and its kin | `riglib.toTOML` |\n| `riglib.writeDocsTree` | `riglib.writeFileTree` |',
  fixable: true,
  examples: {
    bad: { riglet: "config-files = ./docs;" },
    good: { riglet: "configFiles = ./docs;" },
  },

  reportFault(fault, project): Finding | undefined {
    if (fault.doubtful) return undefined;
    const { at, code, name = "", option = [] } = fault;
    if (code === "unknown-option") return oldOption(at, option.filter((_, index) => index !== 1).join("."), project);
    if (code === "invalid-value" && option.at(-1) === "disclosure" && textOf(at) === '"toc"') {
      const remedy = 'write "deep-toc" for all headings, as before, or "shallow-toc"';
      return { at, message: '"toc" is no longer a disclosure', remedy, fix: [replace(at, '"deep-toc"')] };
    }
    const helper = code === "unknown-helper" ? RENAMED_HELPERS.get(name) : undefined;
    if (helper === undefined) return undefined;
    const fix = around(project, at).at(-1)?.kind === "select" ? [replace(at, helper)] : undefined;
    return { at, message: `\`riglib.${name}\` is gone`, remedy: `it is now \`riglib.${helper}\``, fix };
  },
};

/** `option` leaves out the riglet's or server's name. */
function oldOption(at: Span, option: string, project: RigletProject): Finding | undefined {
  const site = siteOf(project, at);
  switch (option) {
    case "riglets.meta.name":
      return {
        at,
        message: "`meta.name` is no longer an option",
        remedy: "remove it",
        fix: site && [removal(site.assignment)],
      };
    case "riglets.config-files":
      return {
        at,
        message: "`config-files` is no longer an option",
        remedy: "it is now `configFiles`",
        fix: site && [replace(at, "configFiles")],
      };
    case "riglets.mcpServers":
      return {
        at,
        message: "`mcpServers` is no longer an option of a riglet",
        remedy: "move it to `config.mcpServers`",
        fix: moveToTop(project, at, "config"),
      };
    case "mcpServers.transport": {
      const transport = site && literalText(site.assignment.value);
      const fix =
        site && transport !== undefined
          ? [
              transport === "sse"
                ? replace(site.assignment, `${prefixOf(site)}useSSE = true;`)
                : removal(site.assignment),
            ]
          : undefined;
      return {
        at,
        message: "`transport` is no longer an option",
        remedy: transport === "sse" ? "write `useSSE = true`" : "remove it; for SSE, write `useSSE = true`",
        fix,
      };
    }
    default:
      return undefined;
  }
}
