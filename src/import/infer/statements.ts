import { excerpt, mask, plainProse, sentences, trimPunctuation } from "./prose.js";

/** How a trigger's text goes on from its opening words: "use when", "use for", "use to" or "triggers on". */
export type Lead = "when" | "for" | "to" | "mention" | "foreign";

export interface Trigger {
  readonly lead: Lead;
  readonly text: string;
}

/** A description's sentences by what they say. Those that say when not to use the skill are in neither list. */
export interface Statements {
  readonly claims: string[];
  readonly triggers: Trigger[];
  /** Whether a trigger comes before the first claim, which may then lean on it. */
  startsWithTrigger: boolean;
}

const SELF = "(?:(?:this|the) (?:[\\w-]+ )?(?:skill|tool|command|agent|plugin|guide|workflow)|this|it|me)";
const EMPHASIS =
  "(?:(?:also|always|only|proactively|automatically|immediately|especially|particularly|specifically|primarily|even|first),? )";
const USE =
  "(?:use|invoke|activate|apply|load|trigger|run|call|consult|read|reference|reach for|auto-(?:activate|trigger|load|invoke))";
const USED = "(?:used|invoked|activated|applied|loaded|triggered|consulted|called)";
const OPENERS = [
  `(?:(?:you|claude|the agent|agents) (?:should|must|can) |make sure to |be sure to |must )?${EMPHASIS}{0,2}${USE}(?: ${SELF})?`,
  `(?:${SELF} )?(?:(?:should|must|can|will) (?:also |always |only )?be |is |to be )?${EMPHASIS}?${USED}`,
  `(?:${SELF} )?(?:should |will )?${EMPHASIS}?(?:auto-)?(?:applies|activates?|triggers?|fires)`,
  `(?:${SELF} is |it's )?${EMPHASIS}?(?:best|ideal|perfect|useful|helpful|great|good|suitable|recommended|essential|appropriate|mandatory|required)(?: used| suited)?`,
].join("|");
const LINKS =
  "when(?:ever)?|any ?time|every time|each time|if|for|to|with|on|by|before|after|during|while|at(?= the)|as(?= an? )|in(?= an?y? )";
const OPENING = new RegExp(`^(?:${OPENERS}) ${EMPHASIS}{0,2}(${LINKS})(?::? |:|, )`, "i");
/** "This includes reading, merging or splitting them" goes on from a trigger. */
const SEQUEL = /^(?:this (?:includes|means|covers)|that includes|including|examples include):? /i;
const LABEL =
  /^(?:(when to use(?: this skill| it)?|use cases?|use it|use this skill)|(?:also )?(?:auto-|common |example |activation )?(?:triggers?|keywords?)(?: (?:phrases?|words?|terms?|keywords?|conditions?|examples?))?)(?: includes?:?| ?[:—–-]) /i;
