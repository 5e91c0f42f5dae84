import { createHash, type Hash } from "node:crypto";
import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { RigletError } from "../errors.js";
import type { Files } from "../files/change-set.js";
import { bytesOf, isExecutable } from "../files/folder.js";

export type TreeEntry =
  | { readonly kind: "file"; readonly data: Uint8Array; readonly executable: boolean }
  | { readonly kind: "link"; readonly target: string | Uint8Array }
  | { readonly kind: "folder" };

/** Entries by their paths, with "/" between the parts. Only an empty folder needs an entry of its own. */
export type Tree = ReadonlyMap<string, TreeEntry>;

type Leaf = Exclude<TreeEntry, { kind: "folder" }>;

/** A folder's children are read one at a time, so that a folder on disk is never in memory as a whole. */
type NarNode = Leaf | { readonly kind: "folder"; readonly children: readonly (readonly [Buffer, () => NarNode])[] };

/** The hash that Nix gives this tree as a store path, in SRI form: what `fetchzip` and `nix hash path` compute. */
export function narHash(tree: Tree): string {
  return hashNode(nodeOfEntries([...tree].map(([path, entry]) => [path.split("/"), entry])));
}

export function narHashOfFiles(files: Files): string {
  const entries = [...files].map(([path, content]): [string, TreeEntry] => [
    path,
    { kind: "file", data: bytesOf(content), executable: Boolean(content.executable) },
  ]);
  return narHash(new Map(entries));
}

/** `narHash` of a folder, file or link on disk. Links are not followed. */
export function narHashOfPath(path: string): string {
  return hashNode(nodeOfPath(Buffer.from(path)));
}

type SplitEntry = readonly [parts: readonly string[], entry: TreeEntry];

function nodeOfEntries(entries: readonly SplitEntry[], depth = 0): NarNode {
  const below = new Map<string, SplitEntry[]>();
  let own: TreeEntry | undefined;
  for (const entry of entries) {
    const name = entry[0][depth];
    if (name === undefined) own = entry[1];
    else if (!below.get(name)?.push(entry)) below.set(name, [entry]);
  }
  if (own && own.kind !== "folder") return own;
  return {
    kind: "folder",
    children: [...below].map(([name, inside]) => [Buffer.from(name), () => nodeOfEntries(inside, depth + 1)]),
  };
}

/** Paths are bytes, because a file's name need not be UTF-8. */
function nodeOfPath(path: Buffer): NarNode {
  const stat = lstatSync(path);
  if (stat.isSymbolicLink()) return { kind: "link", target: readlinkSync(path, "buffer") };
  if (stat.isFile()) return { kind: "file", data: readFileSync(path), executable: isExecutable(stat.mode) };
  if (!stat.isDirectory()) throw new RigletError(`${path} is a special file, which Nix cannot store. Remove it.`);
  return {
    kind: "folder",
    children: readdirSync(path, "buffer").map((name) => [
      name,
      () => nodeOfPath(Buffer.concat([path, Buffer.from("/"), name])),
    ]),
  };
}

function hashNode(root: NarNode): string {
  const hash = createHash("sha256");
  put(hash, "nix-archive-1");
  putNode(hash, root);
  return `sha256-${hash.digest("base64")}`;
}

function putNode(hash: Hash, node: NarNode): void {
  put(hash, "(", "type");
  if (node.kind === "link") put(hash, "symlink", "target", node.target);
  else if (node.kind === "file") {
    put(hash, "regular", ...(node.executable ? ["executable", ""] : []), "contents", node.data);
  } else {
    put(hash, "directory");
    for (const [name, child] of node.children.toSorted(([a], [b]) => Buffer.compare(a, b))) {
      put(hash, "entry", "(", "name", name, "node");
      putNode(hash, child());
      put(hash, ")");
    }
  }
  put(hash, ")");
}

const PADDING = Buffer.alloc(8);

/** Each field of a NAR is its length in 64 bits, then its bytes, padded to a multiple of eight. */
function put(hash: Hash, ...fields: readonly (string | Uint8Array)[]): void {
  const length = Buffer.alloc(8);
  for (const field of fields) {
    const bytes = typeof field === "string" ? Buffer.from(field) : field;
    length.writeBigUInt64LE(BigInt(bytes.length));
    hash.update(length).update(bytes);
    if (bytes.length % 8 !== 0) hash.update(PADDING.subarray(bytes.length % 8));
  }
}
