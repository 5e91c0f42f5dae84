import { Evaluator } from "../nix/evaluate.js";
import type { Fault } from "../nix/fault.js";
import type { Span } from "../nix/source.js";
import { Sources } from "../nix/sources.js";
import { Thunk, type Value } from "../nix/value.js";
import { Merger } from "./merge.js";
import { neededFaults } from "./needed-faults.js";
import type { OptionType } from "./option-type.js";

/**
 * Why the option at `path` would refuse a value; empty when it fits or that is unknown. `valueFromData` makes a value
 * of plain data, and `at` stands in wherever that has no place of its own.
 */
export function checkOptionValue(path: readonly string[], type: OptionType, value: Value, at: Span): Fault[] {
  const evaluator = new Evaluator(new Sources());
  const definition = { value: Thunk.of(value), at: value.at ?? at };
  return neededFaults(evaluator, [new Merger({ evaluator }).typed(path, type, [definition], { at, uncertain: false })]);
}
