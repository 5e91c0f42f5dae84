import { describe, expect, it } from "vitest";
import { catalogOf, PLUGIN, skipsOf, tree } from "../support/catalog.js";

const like = (pattern: RegExp) => expect.stringMatching(pattern);
const url = "https://mcp.example/v1";
const withServers = (mcpServers, manifest = {}) =>
  catalogOf(tree({ [PLUGIN]: { name: "kit", ...manifest }, ".mcp.json": { mcpServers } }));

it("reads servers from files and tables, where the later wins", async () => {
  const { plugins } = await catalogOf(
    tree({
      [PLUGIN]: { mcpServers: ["./more.json", { a: { command: "new", args: ["--port", 80], env: { DEBUG: true } } }] },
      ".mcp.json": {
        $schema: "x",
        a: { command: "old" },
        b: { type: "streamable-http", url, oauth: { clientId: "x" } },
      },
      "more.json": { mcpServers: { c: { url: `${url}/sse`, timeout: 5 } } },
    }),
  );
  expect(plugins[0].mcpServers).toEqual([
    { name: "a", file: PLUGIN, transport: "stdio", command: "new", args: ["--port", "80"], env: { DEBUG: "true" } },
    { name: "b", file: ".mcp.json", transport: "http", url, headers: {} },
    { name: "c", file: "more.json", transport: "sse", url: `${url}/sse`, headers: {} },
  ]);
  expect(plugins[0].unsupported).toEqual([
    "the OAuth settings of MCP server b",
    'the setting "timeout" of MCP server c',
  ]);
});

it("skips servers that rigup cannot run", async () => {
  const catalog = await withServers({
    a: { type: "http", url: "" },
    b: { type: "ws", url },
    c: {},
    d: { command: "x", args: "y" },
    e: { url },
  });
  expect(catalog.plugins[0].mcpServers.map(({ name }) => name)).toEqual(["e"]);
  expect(skipsOf(catalog)).toEqual(
    [/^.mcp.json#a: .*empty URL/, /^.mcp.json#b: .*"ws"/, /^!.*no "command"/, /^!.*"args" must be a list/].map(like),
  );
});

it("takes a plugin's options from the environment", async () => {
  const userConfig = { region: { default: "eu" }, apiKey: { sensitive: true, default: "x" } };
  const catalog = await withServers(
    { a: { command: "a", args: ["${user_config.region}", "${user_config.apiKey}"] } },
    { userConfig },
  );
  expect(catalog.plugins[0].mcpServers[0].args).toEqual(["${KIT_REGION:-eu}", "${KIT_API_KEY}"]);
  expect(catalog.warnings).toHaveLength(2);
});

describe("secrets", () => {
  const token = `ghp_${"a1".repeat(18)}`;
  const run = (...args: string[]) => ({ command: "db", args });
  it.each([
    [{ url, headers: { Authorization: "Bearer sesame" } }, { headers: { Authorization: "Bearer ${DB_TOKEN}" } }],
    [{ url, headers: { "X-Api-Key": "${KEY:-sesame}" } }, { headers: { "X-Api-Key": "${KEY}" } }],
    [{ url: `${url}?apiKey=sesame&v=2` }, { url: `${url}?apiKey=\${DB_API_KEY}&v=2` }],
    [{ url: `${url}/${token}/mcp` }, { url: `${url}/\${DB_TOKEN}/mcp` }],
    [{ url: "https://sesame@mcp.example/" }, { url: "https://${DB_TOKEN}@mcp.example/" }],
    [
      { command: "db", env: { PGPASSWORD: "sesame", GH: token } },
      { env: { PGPASSWORD: "${PGPASSWORD}", GH: "${GH}" } },
    ],
    [
      { command: "db", env: { H: '{"Authorization": "Bearer sesame"}' } },
      { env: { H: '{"Authorization": "Bearer ${DB_TOKEN}"}' } },
    ],
    [run("--token", "sesame", "--token=sesame2"), run("--token", "${DB_TOKEN}", "--token=${DB_TOKEN_2}")],
    [run("-e", "API_KEY=sesame"), run("-e", "API_KEY=${DB_API_KEY}")],
    [run("--header", "Authorization: Basic sesame"), run("--header", "Authorization: Basic ${DB_TOKEN}")],
    [run("postgres://me:sesame@host/db"), run("postgres://me:${DB_PASSWORD}@host/db")],
    [run("-c", "db --api-key sesame --fast"), run("-c", "db --api-key ${DB_API_KEY} --fast")],
    [run("-c", "TOKEN=sesame db --fast"), run("-c", "TOKEN=${DB_TOKEN} db --fast")],
    [{ command: "db --password sesame" }, { command: "db --password ${DB_PASSWORD}" }],
  ])("are replaced in %j", async (db, expected) => {
    const catalog = await withServers({ db });
    expect(catalog.plugins[0]).toMatchObject({ mcpServers: [expected], secretFiles: [".mcp.json"] });
    expect(catalog.warnings[0].message).toMatch(/Set \w+ in the environment/);
    expect(JSON.stringify(catalog)).not.toMatch(/sesame|ghp_/);
  });

  it.each([
    { url, headers: { Authorization: "Bearer ${TOKEN}", "X-Key": "${KEY:-}", "X-Region": "eu" } },
    {
      command: "db",
      env: { TOKEN_FILE: "token", MAX_TOKENS: "4096", USE_AUTH: "true", SSH_KEY: "~/.ssh/id", PROJECT_KEY: "ABC" },
    },
    run(
      "--no-auth",
      "serve",
      "--auth",
      "--fast",
      "-e",
      "TOKEN=${TOKEN}",
      "git+ssh://git@host/a",
      "acme/auth:1.2",
      "auth:login",
      "pkg@1",
    ),
  ])("are not seen in %j", async (db) => {
    const catalog = await withServers({ db });
    expect(catalog.plugins[0]).toMatchObject({ mcpServers: [db], secretFiles: [] });
    expect(catalog.warnings).toEqual([]);
  });

  it("mark their file even when the server is skipped", async () => {
    const catalog = await withServers({ db: { type: "ws", url, headers: { Authorization: "sesame" } } });
    expect(catalog.plugins[0].secretFiles).toEqual([".mcp.json"]);
  });
});
