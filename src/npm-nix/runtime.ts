import { posix } from "node:path";
import semver from "semver";
import { RigletError } from "../errors.js";
import type { Manifest } from "./manifest.js";
import { readBinary } from "./tree/binaries.js";

/** What runs a bin's file. A script of another language runs by its own shebang, once stdenv has patched that. */
export type Runner =
  | { readonly kind: "node" | "bun"; readonly flags: readonly string[] }
  | { readonly kind: "script"; readonly interpreter: string }
  | { readonly kind: "native" };

export interface Bin {
  readonly name: string;
  /** From the folder that holds node_modules. */
  readonly path: string;
  readonly runner: Runner;
}

/** The long-term releases that nixpkgs has. Plain `nodejs` is one of the first two. */
const USUAL_MAJORS = [24, 22];
const OTHER_MAJORS = [26, 20];

/** What a file's first bytes ask for, if they ask for anything. */
export function runnerInFile(data: Buffer): Runner | undefined {
  if (readBinary(data)) return { kind: "native" };
  const line = /^\ufeff?#!(.*)/.exec(data.toString("utf8", 0, 512))?.[1];
  if (line === undefined) return undefined;
  const words = line.trim().split(/\s+/);
  const start = words.findIndex((word, index) => (index === 0 ? posix.basename(word) !== "env" : !/^-|=/.test(word)));
  const [program = "", ...flags] = start < 0 ? [] : words.slice(start);
  const interpreter = posix.basename(program);
  if (interpreter === "node" || interpreter === "nodejs") return { kind: "node", flags };
  return interpreter === "bun" ? { kind: "bun", flags } : { kind: "script", interpreter };
}

/** The shebang decides. Without one, `engines` and the file's type do. */
export function runnerOf(path: string, data: Buffer, manifest: Manifest): Runner {
  return (
    runnerInFile(data) ?? { kind: wantsOnlyBun(manifest) || /\.[cm]?tsx?$/.test(path) ? "bun" : "node", flags: [] }
  );
}

export function wantsOnlyBun({ engines }: Manifest): boolean {
  return engines.has("bun") && !engines.has("node");
}

/** The attribute of nixpkgs for a Node that `engines.node` accepts. */
export function nodePackageFor(range: string | undefined, warn: (message: string) => void): string {
  if (range === undefined || range.length > 256 || semver.validRange(range) === null) return "nodejs";
  // nixpkgs follows the newest release of each major.
  const accepts = (major: number): boolean => semver.satisfies(`${major}.999.0`, range);
  if (USUAL_MAJORS.every(accepts)) return "nodejs";
  const major = [...USUAL_MAJORS, ...OTHER_MAJORS].find(accepts);
  const asked = `engines.node asks for ${range}`;
  if (major === undefined) {
    warn(`${asked}, which no Node of nixpkgs meets. The default one is used; change \`nodejs\` if it fails.`);
  } else if (OTHER_MAJORS.includes(major))
    warn(`${asked}, so nodejs_${major} is used. Not every release of nixpkgs has it.`);
  return major === undefined ? "nodejs" : `nodejs_${major}`;
}

/** The bin that is named most like the package. */
export function mainProgramOf(packageName: string, names: readonly string[]): string | undefined {
  const words = packageName.replace("@", "").split("/").reverse();
  return (
    words.find((word) => names.includes(word)) ??
    names.find((name) => words.some((word) => word.startsWith(`${name}-`))) ??
    names[0]
  );
}

const KNOWN_INTERPRETERS = /^(sh|bash|dash|python3?|perl)$/;
const TYPESCRIPT_RUNNERS = /^(tsx|ts-node(-\w+)?|npx|bunx)$/;

/** The bins that the derivation can run. Each other one is left out with a warning. */
export function supportedBins(bins: readonly Bin[], label: string, warn: (message: string) => void): Bin[] {
  const faults: string[] = [];
  const supported = bins.flatMap((bin): Bin[] => {
    if (bin.runner.kind !== "script" || KNOWN_INTERPRETERS.test(bin.runner.interpreter)) return [bin];
    const asks = `The bin ${bin.name} of ${label} asks for ${bin.runner.interpreter}`;
    if (TYPESCRIPT_RUNNERS.test(bin.runner.interpreter)) {
      warn(`${asks}. Bun runs it instead, since it reads TypeScript as it is.`);
      return [{ ...bin, runner: { kind: "bun", flags: [] } }];
    }
    faults.push(`${asks}, which riglet cannot supply.`);
    return [];
  });
  if (supported.length === 0 && faults.length > 0) throw new RigletError(`${faults.join(" ")} Package it by hand.`);
  for (const fault of faults) warn(`${fault} It is left out.`);
  return supported;
}
