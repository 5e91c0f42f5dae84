/** Commands that run another, with those of their options that take a value. */
const WRAPPERS: ReadonlyMap<string, RegExp> = new Map(
  Object.entries({
    sudo: /^-[ugChpRrtUD]$|^--(?:user|group)$/,
    doas: /^-[uC]$/,
    env: /^-[uC]$/,
    xargs: /^-[IndPLsEa]$/,
    timeout: /^-[sk]$|^--(?:signal|kill-after)$/,
    gtimeout: /^-[sk]$/,
    nice: /^-n$/,
    ionice: /^-[cn]$/,
    watch: /^-n$|^--interval$/,
    stdbuf: /^-[ioe]$/,
    time: /^-[fo]$/,
    exec: /^-a$/,
    parallel: /^-[jnNS]$|^--jobs$/,
    "xvfb-run": /^-[nsef]$/,
    caffeinate: /^-[tw]$/,
    nohup: /^$/,
    setsid: /^$/,
    command: /^$/,
    entr: /^$/,
  }),
);

/** The words that are neither options nor the values of those options which match `takesValue`. */
export function operandsOf(words: readonly string[], takesValue: RegExp): string[] {
  return words.filter((word, index) => !word.startsWith("-") && !takesValue.test(words[index - 1] ?? "."));
}

/** `words` from the first one that is no option, value of an option or assignment. */
export function afterOptions(words: readonly string[], takesValue: RegExp): readonly string[] {
  const start = words.findIndex((word, index) => !/^-|^\w+=/.test(word) && !takesValue.test(words[index - 1] ?? "."));
  return start < 0 ? [] : words.slice(start);
}

/** The command that `sudo`, `xargs`, `find -exec` and the like run; empty when there is none. */
export function wrappedCommand(name: string, args: readonly string[]): readonly string[] {
  if (name === "find" || name === "fd") {
    const start = args.findIndex((word) => (name === "fd" ? /^(?:-[xX]|--exec)$/ : /^-exec(?:dir)?$/).test(word));
    return start < 0 ? [] : args.slice(start + 1);
  }
  const takesValue = WRAPPERS.get(name);
  if (!takesValue || (name === "command" && /^-[vV]$/.test(args[0] ?? ""))) return [];
  const inner = afterOptions(args, takesValue);
  return name.endsWith("timeout") ? inner.slice(1) : inner;
}
