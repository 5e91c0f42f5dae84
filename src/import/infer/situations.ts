import { toGerunds } from "./gerunds.js";
import { closeList, splitList } from "./lists.js";
import type { Lead, Trigger } from "./openings.js";
import { capitalise, fold, isEnglish, mask, splitOutside, trimPunctuation } from "./prose.js";
import { startsWithGerund, startsWithVerb } from "./verbs.js";

/** What triggers come to: lines of their own, and words that a user might say, which share a line. */
export interface Situations {
  readonly lines: string[];
  /** List items that name a subject and no activity, which are used only when lines are few. */
  readonly topics: string[];
  readonly phrases: string[];
}

// The patterns built from these read folded text.
const PERSON = "(?:(?:the |an? )?(?:users?|someone|people|developers?|owner|customer|agents?)|you|they|claude|i|we)";
const SOFTENER = "(?:(?:explicitly|just|also|only|specifically|simply) )?";
const WISH =
  "(?:asks?|asked|asking|wants?|needs?|requests?|requested|wish(?:es)?|would like|trying|tries|looking|ha(?:ve|s)(?= to)|tasked|needing|wanting)";
const WISH_TO = new RegExp(
  `^(?:${PERSON}(?:'re| is| are)? )?${SOFTENER}${WISH}(?: or ${WISH})?(?: you| claude| help| for help)? to:? `,
);
const DOING = new RegExp(
  `^(?:${PERSON}(?:'re| is| are|'m| am) |(?:${PERSON} )?(?:(?:needs?|wants?|asks? for|requests?) (?:help(?: with)?|guidance on)|asks? about|mentions?|requests?) |(?:users|developers|engineers|professionals|teams|anyone|people) )`,
);
const SAYING = new RegExp(
  `^(?:${PERSON} )?${SOFTENER}(?:mentions?|says?|asks?|types?|uses?|requests?|mentioning)(?: or \\w+)?(?: for| about)?(?: (?:things|something|phrases|words|terms|questions|keywords|anything) (?:like|such as))?:? (?=["'“‘])`,
);
const USER_VERB =
  /^(?:asks?|wants?|needs?|mentions?|says?|discusses|requests?|describes|provides|uploads|shares|references|has) /i;
const SUBJECT = new RegExp(`^(?:${PERSON}|an?|the|any|there|it|this|your|no|something)\\b`);
const TIME = /^(?:when|whenever|before|after|during|while|at|as|in|if|once|upon|about to) /i;

