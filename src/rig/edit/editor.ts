import { basename } from "node:path";
import { RigletError } from "../../errors.js";
import type { WriteOptions } from "../../files/change-set.js";
import type { Fault } from "../../nix/fault.js";
import { positionOf } from "../../nix/source.js";
import { RigletProject } from "../../riglet/project.js";
import { configFaults, doubtfulNames } from "../config-faults.js";
import { findRig, findRigToEdit, formatReference, lineageOf, type RigDefinition, rigsOf } from "../definition.js";
import { requireRigFiles } from "../membership.js";
import { Rig } from "../rig.js";
import type { RigFile } from "../rig-file.js";
import type { EditOptions } from "./options.js";

/** The project's rigs as they are, and as they would be after an edit of one file. */
export class RigEditor {
  readonly project: RigletProject;
  readonly files: readonly RigFile[];
  readonly rigs: readonly RigDefinition[];

  constructor(root: string) {
    this.project = new RigletProject(root);
    this.files = requireRigFiles(this.project.root);
    this.rigs = rigsOf(this.files);
  }

  toEdit(name: string, options: EditOptions): RigDefinition {
    return findRigToEdit(this.rigs, name, options.local);
  }

  rig(name: string, edited?: RigFile): Rig {
    const rigs = edited ? rigsOf(this.files.map((file) => (file.name === edited.name ? edited : file))) : this.rigs;
    return new Rig(this.project, rigs, findRig(rigs, name));
  }

  /** What an edit of one rig newly breaks, there or in the rigs that extend it. */
  damage(rig: RigDefinition, edited: RigFile): string[] {
    const isUnique = ({ name }: RigDefinition): boolean =>
      this.rigs.filter((other) => other.name === name).length === 1;
    const affected = this.rigs.filter((other) => isUnique(other) && lineageOf(this.rigs, other).includes(rig));
    const messages = affected.flatMap(({ name }) => {
      const after = problemsOf(this.rig(name, edited));
      const before = after.length > 0 ? new Set(problemsOf(this.rig(name)).map(({ identity }) => identity)) : undefined;
      return after.filter(({ identity }) => !before?.has(identity)).map(({ message }) => message);
    });
    return [...new Set(messages)];
  }
}

function problemsOf(rig: Rig): { identity: string; message: string }[] {
  const faults = [...configFaults(rig), ...doubtfulNames(rig)].map((fault) => ({
    identity: JSON.stringify([fault.code, fault.option]),
    message: `${basename(fault.at.source.path)}:${positionOf(fault.at).line}: ${explainFault(fault)}`,
  }));
  const entrypoints = rig.entrypoints().map(formatReference);
  const message = `The rig "${rig.name}" has more than one entrypoint: ${entrypoints.join(", ")}. rigup accepts only one.`;
  return entrypoints.length > 1 ? [...faults, { identity: message, message }] : faults;
}

export function explainFault({ message, suggestion, remedy }: Fault): string {
  if (suggestion !== undefined) return `${message}. Did you mean "${suggestion}"?`;
  return remedy === undefined ? `${message}.` : `${message}; ${remedy}.`;
}

/** Stops an edit that looks wrong. Under `force` it goes ahead, and the reason becomes a warning. */
export function refuse(reason: string, options: WriteOptions, warnings: string[]): void {
  if (!options.force) throw new RigletError(`${reason} Nothing was changed; --force makes the edit anyway.`);
  warnings.push(reason);
}
