import { rigsOf } from "../../rig/definition.js";
import { readRigFiles } from "../../rig/rig-file.js";
import type { NameKind } from "./model.js";

export async function namesOf(project: string, kind: NameKind): Promise<string[]> {
  return kind === "rigs" ? rigsOf(readRigFiles(project)).map(({ name }) => name) : [];
}
