import { createHash } from "node:crypto";

const STRONGEST_FIRST = ["sha512", "sha384", "sha256", "sha1"];

function sriOf(data: Uint8Array, algorithm: string): string {
  return `${algorithm}-${createHash(algorithm).update(data).digest("base64")}`;
}

/** The hashes of the strongest kind in an integrity, which may list several. */
function strongest(integrity: string): { algorithm: string; hashes: string[] } | undefined {
  const listed = integrity.split(/\s+/).map((hash) => hash.split("?")[0] ?? "");
  for (const algorithm of STRONGEST_FIRST) {
    const hashes = listed.filter((hash) => hash.startsWith(`${algorithm}-`));
    if (hashes.length > 0) return { algorithm, hashes };
  }
  return undefined;
}

/**
 * The one hash to give Nix for a download, or undefined when the download does not match `integrity`.
 * It is always SHA-512: Nix lacks SHA-384, and SHA-1 is broken.
 */
export function verifiedHash(data: Uint8Array, integrity: string | undefined): string | undefined {
  const hash = sriOf(data, "sha512");
  if (!integrity) return hash;
  const expected = strongest(integrity);
  if (expected === undefined) return undefined;
  const actual = expected.algorithm === "sha512" ? hash : sriOf(data, expected.algorithm);
  return expected.hashes.includes(actual) ? hash : undefined;
}
