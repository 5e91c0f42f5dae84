import type { Block } from "../../skill/markdown.js";
import type { SkillDoc } from "../../skill/skill.js";
import { startsWithVerb } from "./verbs.js";

/** What a heading in lower case announces. The first pattern that matches decides. */
const TOPICS = {
  feature: /\bfeatures$|^what (?:this skill does|you can do)|^how to use$/,
  step: /^\W{0,6}(?:step|phase|stage|étape|schritt|paso|passo|шаг|этап|步骤|步驟|阶段|ステップ|단계) ?\d|^第.{1,2}[步阶]/,
  technique:
    /\b(?:patterns?|best practices?|techniques?|recipes?|pitfalls?|gotchas?|idioms?|strateg(?:y|ies)|tricks|mistakes|debugging|optimi[sz]ation|performance|advanced|basics?|syntax|practical|principles|frameworks|testing|workflows|error handling)\b|模式|最佳实践|パターン/,
  process:
    /\b(?:workflow|process|procedure|steps|instructions|checklist|protocol|execution|flow|how to use this|what it does)\b|流程|步骤|手順/,
  report:
    /^\W{0,6}(?:outputs?|inputs?|arguments|deliverables?|report|role|task|objectives?|success criteria|(?:final|expected|required) \w+|what i need|your \w+|response format)\b|\boutput (?:format|template|structure)|输出/,
  rule: /\b(?:rules?|gates?|contract|mandatory|must|never|stop|law|rationali[sz]ations?|safety|approval|policy|after \w+)\b|规则/,
  tool: /\b(?:tools?|tooling|toolkit|commands?|command-line|cli|scripts?|options|flags|usage|utilities|supported|available|setup|search|list|export)\b|\w\.(?:py|sh|js|mjs|ts)\b|命令|工具/,
  fact: /\b(?:concepts?|glossary|terminology|terms|definitions?|background|fundamentals|anatomy|theory|history|taxonomy|schemas?|endpoints?|metrics|links|facts|colou?rs|typography|what is|why|regulations?|standards|topics|responsibilities|key \w+)\b|概念|术语/,
} as const;

export type Topic = keyof typeof TOPICS;
const TOPIC_NAMES = Object.keys(TOPICS) as Topic[];

const SHELL = /^(?:bash|sh|shell|zsh|console|fish|powershell|pwsh|cmd|bat)$/;
const NOT_PROGRAM = /^(?:|markdown|md|text|txt|plaintext|plain|dot|mermaid|csv|json|jsonc)$/;
const INVOCATION =
  /^(?!.{0,30}\b(?:install|clone|export|add)\b)[^#\n].{0,200}?(?:\w\.(?:py|sh|js|mjs|ts)\b| --?[a-z])/m;
const FORM = /^#{1,3} .{0,80}\n[\s\S]{0,400}?(?:\[[A-Za-z][^\]\n]{0,60}\](?!\()|\{[A-Za-z_ ]{1,30}\})/m;
const FIRST_WORD = /^[* ]{0,4}([A-Za-z'-]{2,20})\*{0,2}(?:[ ,/]|$)/;
const TIPS = /practices|tips|pitfalls|principles|guidelines|mistakes|issues/i;

/** Enough of a doc to tell its kind. They keep the work on a huge one constant. */
const MAX_BLOCKS = 1500;
const MAX_SNIPPET = 600;

const perTopic = (): Record<Topic, number> => ({
  feature: 0,
  step: 0,
  technique: 0,
  process: 0,
  report: 0,
  rule: 0,
  tool: 0,
  fact: 0,
});

/** What a doc is made of. Sizes are in characters. */
export class Shape {
  /** A main section counts as one, and a part of one as a half. */
  headings = 0;
  readonly headingsOn = perTopic();
  size = 1;
  /** The size of the sections under headings of each topic. */
  readonly sizeOf = perTopic();
  programSize = 0;
  shellSize = 0;
  tableSize = 0;
  /** Paragraphs and list items. */
  passages = 0;
  imperatives = 0;
  /** Numbered items and headings that start with a verb, outside lists of tips. */
  steps = 0;
  /** Shell examples that run a script or pass an option, other than to install something. */
  invocations = 0;
  /** Code blocks that hold a document with blanks to fill in. */
  forms = 0;
  codeBlocks = 0;
  checkboxes = 0;
  /** Passages with a link to another page. */
  links = 0;
  /** Main sections that open a tutorial: installation, a quick start or core concepts. */
  primers = 0;

  private section: Topic | undefined;
  private topic: Topic | undefined;
  private inTips = false;

  constructor({ blocks }: SkillDoc) {
    for (const [index, block] of blocks.slice(0, MAX_BLOCKS).entries()) {
      this.size += block.text.length;
      if (block.kind === "heading") {
        if (index > 0 || block.level > 1) this.addHeading(block.text.slice(0, 120), block.level);
      } else if (block.kind === "code") this.addCode(block.text, block.language);
      else if (block.kind === "cell") this.tableSize += block.text.length;
      else this.addPassage(block);
      if (this.topic) this.sizeOf[this.topic] += block.text.length;
    }
  }

  private addHeading(text: string, level: number): void {
    const topic = topicOf(text);
    const weight = level <= 2 ? 1 : 0.5;
    if (level <= 2) {
      this.section = topic;
      this.inTips = TIPS.test(text);
      if (/quick ?start|core concepts|installation/i.test(text)) this.primers++;
    }
    this.topic = this.section ?? topic;
    this.headings += weight;
    if (topic) this.headingsOn[topic] += weight;
    if (!this.inTips && /^\d{1,2}[.)] /.test(text) && isOrder(text.slice(3))) this.steps++;
  }

  private addCode(text: string, language: string): void {
    this.codeBlocks++;
    if (SHELL.test(language)) {
      this.shellSize += text.length;
      if (INVOCATION.test(text.slice(0, MAX_SNIPPET))) this.invocations++;
    } else if (!NOT_PROGRAM.test(language)) this.programSize += text.length;
    else if (FORM.test(text.slice(0, MAX_SNIPPET))) this.forms++;
  }

  private addPassage(block: Block): void {
    this.passages++;
    if (block.text.startsWith("[ ]")) this.checkboxes++;
    if (block.text.includes("](") && !block.text.includes("](#")) this.links++;
    if (!isOrder(block.text)) return;
    this.imperatives++;
    if (block.kind === "item" && block.ordered && !this.inTips) this.steps++;
  }
}

function isOrder(text: string): boolean {
  const word = FIRST_WORD.exec(text)?.[1];
  return word !== undefined && isOrderWord(word);
}

const isOrderWord = remembered((word) => startsWithVerb(word) !== "no" || /^(?:always|never|don't)$/i.test(word));
const topicOf = remembered((heading) => {
  const folded = heading.toLowerCase();
  return TOPIC_NAMES.find((name) => TOPICS[name].test(folded));
});

/** The same headings and first words recur in most skills of a repository. */
function remembered<T>(compute: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    if (known.has(key)) return known.get(key) as T;
    if (known.size >= 5000) known.clear();
    const value = compute(key);
    known.set(key, value);
    return value;
  };
}