const NEXT_CLAUSE =
  /;(?: or| and)? |(?:,| [—–-])?(?: or| and| also){1,2}(?: even)? (?=(?:when(?:ever)?|if|any ?time) )|, (?=when(?:ever)? )|,(?: or| and)? (?=(?:before|after) \w+ing |(?:the )?users? (?:asks?|wants?|needs?|mentions?|says?)\b)|(?<!, \w{1,20}|users? \w{1,20})(?:, or|(?<=.{30}|["'”]) or|,) (?=(?:asks?|wants?|needs?) (?:to|for|about|how|help|guidance)\b|(?:mentions|says|discusses|asks|needs|wants) )/g;
const NUMBERED = /(?:,? (?:or |and )?|^)(?:\(\d{1,2}\)|(?<![\w(])\d{1,2}\)(?= )) /g;

const QUOTE = /^["'“‘「«](.{1,200})["'”’」»]$/;

export function readTrigger({ lead, text }: Trigger, into: Situations): void {
  if (lead === "foreign") {
    into.lines.push(capitalise(trimPunctuation(text)));
    return;
  }
  const numbered = /\(?1\) /.test(text) && /2\) /.test(text) ? text.replace(NUMBERED, "; ") : text;
  // `"a," "b"` has its commas inside the quotes.
  const tidy = numbered.replace(/,(["'”’])(?= |$)/g, "$1,").replace(/\.(["'”’])$/, "$1");
  const clauses = splitOutside(tidy, NEXT_CLAUSE);
  const [first = ""] = clauses;
  // "the user wants to: read a file; write one" is one list.
  const wish = WISH_TO.test(fold(`${first} `));
  const opensList =
    clauses.length > 1 &&
    /(?:\b(?:needs?|wants?|for|with|including|involves?|about)|:)$/.test(first) &&
    first.split(" ").length < 5;
  for (const [index, clause] of clauses.entries()) {
    const whole = withoutRemark(clause);
    const bare = index < clauses.length - 1 && !tidy.includes(`${clause};`) ? closeList(whole) : whole;
    // After a semicolon, an order tells what to do then.
    if (index > 0 && lead === "when" && !wish && tidy.includes(`; ${clause}`) && isRemark(bare, first)) continue;
    if (WISH_TO.exec(fold(`${bare} `))?.[0].length === bare.length + 1) continue;
    // "when users need (1) clustering, (2) plotting": each item completes the words before the list.
    if (opensList && index === 0) continue;
    const continuesList = index > 0 && (wish || lead === "to") && startsWithVerb(bare) !== "no";
    const laterLead = opensList && !/^(?:when|if) /i.test(bare) ? "for" : lead === "to" ? "when" : lead;
    readClause(bare, continuesList ? "to" : index > 0 ? laterLead : lead, into);
  }
}

const REMARK =
  /(?: [—–-]{1,2}|;) (?:this|the|it|these|they|or should|do|don't|always|phrases)\b|,? because | (?:→|->|=>) (?=[A-Z]|\S+$|use|see|run|read)|, use (?:this|it)\b|(?<=^[^,]{8,200}), (?:invoke|activate|always|you (?:must|should)|run the|follow)\b|(?<=\)|\w) (?:for|such as|including|like|to):$/;

/** Without the reason or the advice that follows a situation. */
export function withoutRemark(text: string): string {
  const outside = mask(text);
  const at = outside.search(REMARK);
  const isChain = outside.split(/→|->/).length > 2;
  return trimPunctuation(at < 0 || isChain ? text : text.slice(0, at));
}

function isRemark(clause: string, first: string): boolean {
  return (
    /^(?:this|it|do|don't|always)\b/i.test(clause) ||
    (startsWithVerb(clause) === "sure" && startsWithVerb(first) === "no")
  );
}

function readClause(text: string, givenLead: Lead, into: Situations): void {
  const when = /^(?:when(?:ever)?|if|any ?time):? /i.exec(text);
  const clause = text
    .slice(when?.[0].length ?? 0)
    .replace(/^(?:any|one) of (?:these|the following)[a-z ]{0,20}(?:: |$)|^after [^,]{5,80}? when (?=\w+ing )/i, "");
  const lead = when ? "when" : givenLead;
  const wish = WISH_TO.exec(fold(clause)) ?? /^\w+s (?:seeking|looking|wanting|who (?:want|need)) to /i.exec(clause);
  const saying = SAYING.exec(fold(clause));
  const doing = clause.slice(DOING.exec(fold(clause))?.[0].length ?? 0);
  if (clause === "") return;
  if (wish || lead === "to") readActions(clause.slice(wish?.[0].length ?? 0), into);
  else if (saying || /^["'“‘「]/.test(clause)) readWords(clause.slice(saying?.[0].length ?? 0), into);
  else if (lead === "mention" && (!SUBJECT.test(fold(clause)) || /^any mention/i.test(clause)))
    readWords(clause.replace(/^(?:\w+ ){1,2}(?:like|such as):? |^(?:any )?mentions? of /i, ""), into, true);
  else if (startsWithGerund(doing) !== "no") into.lines.push(...splitList(doing, startsWithGerund).map(capitalise));
  else readStatement(clause, lead, into);
}

const MENTIONS = new RegExp(`^(?:${PERSON} )?(?:mentions?|says?):? `);

function readStatement(clause: string, lead: Lead, into: Situations): void {
  const mention = MENTIONS.exec(fold(clause));
  const words = mention ? splitOutside(clause.slice(mention[0].length), /,(?: or| and)? | or /g) : [];
  const terms = words.filter((word) => word.split(" ").length < 4 && !/^(?:an?|the|any) /.test(word));
  if (terms.length > 1 && terms.length >= 0.8 * words.length) {
    into.phrases.push(...terms.map((word) => QUOTE.exec(word)?.[1] ?? word));
    return;
  }
  // "Use for: draft a post, format text, share an update"
  const items = splitOutside(clause, /, /g);
  const actions = items.filter((item) => startsWithVerb(item) !== "no");
  if (lead === "for" && actions.length > items.length / 2 && actions.some((item) => startsWithVerb(item) === "sure")) {
    readWords(clause, into, true, true);
    return;
  }
  // "about to ship, deploying a change, or rolling back"
  const [first = "", ...others] = splitList(clause, startsWithGerund);
  const isParallel = others.length > 0 && !first.includes(", ");
  into.lines.push(asSituation(isParallel ? first : clause, lead), ...(isParallel ? others.map(capitalise) : []));
}

function asSituation(clause: string, lead: Lead): string {
  const need = /^you (?:just |only )?(?:need|want) /i.exec(clause);
  if (need) return `Needing ${clause.slice(need[0].length)}`;
  if (/^(?:the )?(?:tasks?|request|work) (?:involves?|requires?) \w+ing /i.test(clause))
    return capitalise(clause.replace(/^(?:the )?\w+ \w+ /i, ""));
  if (
    lead !== "when" ||
    TIME.test(clause) ||
    /^any (?:requests?|questions?|tasks?) (?:like|such|about|for) /i.test(clause) ||
    !isEnglish(clause)
  )
    return capitalise(clause.replace(/^(?:tasks|things) (?:like|such as) /, ""));
  if (/^user /i.test(clause)) return `When the user ${clause.slice(5)}`;
  if (USER_VERB.test(clause) && /^\w+s /.test(clause)) return `When the user ${lowerFirst(clause)}`;
  // Its capital may be that of a list item or of a name.
  if (!SUBJECT.test(fold(clause)) && /^[A-Z][a-z]/.test(clause)) return clause;
  return `When ${SUBJECT.test(fold(clause)) ? lowerFirst(clause) : clause}`;
}

function lowerFirst(text: string): string {
  return /^(?:I|Claude)\b/.test(text) ? text : text.charAt(0).toLowerCase() + text.slice(1);
}

/** What follows "wants to". */
function readActions(text: string, into: Situations): void {
  if (/^["'“‘]/.test(text)) readWords(text, into, false, true);
  else if (!/^[A-Za-z][a-z-]*(?:[ ,/]|$)/.test(text)) into.lines.push(capitalise(text));
  else for (const action of splitList(text, startsWithVerb)) into.lines.push(capitalise(toGerunds(action)));
}

/** A list of things that a user says. After "asks to", those that are actions become lines. */
function readWords(text: string, into: Situations, bareWords = false, areActions = false): void {
  const items = splitOutside(text, /,(?: or| and)? |[、，]|(?<=["'”’]) (?:or |and |\/ )?(?=["'“‘])|(?<=["'”’]) or /g);
  for (const [index, item] of items.entries()) {
    const quoted = QUOTE.exec(item.slice(0, mask(item).search(/(?<=.["'”’」»])(?: |$)/)))?.[1] ?? QUOTE.exec(item)?.[1];
    const phrase = quoted?.endsWith("...") ? quoted : trimPunctuation(quoted ?? item);
    if (quoted === undefined && (!bareWords || phrase.split(" ").length > 5)) {
      const rest = items.slice(index);
      if (rest.some((other) => QUOTE.test(other))) continue;
      readRemainder(text.slice(text.lastIndexOf(item)), areActions, into);
      return;
    }
    const isAction =
      areActions && startsWithVerb(phrase) !== "no" && phrase.includes(" ") && !/\b(?:my|me|this|I|our)\b/.test(phrase);
    if (isAction) into.lines.push(capitalise(toGerunds(phrase)));
    else into.phrases.push(phrase);
  }
}

/** The unquoted end of such a list, as in `"a", "b", or any request for a report`. */
function readRemainder(text: string, areActions: boolean, into: Situations): void {
  if (/^(?:similar|related|other|etc|variations?|anything (?:similar|like))/i.test(text) || text.split(" ").length < 3)
    return;
  if (areActions && startsWithVerb(text) === "sure") readActions(text, into);
  else if (startsWithGerund(text) === "sure") into.lines.push(...splitList(text, startsWithGerund).map(capitalise));
  else if (/^requests? to /i.test(text)) readActions(text.replace(/^\w+ to /, ""), into);
  else if (/^any /i.test(text)) into.lines.push(capitalise(text));
  else if (USER_VERB.test(text) || /^(?:the )?users? /.test(text)) into.lines.push(asSituation(text, "when"));
}
