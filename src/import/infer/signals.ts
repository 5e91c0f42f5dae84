import type { SkillDoc } from "../../skill/skill.js";
import { Shape, type Topic } from "./shape.js";

export const INTENTS = ["playbook", "cookbook", "toolbox", "sourcebook"] as const;
export type InferredIntent = (typeof INTENTS)[number];

interface Evidence {
  readonly shape: Shape;
  readonly doc: SkillDoc;
  readonly description: string;
  readonly text: string;
  readonly files: readonly string[];
}

export interface Signal {
  /** As `--explain` names it. */
  readonly name: string;
  /** From 0 to 1. */
  readonly strength: (evidence: Evidence) => number;
  /** It can count for this intent only, and against the others, so an explanation never cites a reason that is none. */
  readonly favours: InferredIntent;
}

type Strength = Signal["strength"];

const DIALOGUE =
  /(?:[Aa]sk|[Tt]ell|[Ss]how|[Ii]nform|[Pp]rompt|with|to|from|[Ii]f|[Oo]nce|until) the user|[Ww]ait for|[Dd]o not (?:proceed|skip|continue)|[Bb]efore (?:proceeding|continuing)|[Yy]ou (?:must|MUST)|STOP|\b[Aa]sk(?::| for| them| if| wh)|[Cc]onfirm (?:with|before)|approval|Present |Offer /g;
const RULING = /\b(?:Always|ALWAYS|[Nn]ever|NEVER|must|MUST|Do not|DO NOT|Do NOT)\b/g;
const REPORTING =
  /\b(?:[Ff]indings|[Ss]ummar(?:y|ize)|[Rr]eport|[Ii]dentif(?:y|ied)|[Ff]or each|[Ff]lag|[Rr]ecommendations?|gaps)\b/g;
