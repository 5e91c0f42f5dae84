import type { SkillDoc } from "../../skill/skill.js";
import { startsWithVerb } from "./verbs.js";

/** What a doc is made of. Shares are of its characters, from 0 to 1. */
export interface Shape {
  readonly headings: number;
  readonly stepHeadings: number;
  readonly processHeadings: number;
  readonly reportHeadings: number;
  readonly ruleHeadings: number;
  readonly techniqueHeadings: number;
  readonly toolHeadings: number;
  readonly factHeadings: number;
  /** Numbered items and numbered headings that start with a verb, outside lists of tips. */
  readonly steps: number;
  /** Phrases such as "ask the user" and "do not proceed". */
  readonly orders: number;
  readonly programShare: number;
  readonly shellShare: number;
  readonly tableShare: number;
  /** Shell examples that run a script or pass an option, other than to install something. */
  readonly invocations: number;
  /** The share of paragraphs and items that start with a verb. */
  readonly imperativeShare: number;
  readonly passages: number;
}

const STEP =
  /^\W{0,6}(?:step|phase|stage|étape|schritt|paso|passo|шаг|этап|步骤|步驟|阶段|ステップ|단계) ?\d|^第.{1,2}[步阶]/i;
const PROCESS =
  /\b(?:workflow|process|procedure|steps|instructions|checklist|protocol|execution|how to use this|what it does)\b|流程|步骤|手順/i;
const REPORT =
  /^\W{0,6}(?:outputs?|inputs?|arguments|deliverables?|report|(?:final|expected|required) \w+|what i need|your task|response format)\b|\boutput (?:format|template|structure)|输出/i;
const RULE =
  /\b(?:rules?|gates?|guardrails?|red flags|contract|mandatory|must|never|stop|law|rationali[sz]ations?|safety|approval|before \w+ing|after \w+)\b|规则/i;
const TECHNIQUE =
  /\b(?:patterns?|best practices?|techniques?|recipes?|pitfalls?|gotchas?|idioms?|strateg(?:y|ies)|tricks|mistakes|troubleshooting|debugging|optimi[sz]ation|performance|advanced|basics?|syntax|practical)\b|模式|最佳实践|パターン/i;
const TOOL =
  /\b(?:tools?|tooling|toolkit|commands?|command-line|cli|scripts?|options|flags|usage|utilities|supported|available|setup)\b|\w\.(?:py|sh|js|mjs|ts)\b|命令|工具/i;
const FACT =
  /\b(?:concepts?|glossary|terminology|definitions?|background|fundamentals|anatomy|theory|history|taxonomy|schemas?|endpoints?|metrics|references?|links|facts|colou?rs|typography|models?|types|what is|why|regulations?|standards|topics)\b|概念|术语/i;
const ORDER =
  /\b(?:(?:ask|tell|show|inform|prompt|with|to|from) the user|(?:if|when|once|until) the user|wait for|do not (?:proceed|skip|continue)|before (?:proceeding|continuing)|you must|stop and|ask (?:for|them|if|whether|which|what)|confirm (?:with|before)|approval|present (?:the|a)|offer to)\b/gi;
const SHELL = /^(?:bash|sh|shell|zsh|console|fish|powershell|pwsh|cmd|bat)$/;
const NOT_PROGRAM = /^(?:|markdown|md|text|txt|plaintext|plain|dot|mermaid|csv|json|jsonc)$/;
const INVOCATION =
  /^(?!.{0,30}\b(?:install|clone|export|add)\b)(?:[^#\n].{0,200}?(?:\w\.(?:py|sh|js|mjs|ts)\b| --?[a-z]))/m;
const TIPS = /practices|tips|pitfalls|principles|guidelines|mistakes|issues/i;

/** Enough of a doc to tell its kind. It keeps the work on a huge one constant. */
const MAX_BLOCKS = 1500;
const MAX_CHARACTERS = 60_000;

export function shapeOf({ blocks, body }: SkillDoc): Shape {
  const count = {
    headings: 0,
    stepHeadings: 0,
    processHeadings: 0,
    reportHeadings: 0,
    ruleHeadings: 0,
    techniqueHeadings: 0,
    toolHeadings: 0,
    factHeadings: 0,
    steps: 0,
    invocations: 0,
    passages: 0,
  };
  const size = { all: 1, program: 0, shell: 0, table: 0 };
  let imperatives = 0;
  let inTips = false;
  for (const block of blocks.slice(0, MAX_BLOCKS)) {
    const { text } = block;
    size.all += text.length;
    if (block.kind === "heading") {
      const heading = text.slice(0, 120);
      if (block.level <= 2) inTips = TIPS.test(heading);
      if (block.level === 1 && count.headings === 0) continue;
      // A main section counts for more than one of its parts.
      const weight = block.level <= 2 ? 1 : 0.5;
      count.headings += weight;
      if (STEP.test(heading)) count.stepHeadings += weight;
      else if (TECHNIQUE.test(heading)) count.techniqueHeadings += weight;
      else if (PROCESS.test(heading)) count.processHeadings += weight;
      else if (REPORT.test(heading)) count.reportHeadings += weight;
      else if (RULE.test(heading)) count.ruleHeadings += weight;
      else if (TOOL.test(heading)) count.toolHeadings += weight;
      else if (FACT.test(heading)) count.factHeadings += weight;
      if (!inTips && /^\d{1,2}[.)] /.test(heading) && isOrder(heading.slice(3))) count.steps++;
    } else if (block.kind === "code") {
      if (SHELL.test(block.language)) {
        size.shell += text.length;
        if (INVOCATION.test(text.slice(0, 600))) count.invocations++;
      } else if (!NOT_PROGRAM.test(block.language)) size.program += text.length;
    } else if (block.kind === "cell") size.table += text.length;
    else {
      count.passages++;
      if (!isOrder(text)) continue;
      imperatives++;
      if (block.kind === "item" && block.ordered && !inTips) count.steps++;
    }
  }
  return {
    ...count,
    orders: body.slice(0, MAX_CHARACTERS).match(ORDER)?.length ?? 0,
    programShare: size.program / size.all,
    shellShare: size.shell / size.all,
    tableShare: size.table / size.all,
    imperativeShare: imperatives / (count.passages + 1),
  };
}

function isOrder(text: string): boolean {
  return (
    startsWithVerb(
      text
        .slice(0, 40)
        .replace(/^[* ]+/, "")
        .replace("**", ""),
    ) !== "no"
  );
}
