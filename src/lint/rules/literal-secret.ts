import type { Span } from "../../nix/source.js";
import { knownString } from "../../nix/value.js";
import { looksLikeSecret } from "../../skill/secret.js";
import type { Finding, Rule } from "../rule.js";

export const literalSecret: Rule = {
  id: "literal-secret",
  severity: "warning",
  summary: "A secret written into an MCP server's header or URL",
  explanation:
    "It ends up in git and in the Nix store, which every user of the machine can read. Refer to an environment variable, which the harness fills in, and replace the secret.",
  examples: {
    bad: {
      module:
        'config.mcpServers.notes = {\n  url = "https://example.com/mcp";\n  headers.Authorization = "Bearer 5f2b9c41d07e8a63";\n};',
    },
    good: {
      module:
        'config.mcpServers.notes = {\n  url = "https://example.com/mcp";\n  headers.Authorization = "Bearer \\${NOTES_TOKEN}";\n};',
    },
  },

  *checkModule({ ownServers }): Iterable<Finding> {
    for (const { headers, url, at } of ownServers) {
      const found = (place: Span | undefined, what: string): Finding => ({
        at: place ?? at,
        message: `${what} holds a secret, which the Nix store shows to every user`,
        remedy: 'write "\\${VARIABLE}" in its place',
        secret: true,
      });
      for (const [name, { value }] of headers.raw.kind === "attrs" ? headers.raw.attrs : []) {
        if (looksLikeSecret(knownString(value.force()) ?? "", name))
          yield found(value.force().at ?? value.at, `the header ${name}`);
      }
      const parameters = [...new URLSearchParams(url.value?.split("?")[1])];
      if (looksLikeSecret(url.value ?? "") || parameters.some(([name, value]) => looksLikeSecret(value, name)))
        yield found(url.raw.at, "the URL");
    }
  },
};
