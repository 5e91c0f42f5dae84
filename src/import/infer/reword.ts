import type { Described } from "./description.js";
import { toGerunds } from "./gerunds.js";
import { splitList } from "./lists.js";
import { capitalise, isEnglish, mask, sentences, splitOutside, trimPunctuation } from "./prose.js";
import { startsWithGerund, startsWithThirdPerson, startsWithVerb } from "./verbs.js";

const UNKNOWN_VERB =
  /^(?!(?:About|After|Before|Given|Within|Inside|From|With|When|Once|Over|Under|Like|Just|Only)\b)[A-Z][a-z]{2,20}[a-ce-fh-rt-x] (?:an?|the|your|any) /;
const HELPS =
  /^(?:helps?|lets?|enables?|allows?|guides?)(?: (?:you|(?:the )?users?|claude|agents?|developers|teams))?(?: to| through| in| with)? (?=[a-z])/i;
const OFFERS = /^(?:provides?|offers?|contains?|gives?) /i;
/** "Design system toolkit for…" starts with a noun. */
const NOUN_PHRASE =
  /^(?:(?!(?:an?|the|your|for|with|to) )\S+ ){1,5}(?:toolkit|guide|skill|framework|patterns|reference|guidelines|workflow|assistant|expert|specialist|tool|library|checklist|prompt)(?: for | that |$)|^\S+ (?:for|of|to) /i;

/** "Extracts text from PDFs" is for "Extracting text from PDFs". `fallback` serves when it names no action. */
export function rewordDescription({ description, isTitle }: Described): { actions?: string[]; fallback: string } {
  if (isEnglish(description) && (isTitle || !description.includes(" "))) {
    return { fallback: startsWithGerund(description) === "sure" ? description : `Working with ${description}` };
  }
  const first = trimPunctuation(sentences(description)[0] ?? description);
  if (!isEnglish(first)) return { fallback: first };
  const [head = first, tail] = splitOutside(first, / [—–-]{1,2} |[:;] /g);
  const tailActs =
    tail !== undefined && (startsWithVerb(tail) === "sure" || (/^[a-z]/.test(tail) && startsWithThirdPerson(tail)));
  const actions = actionsOf(head) ?? purposeOf(head) ?? (tailActs ? actionsOf(tail) : undefined);
  const subject = (head.split(" ").length > 2 ? head : first).replace(OFFERS, "");
  const wanted = OFFERS.test(head) ? subject : subject.charAt(0).toLowerCase() + subject.slice(1);
  const fallback = OFFERS.test(head) || /^an? /i.test(subject) ? `Needing ${wanted}` : subject;
  return { actions: actions?.map(capitalise), fallback };
}

function actionsOf(text: string): string[] | undefined {
  const helped = text.replace(HELPS, "");
  if (helped !== text && (startsWithVerb(helped) !== "no" || startsWithGerund(helped) === "sure"))
    return actionsOf(helped);
  if (OFFERS.test(text)) return undefined;
  if (startsWithGerund(text) === "sure") return [text];
  // An unknown word before an article is a verb too: "Defragment the disk".
  const verb = UNKNOWN_VERB.test(text) ? "sure" : startsWithVerb(text);
  if (verb === "sure" || (verb === "maybe" && !NOUN_PHRASE.test(text))) {
    return splitList(text, startsWithVerb).map((action) => toGerunds(action));
  }
  return startsWithThirdPerson(text) ? [toGerunds(text, true)] : undefined;
}

/** The action in "Toolkit for testing apps", "How to write reports" or "A prompt that plans a release". */
function purposeOf(text: string): string[] | undefined {
  for (const { 0: whole, 1: link, index } of mask(text.slice(0, 120)).matchAll(/ (for|on|about|when|to|that) /g)) {
    const rest = text.slice(index + whole.length);
    // "Testing" may name a field, but not in "a toolkit for testing apps".
    const isPurpose =
      /(?:kit|tools?|guide|skill|utilities|scripts?)$/i.test(text.slice(0, index)) &&
      /^\w+ing (?!using|with|and|or|in|of)\w/.test(rest);
    if (startsWithGerund(rest) === "sure" || (isPurpose && startsWithGerund(rest) === "maybe"))
      return splitList(rest, startsWithGerund);
    if (link === "to" && startsWithVerb(rest) === "sure") return actionsOf(rest);
    if (link === "that" && startsWithThirdPerson(rest) && !/^makes? /.test(rest)) return actionsOf(rest);
  }
  return undefined;
}
