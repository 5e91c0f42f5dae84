import { RigletError } from "../../errors.js";
import type { RemoteSource } from "../../skill/manifests.js";
import type { Origin, Source } from "../catalog.js";

export async function openRemote(remote: RemoteSource, _marketplace: Origin): Promise<Source> {
  throw new RigletError(`Sources of the kind ${remote.source} cannot be opened.`);
}
