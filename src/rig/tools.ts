import { listOf, type Thunk, UNKNOWN } from "../nix/value.js";
import type { Evaluation } from "../riglet/evaluation.js";
import { originName, originOf } from "../riglet/packages.js";
import type { Riglet } from "../riglet/riglet.js";
import { possibleItems, readTools, type Tool } from "../riglet/tools.js";

/** `priority` is the `meta.priority` that the riglet gives it. The lowest wins a place in the rig's bin/. */
export type RankedTool = Tool & { readonly priority?: number };

/** A riglet's tools, seen through `hiPrio`, `lowPrio` and `setPrio`. */
export function rankedTools(evaluation: Evaluation, { name, at }: Riglet): RankedTool[] {
  const { evaluator } = evaluation;
  return ["wrapped", "unwrapped"].flatMap((part) => {
    const list = evaluation.valueAt(["riglets", name, "tools", part]) ?? UNKNOWN;
    return possibleItems(evaluator, list).flatMap(({ item, conditional }) => {
      const { inner, priority } = withoutPriority(item);
      const tools = readTools(evaluator, listOf([inner]), { at, wrapped: part === "wrapped", conditional });
      return tools.map((tool) => ({ ...tool, priority }));
    });
  });
}

function withoutPriority(item: Thunk): { inner: Thunk; priority?: number } {
  const value = item.force();
  const marker = /^(?:lib|pkgs)\.(hi|low|set)Prio$/.exec(originName(value))?.[1];
  const [first, second] = originOf(value)?.args ?? [];
  if (first && marker && marker !== "set") return { inner: first, priority: marker === "hi" ? -10 : 10 };
  const given = marker ? first?.force() : undefined;
  return second && given?.kind === "int" ? { inner: second, priority: given.value } : { inner: item };
}
