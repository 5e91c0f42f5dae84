import { RigletError } from "../../errors.js";
import type { Data } from "../../nix/data.js";
import { possibleDeclarers } from "../config-faults.js";
import { didYouMean, formatReference } from "../definition.js";
import { parseOptionName } from "../edit/config-text.js";
import { nodeAt, plainValue } from "../toml/document.js";
import { formatKey, toJson } from "../toml/value.js";
import { knownData, optionsOf } from "./describe.js";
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
  const evaluated = rig.evaluation.valueAt(path);
  const value = knownData(evaluated);
  if (value !== undefined) return value;
  const written = rig.lineage.flatMap(({ config }) => nodeAt(config, path) ?? []);
  if (written[0] && written.length === 1) return toJson(plainValue(written[0]));

  const key = formatKey(path);
  const names = optionsOf(rig).map((known) => known.name);
  const declarers = possibleDeclarers(rig, path).map(formatReference);
  const hint = names.includes(key) ? "" : didYouMean(key, names);
  if (hint || evaluated === undefined)
    throw new RigletError(`The rig "${name}" has no option ${key}.${hint || ` See \`riglet config list ${name}\`.`}`);
  const owners = declarers.length > 0 ? ` It may belong to ${declarers.join(" or ")}.` : "";
  throw new RigletError(
    `${key} has no value in "${name}" that can be seen without Nix.${owners} \`riglet inspect ${name} --with-inputs\` asks Nix.`,
  );
}
