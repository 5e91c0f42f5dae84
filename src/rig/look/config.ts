import { RigletError } from "../../errors.js";
import type { Data } from "../../nix/data.js";
import { possibleDeclarers } from "../config-faults.js";
import { didYouMean, formatReference } from "../definition.js";
import { parseOptionName } from "../edit/config-text.js";
import { formatKey } from "../toml/value.js";
import { optionsOf, valueIn } from "./describe.js";
import { notesOn, openRig } from "./look.js";
import type { OptionSummary } from "./summary.js";

export function listConfig(project: string, name: string): { options: OptionSummary[]; notes: string[] } {
  const rig = openRig(project, name);
  return { options: optionsOf(rig), notes: notesOn(rig) };
}

/** The value that an option has in a rig, whether the rig, a rig that it extends or a riglet gives it. */
export function getConfig(project: string, name: string, option: string): Data {
  const path = parseOptionName(option);
  const rig = openRig(project, name);
  const value = valueIn(rig, path);
  if (value !== undefined) return value;

  const key = formatKey(path);
  const names = optionsOf(rig).map((known) => known.name);
  const declarers = possibleDeclarers(rig, path).map(formatReference);
  const hint = names.includes(key) ? "" : didYouMean(key, names);
  if (hint || rig.evaluation.valueAt(path) === undefined)
    throw new RigletError(`The rig "${name}" has no option ${key}.${hint || ` See \`riglet config list ${name}\`.`}`);
  const owners = declarers.length > 0 ? ` It may belong to ${declarers.join(" or ")}.` : "";
  throw new RigletError(
    `${key} has no value in "${name}" that can be seen without Nix.${owners} \`riglet inspect ${name} --with-inputs\` asks Nix.`,
  );
}
