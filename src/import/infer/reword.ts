import { splitList } from "./lists.js";
import { capitalise, isEnglish, mask, sentences, trimPunctuation } from "./prose.js";
import { startsWithGerund, startsWithThirdPerson, startsWithVerb, toGerunds } from "./verbs.js";

const PURPOSE = /^(?:[\w'/.+-]+,? ){1,7}?(?:for|on|to|about|when) (?=[a-z]+[ ,])|^how to /i;

/** "Extracts text from PDFs" is for "Extracting text from PDFs". `fallback` serves when it names no action. */
export function rewordDescription(description: string): { actions?: string[]; fallback: string } {
  const first = trimPunctuation(sentences(description)[0] ?? description);
  if (!isEnglish(first)) return { fallback: first };
  const dash = mask(first).search(/ [—–-] |: /);
  const parts = dash < 0 ? [first] : [first.slice(0, dash), trimPunctuation(first.slice(dash + 1))];
  for (const part of parts) {
    const actions = actionsOf(
      part.replace(/^(?:helps?|lets?|enables?|allows?) (?:you|users?|claude|agents?)(?: to)? /i, ""),
    );
    if (actions) return { actions: actions.map(capitalise), fallback: first };
  }
  const subject = parts[0] !== undefined && parts[0].split(" ").length > 2 ? parts[0] : first;
  if (/^(?:an?|the) |^\S+(?:ed|ive|ful|ous|al|ic|ent|ert|ple|ward|ete|ast) [a-z]/i.test(subject)) {
    return { fallback: `Needing ${subject.charAt(0).toLowerCase()}${subject.slice(1)}` };
  }
  return { fallback: subject };
}

function actionsOf(text: string): string[] | undefined {
  const offer = /^(?:provides?|offers?|contains?|gives?) (?!an? \w+ing)/i.exec(text);
  const purpose = PURPOSE.exec(text);
  const rest = text.slice(purpose?.[0].length ?? 0);
  const purposes = (): string[] | undefined => {
    if (!purpose) return undefined;
    if (startsWithGerund(rest) === "sure") return splitList(rest, startsWithGerund);
    return /to $/i.test(purpose[0]) && startsWithVerb(rest) === "sure" ? actionsOf(rest) : undefined;
  };
  if (offer) return purposes() ?? [`Needing ${text.slice(offer[0].length)}`];
  if (startsWithGerund(text) === "sure") return [text];
  const verb = startsWithVerb(text);
  // "Design system toolkit for…" starts with a noun.
  const isNoun =
    /^(?:\S+ ){1,3}(?:toolkit|guide|skill|framework|patterns|reference|guidelines|workflow|assistant|expert|specialist|tool|library|checklist)(?: for | that | with |$)/i.test(
      text,
    );
  if (verb === "sure" || (verb === "maybe" && !isNoun && !/^\S+ (?:for|of|to) /.test(text))) {
    return splitList(text, startsWithVerb).map((action) => toGerunds(action));
  }
  return startsWithThirdPerson(text) ? [toGerunds(text, true)] : purposes();
}
