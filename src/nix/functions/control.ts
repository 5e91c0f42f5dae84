import type { Call, Functions } from "../call.js";
import { boolOf, failure, knownString, unknownFrom, type Value } from "../value.js";

function isKind(...kinds: readonly Value["kind"][]): Functions[string] {
  return [
    1,
    (call) =>
      call.value(0).kind === "unknown" ? unknownFrom(call.value(0)) : boolOf(kinds.includes(call.value(0).kind)),
  ];
}

function stop(call: Call): Value {
  const reason = knownString(call.value(0))?.trim().split("\n", 1)[0];
  return failure({
    code: "evaluation",
    at: call.at,
    message: `this throws${reason ? `: ${reason}` : ""}`,
    deliberate: true,
  });
}

function second(call: Call): Value {
  return call.value(0).faults ? unknownFrom(call.value(0)) : call.value(1);
}

export const CONTROL_BUILTINS: Functions = {
  abort: [1, stop],
  throw: [1, stop],
  seq: [2, second],
  deepSeq: [2, second],
  trace: [2, second],
  warn: [2, second],
  isAttrs: isKind("attrs"),
  isBool: isKind("bool"),
  isFloat: isKind("float"),
  isInt: isKind("int"),
  isList: isKind("list"),
  isNull: isKind("null"),
  isPath: isKind("path"),
  isString: isKind("string", "partial-string"),
};

export const CONTROL_LIB: Functions = {
  const: [2, (call) => call.value(0)],
  flip: [3, (call) => call.apply(0, call.lazy(2), call.lazy(1))],
  id: [1, (call) => call.value(0)],
};
