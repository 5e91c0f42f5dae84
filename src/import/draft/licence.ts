import type { Files } from "../../files/change-set.js";
import { bytesOf } from "../../files/folder.js";
import { plainText } from "../../files/text.js";

const RESERVED = /\bproprietary\b|\ball rights reserved\b|\bunlicensed\b|\bconfidential\b/i;
// Free licences reserve rights and speak of proprietary programs too, and then grant what copying needs.
const GRANT =
  /permission is hereby granted|permission to use, copy|redistribution and use in source|apache license|general public license|mozilla public license|creative commons|public domain/i;

/** Where a licence forbids copying, as far as its words show: "its frontmatter", or the licence file's name. */
export function proprietaryNotice(declared: string | undefined, files: Files): string | undefined {
  if (declared !== undefined && RESERVED.test(declared) && !GRANT.test(declared)) return "its `license` field";
  for (const [name, content] of files) {
    if (!/^(licen[cs]e|copying)(\.\w+)?$/i.test(name)) continue;
    const text = plainText(bytesOf(content).subarray(0, 20_000)).replace(/\s+/g, " ");
    if (RESERVED.test(text) && !GRANT.test(text)) return name;
  }
  return undefined;
}

export function proprietaryMessage(where: string): string {
  return `is proprietary, by ${where}. Check that you may keep a copy before you commit it; --link imports from git without one.`;
}
