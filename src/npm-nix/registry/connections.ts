import { createSecureContext } from "node:tls";
import agents from "@npmcli/agent";
import type { NpmConfig } from "./config.js";

/**
 * Options that make all requests share one reading of `cafile`. npm's library parses the whole bundle again for each
 * connection, which takes longer than downloading a small tree. With a proxy or a client's certificate it is left to
 * make its own connections.
 */
export function sharedConnections({ options, timeoutMs }: NpmConfig): object {
  const { ca, maxSockets, localAddress } = options;
  const special = [...Object.entries(options), ...Object.entries(process.env)].some(
    ([name, value]) => value && /^(https?_?)?proxy$|^cert$|:certfile$/i.test(name),
  );
  if (!ca || special) return {};
  const secureContext = createSecureContext({ ca: ca as string | string[] });
  return { ca: undefined, agent: new agents.Agent({ secureContext, maxSockets, localAddress, timeout: timeoutMs }) };
}
