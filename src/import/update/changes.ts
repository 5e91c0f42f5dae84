import { compareText } from "../../files/text.js";
import type { Draft } from "../draft/draft.js";
import { writtenFiles } from "../lock/fingerprint.js";
import type { LockEntry } from "../lock/lock.js";

/** What upstream changed in a riglet. */
export interface UpstreamChanges {
  /** From the riglet's folder. */
  readonly files: readonly {
    readonly file: string;
    readonly change: "added" | "changed" | "removed";
    readonly isScript: boolean;
  }[];
  /** Such as "tool curl", "package curl", "MCP server linear" or "prompt command review". */
  readonly gained: readonly string[];
  readonly lost: readonly string[];
}

const SCRIPT = /\.(sh|bash|zsh|fish|nu|ps1|py|[cm]?[jt]s|rb|pl|php|lua)$/i;

export function upstreamChanges(before: LockEntry | undefined, { entry: after }: Draft): UpstreamChanges {
  const filesOf = (entry: LockEntry | undefined): Map<string, string> =>
    new Map(entry ? [...writtenFiles(entry), ...Object.entries(entry.linked ?? {})] : []);
  const [old, next] = [filesOf(before), filesOf(after)];
  const files = [...new Set([...old.keys(), ...next.keys()])]
    .sort(compareText)
    .filter((file) => old.get(file) !== next.get(file))
    .map((file) => ({
      file,
      change: !old.has(file) ? ("added" as const) : next.has(file) ? ("changed" as const) : ("removed" as const),
      isScript: SCRIPT.test(file) || (next.get(file) ?? old.get(file) ?? "").endsWith(" x"),
    }));
  return {
    files,
    gained: after.provides.filter((item) => !before?.provides.includes(item)),
    lost: (before?.provides ?? []).filter((item) => !after.provides.includes(item)),
  };
}