const BARE_WHEN = /^(?:also )?when(?:ever)? |^if (?=.{1,400}, (?:use|invoke|load) (?:this|it)\b)/i;
/** Where a trigger starts in the middle of a sentence. */
const INNER_OPENING =
  /(?:[,;:]| [—–-]{1,2}|—|, (?:and|so|which)| and(?= should be)) ?(?=(?:also |always |should be |must be )?(?:use|used|invoke|activates?|triggers?|triggered)(?: this skill| this| it)?(?: proactively)? (?:when(?:ever)?|for|if|on|before|after)\b)|\((?=use (?:when|for) )| (?=when(?:ever)? (?:the |a )?users? (?:asks?|wants?|needs?|mentions?|says?|requests?)\b)/i;
const INNER_CAPITAL = / (?=(?:Use|USE|TRIGGER) (?:this skill )?(?:when|WHEN|for|FOR)\b|Triggers?: )/;

const NOT = "(?:do not|don't|don’t|does not|doesn't|should not|shouldn't|must not|never|not to)";
const REFUSAL = [
  `${NOT} (?:\\w+ly |ever |be |auto-)?(?:use|trigger|invoke|activate|appl[yi]|load|call|fire|run (?:it|this|when|for)|cover|handle|support)\\w*`,
  "(?:not|never) (?:(?:be )?(?:intended|meant|suitable|suited|designed|used|needed|recommended|appropriate|ideal|applicable|useful|good) )?(?:for|when|if|on|to be used)",
  "(?:skip|avoid|ignore)(?: using)?(?: this skill| this| it)?(?: only| entirely)?(?: when(?:ever)?| if| for|:)",
  "(?:except|excluding|excludes?|unless|unsuitable|inappropriate|out of scope|anti-triggers?|negative triggers?|but not|when not|otherwise,? (?:do not|don't|skip|use))",
].join("|");
const REFUSAL_START = new RegExp(`^(?:but |however,? |also,? )?(?:${SELF} (?:is )?)?(?:${REFUSAL})(?![\\w-])`, "i");
const REFUSAL_INSIDE = new RegExp(
  `(?:[,;:]| [—–-]{1,2}|—|,? (?:but|and)) ?(?:but )?(?:${SELF} (?:is )?)?(?:${REFUSAL})(?![\\w-])| (?:unless|except|but not) `,
  "i",
);
const REFUSAL_SHOUTED = / (?:NOT for|DO NOT|Do NOT|Do not use|Don't use|Not for|SKIP|Skip (?:when|if|for))\b/;
const REFUSAL_ASIDE = new RegExp(
  ` ?\\((?:but )?(?:${REFUSAL}|not (?=[^()]{1,200}\\b(?:use|see) ))[^()]{0,300}\\)`,
  "gi",
);
/** "For spreadsheets, use xlsx instead." */
const REFERRAL =
  /^(?:for|if) .{3,300}?[ ,](?:use|see|prefer|try|consider) (?!this\b|it\b|when\b|cases?\b)|^(?:use|see|prefer) (?!this\b|it\b|when\b|for\b|to\b).{1,200}\binstead\b(?! of)|^(?:distinct|different) from |^see (?:also|the) |^otherwise\b/i;
const REFERRAL_INSIDE =
  /(?:;| [—–-]|,? but) (?:for|if) [^;]{3,200}?[ ,](?:use|see|prefer) (?!this\b|it\b|cases?\b)|(?:;| [—–-]) (?:use|see|prefer) (?!this\b|it\b|when|for\b|to\b|if\b)/i;

const FOREIGN_REFUSAL =
  /不适用|不適用|不要(?:在.{0,40})?(?:使用|用于|触发)|不用于|不应.{0,8}(?:使用|用于|触发)|请勿|請勿|不触发|使用しない|使わない|対象外|사용하지|не (?:использ|примен|для|подходит)|\b(?:ne pas (?:l')?utiliser|n'utilisez? pas|pas pour|nicht (?:verwenden|nutzen|benutzen|für|geeignet)|no (?:lo )?(?:usar|uses?|utilizar|utilices?) (?:para|cuando|si|en|esta)|não (?:use|usar|utilize|utilizar)|non (?:usare|utilizzare)|niet gebruiken)/i;
const FOREIGN_OPENING =
  /^(?:(?:à )?utilise[rz]?|verwenden?|nutzen?|benutzen?|[uú]s[ae](?:r|re|lo|la|se)?|utili[zc]+[ae](?:r|re)?|gebruik|используй(?:те)?|использовать|применя(?:й|йте|ть))(?: [\p{L}-]+){0,3},? (?=(?:quand|lorsqu|wenn |bei |cuando |quando |wanneer |когда |если |при ))/iu;
const CJK_TRIGGER =
  /[当當在].{2,300}[时時].{0,12}(?:使用|触发|觸發|激活|调用|启用)|^[当當]用[户戶]|^(?:适用于|適用於|适用场景|使用场景|触发(?:词|条件|场景)|トリガー)|(?:とき|時|場合|際)(?:に|は)?.{0,12}(?:使用|使う|使い|使っ|利用|起動|発動)|(?:때|경우|시)(?:에)? .{0,12}(?:사용|활성화)/;

export function isRefusal(text: string): boolean {
  return REFUSAL_START.test(text) || REFERRAL.test(mask(text)) || FOREIGN_REFUSAL.test(text);
}

/** The part of a sentence before it turns to what the skill is not for. */
export function withoutRefusal(sentence: string): string {
  const text = sentence.includes("(") ? sentence.replace(REFUSAL_ASIDE, "") : sentence;
  const outside = mask(text);
  if (REFUSAL_START.test(text) || REFERRAL.test(outside)) return "";
  const ends = [REFUSAL_INSIDE, REFUSAL_SHOUTED, REFERRAL_INSIDE].map((pattern) => outside.search(pattern));
  const foreign = outside.search(FOREIGN_REFUSAL);
  // These languages may put the "not" last, so the whole clause goes.
  if (foreign >= 0)
    ends.push(
      Math.max(
        0,
        ...[...";；，,"].map((mark) =>
          /[ -~]/.test(outside.charAt(foreign)) || /[;；，]/.test(mark) ? outside.lastIndexOf(mark, foreign) : -1,
        ),
      ),
    );
  return text.slice(0, Math.min(text.length, ...ends.filter((end) => end >= 0)));
}

/** The trigger that a sentence states, if it starts as one. */
export function triggerOf(sentence: string): Trigger | undefined {
  const label = LABEL.exec(sentence);
  if (label) return { lead: label[1] ? "when" : "mention", text: sentence.slice(label[0].length) };
  const opening = OPENING.exec(sentence) ?? BARE_WHEN.exec(sentence);
  if (!opening) {
    const foreign = FOREIGN_OPENING.exec(sentence);
    if (foreign) return { lead: "foreign", text: sentence.slice(foreign[0].length) };
    return CJK_TRIGGER.test(sentence) ? { lead: "foreign", text: sentence } : undefined;
  }
  const link = opening[1]?.toLowerCase() ?? "when";
  const text = sentence.slice(opening[0].length).trim();
  if (/^(?:when|whenever|if|.*time)$/.test(link)) return { lead: "when", text };
  if (/^(?:with|on|by|for)$/.test(link) && /trigger|activat|fires/i.test(opening[0])) return { lead: "mention", text };
  // "Run on every commit" and "Apply to a job" say what the skill does.
  if (/^(?:run|call|read|load|apply|reference) \w+ $/i.test(opening[0]) && !/before|after/.test(link)) return undefined;
  if (link === "to" && /appl(?:y|ies|ied)/i.test(opening[0])) return { lead: "for", text };
  if (link === "for" || link === "to") return { lead: link, text };
  return link === "with" || link === "on" || link === "by"
    ? { lead: "for", text }
    : { lead: "when", text: `${link} ${text}` };
}

/** Makes one sentence of a list and the line above it, whether its line ends were kept or folded. */
function flattenLists(text: string): string {
  const lines = text.split("\n").map((line) => line.trim());
  const isItem = (line = ""): boolean => /^(?:[-*•]|\d{1,2}[.)]) /.test(line);
  return lines
    .map((line, index) => {
      const next = lines[index + 1];
      if (isItem(line)) return `${trimPunctuation(line.slice(line.indexOf(" ")))}${isItem(next) ? ";" : "."}`;
      if (line.includes(": - ")) return line.replace(": - ", ": ").replace(/\.? - /g, "; ");
      if (isItem(next)) return /[.:：]$/.test(line) || line === "" ? line : `${line}:`;
      const endsThought =
        next === "" || /^(?:Use|USE|Triggers?|TRIGGER|Do|DO|Don't|NOT|Not|Skip|SKIP|Keywords)\b/.test(next ?? "");
      return endsThought && /[\p{L}\d)"]$/u.test(line) ? `${line}.` : line;
    })
    .join(" ");
}

export function readStatements(description: string): Statements {
  const result: Statements = { claims: [], triggers: [], startsWithTrigger: false };
  const text = excerpt(description).split(/(?:Examples?: ?(?:\\n|\s){0,9})?<example>/i, 1)[0] ?? "";
  let afterTrigger = false;
  let afterRefusal = false;
  for (const sentence of sentences(plainProse(/\n|: - /.test(text) ? flattenLists(text) : text))) {
    const kept = trimPunctuation(
      withoutRefusal(
        sentence.replace(/^(?:IMPORTANT|CRITICAL|MANDATORY|NOTE)(?::| -) | (?:for|such as|including):$/g, ""),
      ),
    );

    // "Do not use for metrics. Or when tracing."
    afterRefusal =
      kept === "" || (afterRefusal && /^(?:or|nor|and|also(?! use| trigger)|likewise|same for)\b/i.test(kept));
    const { claim, trigger }: Division = divide(afterRefusal ? "" : kept, afterTrigger);
    afterTrigger = trigger !== undefined;
    if (trigger && result.claims.length === 0 && claim === "") result.startsWithTrigger = true;
    if (/\p{L}/u.test(claim)) result.claims.push(claim);
    if (trigger) result.triggers.push(trigger);
  }
  return result;
}

interface Division {
  readonly claim: string;
  readonly trigger?: Trigger;
}

function sequelOf(sentence: string): Trigger | undefined {
  if (!SEQUEL.test(sentence)) return undefined;
  return {
    lead: "for",
    text: sentence.replace(SEQUEL, "").replace(/^any (?:task|time|request) (?:where |in which )?/i, "when "),
  };
}

/** "Use when stuck - explains how to…" */
const TRAILING_CLAIM =
  /(?: [—–-]{1,2}|;) (?=(?:this skill |it )?(?!users|tasks|this|its|unless|always|as )[a-z]{3,20}[^s ]s (?!like|such|that|and|or|in|of|with|are))/;

function divide(sentence: string, afterTrigger: boolean): Division {
  const trigger = triggerOf(sentence) ?? (afterTrigger ? sequelOf(sentence) : undefined);
  const outside = mask(trigger?.text ?? sentence);
  if (trigger) {
    const tail = TRAILING_CLAIM.exec(outside);
    if (!tail) return { claim: "", trigger };
    const claim = trigger.text.slice(tail.index + tail[0].length);
    return { claim, trigger: { ...trigger, text: trigger.text.slice(0, tail.index) } };
  }
  const inner = INNER_CAPITAL.exec(outside) ?? INNER_OPENING.exec(sentence);
  if (!inner) return { claim: sentence };
  const rest = sentence.slice(
    inner.index + inner[0].length,
    inner[0] === "(" && sentence.endsWith(")") ? -1 : undefined,
  );
  return { claim: trimPunctuation(sentence.slice(0, inner.index)), trigger: triggerOf(rest) };
}
