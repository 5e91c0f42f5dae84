import { Command, type Option, type ParseOptionsResult } from "commander";

/**
 * A command whose last words belong to another program, and so must never be read as flags of ours. They start
 * after `--` or a variadic option, or, when the command has no such option, at the first word that is not its own.
 */
export class ForwardingCommand extends Command {
  forwarded: string[] = [];

  override parseOptions(words: string[]): ParseOptionsResult {
    const end = this.countOwn(words);
    const [first = "", ...rest] = words.slice(end);
    const option = this.optionFor(first);
    if (first === "--") this.forwarded = rest;
    else if (!option) this.forwarded = words.slice(end);
    else this.forwarded = first.includes("=") ? [first.slice(first.indexOf("=") + 1), ...rest] : rest;
    // An option without its value is left to commander, which reports it.
    return super.parseOptions(option && this.forwarded.length === 0 ? words : words.slice(0, end));
  }

  private countOwn(words: readonly string[]): number {
    const needsMarker = this.options.some(({ variadic }) => variadic);
    let hasOperand = false;
    for (let index = 0; index < words.length; index++) {
      const word = words[index] ?? "";
      const option = this.optionFor(word);
      if (word === "--" || option?.variadic) return index;
      if (option) index += option.required && !word.includes("=") ? 1 : 0;
      else if (!hasOperand && (!word.startsWith("-") || word === "--help" || word === "-h")) hasOperand = true;
      else if (!needsMarker) return index;
    }
    return words.length;
  }

  private optionFor(word: string): Option | undefined {
    return this.options.find(({ long, short }) => word === short || word.split("=")[0] === long);
  }
}
