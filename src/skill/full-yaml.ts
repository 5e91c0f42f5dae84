import { isRecord } from "./json-file.js";
import { loadMatter, loadYaml } from "./parsers.cjs";

/** Real frontmatter is under 5 kB. The library takes seconds for a few megabytes. */
export const MAX_YAML_LENGTH = 30_000;

export type YamlResult = { readonly data: Record<string, unknown> } | { readonly badLine: number };

function refuseCode(): never {
  throw new Error("frontmatter is data, and is never run");
}

/** Reads a YAML mapping with every scalar as text, or gives the line of the first error, counted from 0. */
export function readFullYaml(text: string): YamlResult {
  let badLine = 0;
  const yaml = (source: string): object => {
    // The check for repeated keys takes quadratic time, so the caller makes its own.
    const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false, logLevel: "silent" } as const;
    const document = loadYaml().parseDocument(source, options);
    const problem = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
    if (!problem) return document.toJS() ?? {};
    // gray-matter's `source` starts with the line end of the opening "---".
    badLine = Math.max(0, source.slice(0, problem.pos[0]).split("\n").length - 2);
    throw problem;
  };
  if (text.length > MAX_YAML_LENGTH) return { badLine };
  // gray-matter takes quadratic time on a run of blank lines.
  const block = `---\n${text.replace(/\s{200,}/g, (run) => `\n${run.slice(run.lastIndexOf("\n") + 1)}`)}\n\n---`;
  try {
    const { data } = loadMatter()(block, { engines: { yaml, javascript: refuseCode } });
    return isRecord(data) ? { data } : { badLine };
  } catch {
    return { badLine };
  }
}
