import { join } from "node:path";
import { refuseOtherCase } from "../files/letter-case.js";
import { statOf } from "../files/paths.js";
import type { Rule, Severity } from "./rule.js";

export const SETTINGS_FILE = "riglet.toml";

export interface Settings {
  /** `files` are absolute: the one that holds the finding, and that of its riglet. Undefined means off. */
  severityOf(rule: Rule, files: readonly string[]): Severity | undefined;
  ignores(file: string): boolean;
}

/** The project's riglet.toml. Its libraries are loaded only when it exists. */
export async function readSettings(root: string, rules: readonly Rule[]): Promise<Settings> {
  refuseOtherCase(join(root, SETTINGS_FILE));
  if (statOf(join(root, SETTINGS_FILE)) === undefined)
    return { severityOf: (rule) => rule.severity, ignores: () => false };
  const { parseSettings } = await import("./settings-file.js");
  return parseSettings(root, join(root, SETTINGS_FILE), rules);
}