const ADVICE = /\b(?:Use|Prefer|Avoid|Don't|Implement|Consider|instead of|trade-?offs?|vs\.?|Good|Bad|GOOD|BAD)\b/g;
const SCRIPT = /^(?:scripts?|bin|tools)\/|^[^/]+\.(?:py|sh|js|mjs|ts)$/;
const MAX_TEXT = 30_000;

const upTo = (value: number, full: number): number => Math.min(1, value / full);

function headings(topic: Topic, full: number): Strength {
  return ({ shape }) => upTo(shape.headingsOn[topic] / (shape.headings + 2), full);
}

function says(pattern: RegExp): Strength {
  return ({ description }) => Number(pattern.test(description));
}

/** `full` is in matches for each thousand characters. */
function wording(pattern: RegExp, full: number): Strength {
  return ({ text }) => upTo((1000 * (text.match(pattern)?.length ?? 0)) / (text.length + 1000), full);
}

export const SIGNALS: readonly Signal[] = [
  { name: "headings for steps or phases", strength: headings("step", 0.25), favours: "playbook" },
  { name: "a section on a workflow or process", strength: headings("process", 0.15), favours: "playbook" },
  {
    name: "a procedure fills much of the doc",
    strength: ({ shape: { sizeOf, size } }) =>
      upTo((sizeOf.step + sizeOf.process + sizeOf.report + sizeOf.rule) / size, 0.6),
    favours: "playbook",
  },
  { name: "sections on inputs and output", strength: headings("report", 0.15), favours: "playbook" },
  { name: "sections of rules", strength: headings("rule", 0.2), favours: "playbook" },
  {
    name: "numbered steps",
    strength: ({ shape }) => upTo(shape.steps / (shape.passages + 10), 0.15),
    favours: "playbook",
  },
  { name: "orders on when to ask, wait or stop", strength: wording(DIALOGUE, 0.8), favours: "playbook" },
  { name: "rules with always, never or must", strength: wording(RULING, 2.5), favours: "playbook" },
  {
    name: "orders, with little else",
    strength: ({ shape }) => upTo(shape.imperatives / (shape.passages + 1), 0.5) * (1 - upTo(shape.size, 3000)),
    favours: "playbook",
  },
  { name: "talk of findings and reports", strength: wording(REPORTING, 1.5), favours: "playbook" },
  { name: "a checklist", strength: ({ shape }) => upTo(shape.checkboxes, 5), favours: "playbook" },
  {
    name: "the description says at what point it applies",
    strength: says(/\b(?:before|after completing|enforce|loop|end-to-end)/i),
    favours: "playbook",
  },
  { name: "a form to fill in", strength: ({ shape }) => upTo(shape.forms, 1), favours: "playbook" },
  {
    name: "it is run as a command",
    strength: ({ doc }) => Number(doc.takesArguments || doc.argumentHint !== undefined || !doc.modelInvocable),
    favours: "playbook",
  },
  {
    name: "the description speaks of a process or review",
    strength: says(
      /\b(?:workflow|process|step-by-step|checklist|procedure|review|audit|you must|before|guides? (?:users?|you)|how to conduct|tasks?)\b/i,
    ),
    favours: "playbook",
  },
  {
    name: "the description names one job to carry out",
    strength: says(
      /^(?:\w+ly )?(?:generate|analy[sz]e|review|audit|run|prepare|draft|produce|create|scan|check|evaluate|assess|perform|update|triage|plan)s?\b/i,
    ),
    favours: "playbook",
  },
  { name: "sections on patterns and practices", strength: headings("technique", 0.3), favours: "cookbook" },
  { name: "code examples", strength: ({ shape }) => upTo(shape.programSize / shape.size, 0.25), favours: "cookbook" },
  { name: "advice on what to prefer and avoid", strength: wording(ADVICE, 2), favours: "cookbook" },
  {
    name: "the description speaks of techniques",
    strength: says(
      /\b(?:patterns?|techniques?|best practices|idioms?|idiomatic|recipes?|strategies|guidance|guide (?:for|to)|master)\b/i,
    ),
    favours: "cookbook",
  },
  {
    name: "the description speaks of building things",
    strength: says(
      /\b(?:implement|build|design|develop|optimiz|writ|creat|configur)ing\b|^(?:implement|build|design|write)\b/i,
    ),
    favours: "cookbook",
  },
  { name: "it opens like a tutorial", strength: ({ shape }) => upTo(shape.primers, 2), favours: "cookbook" },
  {
    name: "sections that list features",
    strength: ({ shape }) => upTo(shape.headingsOn.feature, 2),
    favours: "toolbox",
  },
  { name: "frequent mention of its scripts", strength: wording(/scripts\//g, 1.5), favours: "toolbox" },
  { name: "sections on tools and commands", strength: headings("tool", 0.3), favours: "toolbox" },
  {
    name: "command lines to run",
    strength: ({ shape }) => upTo(shape.invocations / (shape.headings + 2), 0.4),
    favours: "toolbox",
  },
  { name: "shell examples", strength: ({ shape }) => upTo(shape.shellSize / shape.size, 0.25), favours: "toolbox" },
  {
    name: "bundled scripts",
    strength: ({ files }) => Number(files.some((file) => SCRIPT.test(file))),
    favours: "toolbox",
  },
  {
    name: "the description offers tools",
    strength: says(/^.{0,150}\b(?:toolkit|toolbox|cli|command-line|utilities|scripts?|via|apis?)\b/i),
    favours: "toolbox",
  },
  {
    name: "the description offers to fetch, search or convert",
    strength: says(
      /^(?:\S+ ){0,5}(?:search|query|queries|convert|extract|fetch|download|connect|transcribe|send|access|interact)(?:s|es|ion)?\b/i,
    ),
    favours: "toolbox",
  },
  { name: "sections on concepts and facts", strength: headings("fact", 0.3), favours: "sourcebook" },
  {
    name: "no code at all",
    strength: ({ shape }) => (shape.codeBlocks === 0 ? upTo(shape.size, 1500) : 0),
    favours: "sourcebook",
  },
  {
    name: "many links to further reading",
    strength: ({ shape }) => upTo(shape.links / (shape.passages + 5), 0.35),
    favours: "sourcebook",
  },
  { name: "tables", strength: ({ shape }) => upTo(shape.tableSize / shape.size, 0.25), favours: "sourcebook" },
  {
    name: "statements, with few orders and little code",
    strength: ({ shape }) =>
      (1 - upTo(shape.imperatives / (shape.passages + 1), 0.35)) *
      (1 - upTo((shape.programSize + shape.shellSize) / shape.size, 0.2)) *
      upTo(shape.passages, 4),
    favours: "sourcebook",
  },
  {
    name: "the description offers knowledge",
    strength: says(
      /^.{0,100}\b(?:reference|knowledge|glossary|terminology|concepts|fundamentals|facts|background|overview|understand|explains?|domain)\b/i,
    ),
    favours: "sourcebook",
  },
];

/** The strength of each of `SIGNALS` in a skill. */
export function measureSignals(doc: SkillDoc, files: readonly string[]): number[] {
  const description = (doc.description ?? "").slice(0, 300).replaceAll("\n", " ");
  const evidence = { shape: new Shape(doc), doc, description, text: doc.body.slice(0, MAX_TEXT), files };
  return SIGNALS.map((signal) => signal.strength(evidence));
}
