import type { SkillDoc } from "../../skill/skill.js";
import { fieldsOf } from "./fields.js";
import { type Shape, shapeOf } from "./intent-signals.js";

const INTENTS = ["playbook", "cookbook", "toolbox", "sourcebook"] as const;
export type InferredIntent = (typeof INTENTS)[number];

interface Evidence extends Shape {
  readonly description: string;
  readonly scripts: number;
  readonly tools: number;
  readonly isCommand: boolean;
}

export interface Signal {
  /** As `--explain` names it. */
  readonly name: string;
  /** From 0 to 1. */
  readonly strength: (evidence: Evidence) => number;
  readonly weights: Readonly<Partial<Record<InferredIntent, number>>>;
}

const upTo = (value: number, full: number): number => Math.min(1, value / full);
const among = (count: number, { headings }: Shape, full: number): number => upTo(count / (headings + 2), full);
const says =
  (pattern: RegExp) =>
  ({ description }: Evidence): number =>
    Number(pattern.test(description));

export const SIGNALS: readonly Signal[] = [
  { name: "headings for steps or phases", strength: (e) => among(e.stepHeadings, e, 0.25), weights: { playbook: 2 } },
  {
    name: "a section on a workflow or process",
    strength: (e) => among(e.processHeadings, e, 0.15),
    weights: { playbook: 1 },
  },
  {
    name: "sections on inputs and output",
    strength: (e) => among(e.reportHeadings, e, 0.15),
    weights: { playbook: 1 },
  },
  { name: "sections of rules", strength: (e) => among(e.ruleHeadings, e, 0.2), weights: { playbook: 1 } },
  { name: "numbered steps", strength: (e) => upTo(e.steps / (e.passages + 10), 0.15), weights: { playbook: 1 } },
  {
    name: "orders on how to deal with the user",
    strength: (e) => upTo(e.orders / (e.passages + 10), 0.08),
    weights: { playbook: 1 },
  },
  { name: "it is run as a command", strength: (e) => Number(e.isCommand), weights: { playbook: 1 } },
  {
    name: "prose that gives orders",
    strength: (e) => upTo(e.imperativeShare, 0.5),
    weights: { playbook: 1, sourcebook: -1 },
  },
  {
    name: "the description speaks of a process or review",
    strength: says(
      /\b(?:workflow|process|step-by-step|checklist|procedure|review|audit|you must|before|guides? (?:users?|you)|how to conduct)\b/i,
    ),
    weights: { playbook: 1 },
  },
  {
    name: "sections on patterns and practices",
    strength: (e) => among(e.techniqueHeadings, e, 0.3),
    weights: { cookbook: 2 },
  },
  { name: "code examples", strength: (e) => upTo(e.programShare, 0.25), weights: { cookbook: 2 } },
  {
    name: "the description speaks of techniques",
    strength: says(
      /\b(?:patterns?|techniques?|best practices|idioms?|idiomatic|recipes?|strategies|guidance|guide (?:for|to)|master|implement(?:ing)?|build(?:ing)?|design(?:ing)?)\b/i,
    ),
    weights: { cookbook: 1 },
  },
  { name: "sections on tools and commands", strength: (e) => among(e.toolHeadings, e, 0.3), weights: { toolbox: 1 } },
  {
    name: "command lines to run",
    strength: (e) => upTo(e.invocations / (e.headings + 2), 0.4),
    weights: { toolbox: 1 },
  },
  { name: "shell examples", strength: (e) => upTo(e.shellShare, 0.25), weights: { toolbox: 1 } },
  { name: "bundled scripts", strength: (e) => upTo(e.scripts, 1), weights: { toolbox: 1 } },
  {
    name: "the description offers tools",
    strength: says(
      /\b(?:toolkit|toolbox|tools|cli|command-line|utilities|scripts?|via|api)\b|^(?:\S+ ){0,5}(?:search|query|convert|extract|fetch|download|connect|transcribe|send)(?:s|es|ion)?\b/i,
    ),
    weights: { toolbox: 1 },
  },
  {
    name: "sections on concepts and reference",
    strength: (e) => among(e.factHeadings, e, 0.3),
    weights: { sourcebook: 1 },
  },
  { name: "tables", strength: (e) => upTo(e.tableShare, 0.25), weights: { sourcebook: 1 } },
  {
    name: "statements, with few orders and little code",
    strength: (e) => (1 - upTo(e.imperativeShare, 0.35)) * (1 - upTo(e.programShare + e.shellShare, 0.2)),
    weights: { sourcebook: 1 },
  },
  {
    name: "the description offers knowledge",
    strength: says(
      /\b(?:reference|knowledge|glossary|terminology|concepts|fundamentals|principles|facts|background|overview|guidelines|understand|explains?|domain)\b/i,
    ),
    weights: { sourcebook: 1 },
  },
];

const PRIORS: Readonly<Record<InferredIntent, number>> = {
  playbook: 0,
  cookbook: 0.5,
  toolbox: -0.5,
  sourcebook: -0.5,
};
const CLOSE_MARGIN = 0.5;
const SCRIPT = /^(?:scripts?|bin|tools)\/|^[^/]+\.(?:py|sh|js|mjs|ts)$/;

export function strengths(
  doc: SkillDoc,
  { files, tools }: { files: readonly string[]; tools: readonly string[] },
): number[] {
  const evidence: Evidence = {
    ...shapeOf(doc),
    description: (doc.description ?? "").slice(0, 300),
    scripts: files.filter((file) => SCRIPT.test(file)).length,
    tools: tools.length,
    isCommand: doc.takesArguments || doc.argumentHint !== undefined || !doc.modelInvocable,
  };
  return SIGNALS.map((signal) => signal.strength(evidence));
}

export function inferIntent(
  doc: SkillDoc,
  context: { files: readonly string[]; tools: readonly string[] },
): { intent: InferredIntent; closeIntent?: InferredIntent; reason: string } {
  const [declared] = fieldsOf(doc, ["intent"]);
  const stated = INTENTS.find((intent) => intent === declared?.values[0]?.toLowerCase());
  if (stated) return { intent: stated, reason: `from the key ${declared?.key}` };
  const measured = strengths(doc, context);
  const [best, second] = INTENTS.map((intent) => tally(intent, measured)).sort((a, b) => b.score - a.score) as [
    Tally,
    Tally,
  ];
  const reason = `${best.intent}: ${evidenceFor(best)}`;
  if (best.score - second.score >= CLOSE_MARGIN) return { intent: best.intent, reason };
  return {
    intent: best.intent,
    closeIntent: second.intent,
    reason: `${reason}. A close call with ${second.intent}: ${evidenceFor(second)}`,
  };
}

interface Tally {
  readonly intent: InferredIntent;
  readonly score: number;
  /** One for each signal. */
  readonly points: readonly number[];
}

function tally(intent: InferredIntent, measured: readonly number[]): Tally {
  const points = SIGNALS.map(({ weights }, index) => (weights[intent] ?? 0) * (measured[index] ?? 0));
  return { intent, points, score: points.reduce((sum, point) => sum + point, PRIORS[intent]) };
}

function evidenceFor({ points }: Tally): string {
  const names = SIGNALS.map(({ name }, index) => ({ name, point: points[index] ?? 0 }))
    .filter(({ point }) => point >= 0.3)
    .sort((a, b) => b.point - a.point)
    .slice(0, 3)
    .map(({ name }) => name);
  return names.join("; ") || "little evidence for any intent";
}
