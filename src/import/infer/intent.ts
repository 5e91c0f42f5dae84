import type { SkillDoc } from "../../skill/skill.js";
import { fieldsOf } from "./fields.js";
import { WEIGHTS } from "./intent-weights.js";
import { INTENTS, type InferredIntent, measureSignals, SIGNALS } from "./signals.js";

/** The runner-up is named when it is at least half as likely, as points are logarithms of odds. */
const CLOSE_MARGIN = Math.LN2;
const MIN_CITED_POINTS = 0.2;
const MAX_CITED = 3;

interface Tally {
  readonly intent: InferredIntent;
  readonly score: number;
  readonly evidence: readonly { readonly name: string; readonly points: number }[];
}

export function inferIntent(
  doc: SkillDoc,
  files: readonly string[],
): { intent: InferredIntent; closeIntent?: InferredIntent; reason: string } {
  const [declared] = fieldsOf(doc, ["intent"]);
  const stated = INTENTS.find((intent) => intent === declared?.values[0]?.toLowerCase());
  if (stated) return { intent: stated, reason: `from the key ${declared?.key}` };

  const strengths = measureSignals(doc, files);
  const tallies = INTENTS.map((intent, column) => tally(intent, column, strengths));
  const [best, second] = tallies.sort((a, b) => b.score - a.score) as [Tally, Tally];
  const reason = cite(best);
  if (best.score - second.score >= CLOSE_MARGIN && best.evidence.length > 0) return { intent: best.intent, reason };
  return { intent: best.intent, closeIntent: second.intent, reason: `${reason}. A close call with ${cite(second)}` };
}

function tally(intent: InferredIntent, column: number, strengths: readonly number[]): Tally {
  const evidence: { name: string; points: number }[] = [];
  let score = 0;
  SIGNALS.forEach(({ name }, index) => {
    const points = (WEIGHTS[name]?.[column] ?? 0) * (strengths[index] ?? 0);
    score += points;
    if (points >= MIN_CITED_POINTS) evidence.push({ name, points });
  });
  return { intent, score, evidence };
}

function cite({ intent, evidence }: Tally): string {
  const strongest = evidence.toSorted((a, b) => b.points - a.points).slice(0, MAX_CITED);
  return `${intent}: ${strongest.map(({ name }) => name).join("; ") || "little evidence either way"}`;
}
