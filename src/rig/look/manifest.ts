import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { compareText } from "../../files/text.js";
import { isText, partsOf } from "../../nix/text.js";
import { treeFiles } from "../../riglet/folder-tree.js";
import type { Riglet } from "../../riglet/riglet.js";
import { tableOfContents } from "../toc/toc.js";
import { describeRiglet } from "./describe.js";
import { notesOn, openRig, subjectOf } from "./look.js";
import type { LookOptions } from "./options.js";
import { findOverlaps, type Overlap } from "./overlap.js";
import type { KnownMeta, RigletSummary } from "./summary.js";

/** What RIG.md says of one riglet. A part that its disclosure leaves out is absent. */
export interface ManifestEntry
  extends Pick<KnownMeta, "disclosure" | "intent" | "version" | "description" | "keywords" | "whenToUse"> {
  readonly name: string;
  /** The status of which the agent is warned. */
  readonly warning?: string;
  readonly tableOfContents?: string;
  readonly fullContent?: string;
  /** It has no use cases, so the agent also reads its main doc at start-up. */
  readonly readAtStartUp: boolean;
  readonly tokens: number;
  /** Some of its text is known only to Nix, so it costs more than `tokens`. */
  readonly partial: boolean;
}

export interface Manifest {
  readonly rig: string;
  /** The disclosed riglets, largest first. */
  readonly riglets: readonly ManifestEntry[];
  readonly undisclosed: readonly string[];
  readonly preambleTokens: number;
  readonly totalTokens: number;
  readonly overlaps: readonly Overlap[];
  readonly notes: readonly string[];
}

interface Disclosable {
  readonly riglet: RigletSummary;
  readonly doc: string | undefined;
  readonly docIsPartial?: boolean;
}

const BYTES_PER_TOKEN = 4;

/** The sizes in bytes of the fixed text in rigup's lib/genManifest.nix, and of the XML around each part. */
const SIZES = {
  preamble: 2600,
  entry: 150,
  element: 32,
  intents: { base: 0, sourcebook: 73, toolbox: 60, cookbook: 59, playbook: 127 },
  warnings: { broken: 113, experimental: 121, draft: 115, deprecated: 96, example: 94 },
} as const;

/** What a rig's agent is told when it starts, and what that costs. */
export async function rigManifest(project: string, reference?: string, options: LookOptions = {}): Promise<Manifest> {
  const subject = subjectOf(project, reference, options);
  if (subject.needsNix) {
    const { docsFromNix } = await import("./ask-nix.js");
    return manifestOf(subject.target.rig, await docsFromNix(subject.project, subject.target, options), []);
  }
  const rig = openRig(subject.project, subject.target.rig);
  const riglets = rig.riglets().map((riglet) => {
    const summary = describeRiglet(rig.evaluation, riglet);
    return { riglet: summary, ...(needsDoc(summary.meta) ? mainDocOf(riglet) : { doc: undefined }) };
  });
  return manifestOf(rig.name, riglets, notesOn(rig));
}

function manifestOf(rig: string, all: readonly Disclosable[], notes: readonly string[]): Manifest {
  const disclosed = all.filter(({ riglet }) => riglet.meta.disclosure !== "none");
  const riglets = disclosed.map(entryOf).sort((a, b) => b.tokens - a.tokens || compareText(a.name, b.name));
  const preambleTokens = tokensOf(SIZES.preamble);
  return {
    rig,
    riglets,
    undisclosed: all.filter(({ riglet }) => riglet.meta.disclosure === "none").map(({ riglet }) => riglet.name),
    preambleTokens,
    totalTokens: riglets.reduce((sum, { tokens }) => sum + tokens, preambleTokens),
    overlaps: findOverlaps(
      disclosed.map(({ riglet }) => ({ name: riglet.name, whenToUse: riglet.meta.whenToUse ?? [] })),
    ),
    notes,
  };
}

function needsDoc({ disclosure = "lazy", whenToUse }: KnownMeta): boolean {
  return disclosure !== "none" && (disclosure !== "lazy" || whenToUse?.length === 0);
}

function entryOf({ riglet, doc, docIsPartial }: Disclosable): ManifestEntry {
  const { disclosure, intent, version, description, keywords, whenToUse, status, broken, mainDocFile } = riglet.meta;
  const eager = disclosure === "eager";
  const warning = broken ? "broken" : status === "stable" ? undefined : status;
  const hasToc = doc !== undefined && disclosure?.endsWith("-toc");
  const toc = hasToc ? tableOfContents(doc, disclosure === "shallow-toc" ? 2 : undefined) : undefined;
  const readAtStartUp = !eager && whenToUse?.length === 0;

  const elements = [...(eager ? [doc] : [description, keywords?.join(", "), ...(whenToUse ?? [])]), toc];
  const sizes = [
    SIZES.entry + bytesOf(`${riglet.name}${version}${intent}${riglet.name}${mainDocFile}`),
    intent ? SIZES.intents[intent] : 0,
    warning ? SIZES.element + SIZES.warnings[warning] : 0,
    readAtStartUp ? bytesOf(doc ?? "") : 0,
    ...elements.map((text) => (text === undefined ? 0 : SIZES.element + bytesOf(text))),
  ];
  return {
    name: riglet.name,
    disclosure,
    intent,
    version,
    warning,
    ...(eager ? { fullContent: doc } : { description, keywords, whenToUse, tableOfContents: toc }),
    readAtStartUp,
    tokens: tokensOf(sizes.reduce((sum, size) => sum + size)),
    partial:
      riglet.unknown.some((field) => field !== "tools") ||
      (needsDoc(riglet.meta) && (doc === undefined || Boolean(docIsPartial))),
  };
}

function mainDocOf({ docs, meta }: Riglet): Omit<Disclosable, "riglet"> {
  const place = posix.join(meta.mainDocFile.value ?? "", ".");
  const file = treeFiles(docs.value ?? []).find((mount) => mount.place === place);
  if (file?.kind === "disk") return { doc: readFileSync(file.path, "utf8") };
  if (file?.kind !== "text" || !isText(file.value)) return { doc: undefined };
  const parts = partsOf(file.value);
  const doc = parts.map((part) => (typeof part === "string" ? part : "…")).join("");
  return { doc, docIsPartial: parts.some((part) => typeof part !== "string") };
}

function bytesOf(text: string): number {
  return Buffer.byteLength(text);
}

function tokensOf(bytes: number): number {
  return Math.ceil(bytes / BYTES_PER_TOKEN);
}
