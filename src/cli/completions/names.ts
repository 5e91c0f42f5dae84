import { sortedUnique } from "../../files/text.js";
import { rigsOf } from "../../rig/definition.js";
import { optionsOf } from "../../rig/look/describe.js";
import { Rig } from "../../rig/rig.js";
import { readRigFiles } from "../../rig/rig-file.js";
import { RigletProject } from "../../riglet/project.js";
import type { NameKind } from "./model.js";

export function namesOf(root: string, kind: NameKind): string[] {
  const project = new RigletProject(root);
  if (kind === "riglets") return [...project.files.keys()];
  const rigs = rigsOf(readRigFiles(root));
  if (kind === "rigs") return rigs.map(({ name }) => name);
  return sortedUnique(rigs.flatMap((rig) => optionsOf(new Rig(project, rigs, rig)).map(({ name }) => name)));
}
