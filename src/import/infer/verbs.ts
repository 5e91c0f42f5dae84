import { mask } from "./prose.js";

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** Words that are seldom anything but verbs. */
const VERBS = wordSet(`
  accelerate accept achieve activate adapt add adjust adopt align allocate analyse analyze annotate animate answer apply
  approve arrange ask assemble assess assign assist attach authenticate automate avoid begin brainstorm bring browse
  calculate calibrate categorize choose clarify classify clean collaborate collect combine communicate compare compile
  compose compress compute conduct configure confirm connect consolidate construct consult consume continue contribute
  convert coordinate craft create curate customize debug decide decode decompose decrypt deduplicate define delegate
  delete deliver demonstrate deploy derive describe detect determine develop diagnose disable discover discuss
  distill distribute do edit eliminate embed emit enable encode encrypt enforce enhance enrich ensure enumerate establish
  evaluate examine execute expand explain explore expose extend extract facilitate fetch fill find fine-tune finish fix
  follow gather generate get give go grow handle harden help identify implement improve incorporate increase ingest
  initialize insert inspect install integrate interact interpret investigate invoke iterate keep know learn leverage
  locate look maintain make manage manipulate maximize migrate minimize mitigate modernize modify move navigate
  negotiate normalize obtain onboard operate optimise optimize orchestrate organize organise parse perform personalize
  pick populate predict prepare prevent prioritize produce promote proofread propose protect provide prove publish put
  qualify quantify read rebase rebuild receive recognize recommend reconcile recover redact redesign reduce refactor
  refine reformat register remember remove rename render reorganize repair replace reproduce resolve respond restore
  restructure retrieve revert revise rewrite rotate sanitize save scrape see select send serve simplify simulate solve
  specify standardize streamline strengthen submit suggest summarise summarize synchronize synthesize take teach tell
  think tidy transcribe transform translate troubleshoot tune turn uncover understand uninstall validate verify
  visualize visualise write`);

/** Words that start a noun phrase about as often: "test plans", "design systems". */
const NOUN_VERBS = wordSet(`
  access aggregate architect archive audit author backtest benchmark book boost bootstrap break build bump bundle call
  cancel capture cascade change check clone close cluster comment commit complete control copy count crawl critique cut
  design dispatch display document download draft draw drive estimate export file filter fit flag forecast format
  graduate guide hire host hunt import index instrument join kick label launch lead lint list load log map mark master
  match measure merge mine mock model monitor open package pair patch pitch plan play plot polish port post prep present
  preview print process profile prototype provision pull push query raise rank record refresh release report request
  research reset resize resume review route run scaffold scale scan schedule scope score search secure set share ship
  show sign sort spawn speed spin split start stop store stream stress-test structure style surface switch sync tag
  tailor test trace track train transfer triage trim update upgrade upload use view walk watch wire work wrap`);

const DOUBLING = wordSet(`
  begin commit control cut debug dig drop embed emit fit flag format get grab log map permit pin plan plot prep put
  refer rerun reset run scan set setup ship skip spin split spot step stop strip stub submit swap tag transfer trim unzip
  vet win wrap zip`);

const NOT_GERUNDS = wordSet(`
  anything bring ceiling during everything evening king missing morning nothing ongoing outstanding pending ping ring
  sibling something spring string thing upcoming incoming existing recurring underlying`);

/** Gerunds that are more often a field's name or an adjective: "marketing pages". */
const NOUN_GERUNDS = wordSet(`
  accounting advertising banking billing branding caching clustering coding embedding engineering failing hiring
  landing learning licensing linting logging marketing meeting messaging monitoring naming networking onboarding
  operating positioning pricing programming rating reporting routing scoring staging streaming testing tooling trading
  training warning`);

const OBJECT_START =
  /^(?:an?|the|this|these|that|my|your|our|their|its|it|them|all|any|new|up|out|how|what|whether|for)$/;
const ADVERB = /^(?:(?!apply|reply|supply|multiply|comply|family|assembly|anomaly)\w{3,20}ly|just|also|first) (?=\w)/i;

export type Certainty = "sure" | "maybe" | "no";

function leadingWords(phrase: string): [string, string] {
  const [, first = "", second = ""] = /^([A-Za-z-]+)(?:$|[,/]| (\S*))/.exec(phrase.replace(ADVERB, "")) ?? [];
  return [first.toLowerCase(), second];
}

function withoutPrefix(word: string): string {
  return word.replace(/^(?:re-?|auto-|co-|bulk-|batch-|cross-|de-|pre-|un)(?=\w{3})/, "");
}

