import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Source } from "../catalog.js";

const open = new Set<string>();

/** Opens a source in a new folder, which goes when the source is closed, when opening fails, or at the latest on exit. */
export async function inTemporaryFolder(fill: (folder: string) => Promise<Omit<Source, "close">>): Promise<Source> {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), "riglet-")));
  if (open.size === 0) process.on("exit", removeAll);
  open.add(folder);
  try {
    return { ...(await fill(folder)), close: () => remove(folder) };
  } catch (error) {
    remove(folder);
    throw error;
  }
}

function remove(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  open.delete(folder);
  if (open.size === 0) process.off("exit", removeAll);
}

function removeAll(): void {
  for (const folder of open) remove(folder);
}
