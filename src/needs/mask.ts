/** Source code in which comments and the insides of strings are blank, so that a pattern finds only real code. */
export interface Masked {
  /** As long as the source, with the quotes still in place. */
  readonly code: string;
  /** The text of the string whose opening quote is at `offset`. */
  stringAt(offset: number): string | undefined;
}

const OPENERS = { python: /#|"""|'''|["']/g, javascript: /\/[/*]?|["'`]/g };

export function mask(source: string, language: keyof typeof OPENERS): Masked {
  const opener = OPENERS[language];
  const strings = new Map<number, readonly [number, number]>();
  const parts: string[] = [];
  let done = 0;
  opener.lastIndex = 0;
  for (let match = opener.exec(source); match; match = opener.exec(source)) {
    const [token] = match;
    if (token === "/" && !startsRegExp(source, match.index)) continue;
    const isComment = token === "#" || token === "//" || token === "/*";
    const inside = match.index + token.length;
    const end = isComment ? endOfComment(source, inside, token) : endOfString(source, inside, token);
    const start = isComment ? match.index : inside;
    if (!isComment) strings.set(match.index, [inside, end]);
    parts.push(source.slice(done, start), " ".repeat(end - start));
    done = end;
    opener.lastIndex = !isComment && source.startsWith(token, end) ? end + token.length : end;
  }
  parts.push(source.slice(done));
  return {
    code: parts.join(""),
    stringAt: (offset) => {
      const range = strings.get(offset);
      return range && source.slice(...range);
    },
  };
}

/** A slash divides when it follows a value. */
function startsRegExp(source: string, offset: number): boolean {
  const before = source.slice(Math.max(0, offset - 12), offset).trimEnd();
  return before === "" || /(?:[(,=:[!&|?{;]|=>|\breturn)$/.test(before);
}

function endOfComment(source: string, from: number, opener: string): number {
  const end = source.indexOf(opener === "/*" ? "*/" : "\n", from);
  return end < 0 ? source.length : opener === "/*" ? end + 2 : end;
}

/** An unclosed string ends with its line, unless its kind may span lines. */
function endOfString(source: string, from: number, quote: string): number {
  const spansLines = quote.length === 3 || quote === "`";
  let inClass = false;
  for (let at = from; at < source.length; at++) {
    const char = source[at];
    if (char === "\\") at++;
    else if (char === "\n" && !spansLines) return at;
    else if (quote === "/" && (char === "[" || char === "]")) inClass = char === "[";
    else if (char === quote[0] && !inClass && source.startsWith(quote, at)) return at;
  }
  return source.length;
}
