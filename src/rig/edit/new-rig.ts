import { join } from "node:path";
import { RigletError } from "../../errors.js";
import { changeProject } from "../../files/writer.js";
import { findRig, parseReference, type Reference, SELF } from "../definition.js";
import { repositoryOf, runGit } from "../git.js";
import { requireTablesAbove } from "../membership.js";
import { requireName } from "../names.js";
import {
  changeOf,
  editRigFile,
  LOCAL_FILE,
  parseRigFile,
  type RigFile,
  rigFileName,
  SHARED_FILE,
} from "../rig-file.js";
import { setValue } from "../toml/edit.js";
import type { KeyPath, TomlValue } from "../toml/value.js";
import { type EditReport, RigEditor, refuse } from "./editor.js";
import { type AddOptions, flakeChange, inputProblem } from "./riglets.js";

export interface NewRigOptions extends AddOptions {
  /** Each is `NAME` for a rig of the project, or `INPUT#NAME`. */
  readonly extends?: readonly string[];
}

const UNDER_ONE_HEADER = { ownDepth: 2, headerDepth: 2 };

export async function createRig(root: string, name: string, options: NewRigOptions = {}): Promise<EditReport> {
  requireName("a rig", name);
  const parents = (options.extends ?? []).map(parseReference);
  return changeProject(root, options, (write) => {
    const editor = new RigEditor(root);
    const warnings: string[] = [];
    const twin = editor.rigs.find((rig) => rig.name === name);
    if (twin) throw new RigletError(`${twin.file.name} already has a rig "${name}". Choose another name.`);
    const flake = flakeChange(editor.project, options.inputs ?? [], warnings);
    for (const parent of parents) {
      const problem = parentProblem(editor, parent, options);
      if (problem) refuse(problem, options, warnings);
    }

    const fileName = rigFileName(options.local);
    const empty = { path: join(editor.project.root, fileName), text: "" };
    const file = editor.files.find((candidate) => candidate.name === fileName) ?? parseRigFile(fileName, empty);
    const edited = withRig(file, name, parents);
    if (
      options.local &&
      repositoryOf(root) &&
      !runGit(root, ["check-ignore", "--quiet", "--no-index", LOCAL_FILE]).ok
    ) {
      warnings.push(`Git does not ignore ${LOCAL_FILE}. Add it to .gitignore.`);
    }
    return { changes: [...flake, changeOf(edited)].map(write), warnings };
  });
}

export function withRig(file: RigFile, name: string, parents: readonly Reference[]): RigFile {
  requireTablesAbove(file.name, file.document, ["rigs", name]);
  return editRigFile(file, (original) =>
    entriesFor(parents).reduce(
      (document, [path, value]) => setValue(document, ["rigs", name, ...path], value, UNDER_ONE_HEADER),
      original,
    ),
  );
}

function parentProblem(editor: RigEditor, parent: Reference, options: NewRigOptions): string | undefined {
  if (parent.input !== SELF) return inputProblem(editor.project, parent, options.inputs);
  if (findRig(editor.rigs, parent.name).file.name === SHARED_FILE || options.local) return undefined;
  return `"${parent.name}" is in ${LOCAL_FILE}, which others do not have. Add --local.`;
}

function entriesFor(parents: readonly Reference[]): [KeyPath, TomlValue][] {
  const inputs = [...new Set(parents.map(({ input }) => input))];
  const extended = inputs.map((input): [KeyPath, TomlValue] => {
    const names = [...new Set(parents.filter((parent) => parent.input === input).map(({ name }) => name))];
    return [["extends", input], names.length === 1 ? names.join() : names];
  });
  return [...extended, [["riglets", SELF], []]];
}
