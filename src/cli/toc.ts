import { readFileSync } from "node:fs";
import { type Command, InvalidArgumentError } from "commander";
import { RigletError } from "../errors.js";
import { print, printWarning } from "./terminal.js";

export function defineToc(program: Command): void {
  program
    .command("toc")
    .description("List the headings of a Markdown file with their line numbers")
    .argument("<file>", "a Markdown file, or - for standard input")
    .option("--max-level <n>", "leave out deeper headings", parseLevel)
    .action(async (file: string, flags: { maxLevel?: number }) => {
      const { tableOfContents } = await import("../rig/toc/toc.js");
      const toc = tableOfContents(await readMarkdown(file), flags.maxLevel);
      if (toc !== "") print(toc.slice(0, -1));
    });
}

function parseLevel(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 1) throw new InvalidArgumentError("Give a whole number from 1 up.");
  return Number(text);
}

async function readMarkdown(file: string): Promise<string> {
  const { buffer } = await import("node:stream/consumers");
  const { statOf } = await import("../files/paths.js");
  const { decodeText, isBinary } = await import("../files/text.js");
  if (file !== "-" && statOf(file)?.isDirectory()) throw new RigletError(`${file} is a folder. Name a Markdown file.`);
  const bytes = file === "-" ? await buffer(process.stdin) : readFileSync(file);
  const { text, encoding, bom } = decodeText(bytes);
  const name = file === "-" ? "The input" : file;
  if (encoding === "windows-1252" && isBinary(bytes))
    throw new RigletError(`${name} is not text. Name a Markdown file.`);
  if (encoding !== "utf-8") {
    printWarning(`${name} is saved as ${encoding.toUpperCase()}, which rigup cannot read. Save it as UTF-8.`);
  } else if (bom) {
    printWarning(`${name} starts with a byte order mark, so rigup misreads its first line. Save it without one.`);
    return `\ufeff${text}`;
  }
  if (text.includes("\r") && !text.includes("\n")) {
    printWarning(`${name} ends its lines with CR alone, so rigup misreads it. Save it with LF.`);
  }
  return text;
}