function certaintyOf(word: string): Certainty {
  if (VERBS.has(word) || /^[a-z]{4,}(?:ize|ify)$/.test(word)) return "sure";
  if (NOUN_VERBS.has(word)) return "maybe";
  const root = withoutPrefix(word);
  return VERBS.has(root) || NOUN_VERBS.has(root) ? "sure" : "no";
}

export function startsWithVerb(phrase: string): Certainty {
  const [first, second] = leadingWords(phrase);
  const certainty = certaintyOf(first);
  return certainty === "maybe" && OBJECT_START.test(second) ? "sure" : certainty;
}

export function startsWithGerund(phrase: string): Certainty {
  const [first, second] = leadingWords(phrase);
  if (!/^[a-z-]{2,}ing$/.test(first) || NOT_GERUNDS.has(first)) return "no";
  return NOUN_GERUNDS.has(first) && !OBJECT_START.test(second) ? "maybe" : "sure";
}

/** "analyzes" gives "analyze". Undefined for a word that is no known verb in the third person. */
function baseOfThirdPerson(word: string): string | undefined {
  if (!word.endsWith("s")) return undefined;
  return [word.slice(0, -1), word.replace(/es$/, ""), word.replace(/ies$/, "y")].find(
    (base) => base !== word && certaintyOf(base) !== "no",
  );
}

export function startsWithThirdPerson(phrase: string): boolean {
  const [first, second] = leadingWords(phrase);
  const base = baseOfThirdPerson(first);
  return base !== undefined && (certaintyOf(base) === "sure" || !/^(?:for|of|on|in|to|that|from|about)$/.test(second));
}

function gerundOf(verb: string): string {
  if (verb === "setup") return "setting up";
  if (DOUBLING.has(verb) || DOUBLING.has(withoutPrefix(verb)) || /^[^aeiou]{1,3}[aeiou][bdgmnpt]$/.test(verb)) {
    return `${verb}${verb.slice(-1)}ing`;
  }
  if (verb.endsWith("ie")) return `${verb.slice(0, -2)}ying`;
  return /..[^eoy]e$|^use$/.test(verb) ? `${verb.slice(0, -1)}ing` : `${verb}ing`;
}

const JOINED_WORD = /(,? (?:and\/or|and then|and|or|then|&) |, |\/)([A-Za-z][a-z-]+)(?=$|[ ,/])/g;
/** After one of these, a verb belongs to an inner clause: "tools that read and write files". */
const INNER_CLAUSE = / (?:that|which|who|so|how|when|if|can|because|where|while) |[:;—–]| - /;

/** "create or edit a file" gives "creating or editing a file". The phrase must start with a verb. */
export function toGerunds(phrase: string, thirdPerson = false): string {
  const adverb = ADVERB.exec(phrase)?.[0] ?? "";
  const [first] = /^[A-Za-z-]+/.exec(phrase.slice(adverb.length)) ?? [];
  if (first === undefined) return phrase;
  const baseOf = (word: string): string | undefined => (thirdPerson ? baseOfThirdPerson(word) : word);
  const rest = phrase.slice(adverb.length + first.length);
  const outside = mask(rest);
  const innerClause = outside.search(INNER_CLAUSE);
  const infinitive = thirdPerson ? -1 : outside.search(/ to (?!an? |the )[a-z]+ /);
  let result = adverb + gerundOf(baseOf(first.toLowerCase()) ?? first.toLowerCase());
  let done = 0;
  for (const { 0: whole, 1: joint = "", 2: word = "", index } of outside.matchAll(JOINED_WORD)) {
    if (innerClause >= 0 && index > innerClause) break;
    if (infinitive >= 0 && index > infinitive && startsWithVerb(rest.slice(infinitive + 4)) === "sure") break;
    const base = baseOf(word.toLowerCase());
    if (base === undefined) continue;
    const after = rest.slice(index + whole.length);
    const certainty = startsWithVerb(base + after);
    const followsVerb = index === done || /^ (?:up|out|down)$/.test(rest.slice(done, index));
    const hasObject = /^ (?!and |or |for |in |with |of )/.test(after);
    const isVerb = followsVerb
      ? certainty !== "no" ||
        (done === 0 && !thirdPerson && /^[a-z]+$/.test(word) && !OBJECT_START.test(word) && !/(?:ly|ing)$/.test(word))
      : word === word.toLowerCase() &&
        (certainty === "sure" ||
          (certainty === "maybe" && hasObject && (thirdPerson || (done > 0 && joint.startsWith(",")))));
    if (!isVerb) continue;
    result += rest.slice(done, index) + joint + gerundOf(base);
    done = index + whole.length;
  }
  return result + rest.slice(done);
}
