import { type CommandModel, everyCommand, type Values } from "./model.js";

/** Runs under bash 3.2, which macOS has, and needs no bash-completion package. */
export function bashCompletions(root: CommandModel): string {
  const commands = everyCommand(root);
  const paths = commands.slice(1).map((command) => `"${command.path.join(" ")}"`);
  const valued = commands.flatMap(({ path, flags }) =>
    flags.flatMap(({ spellings, values }) =>
      values ? [{ values, pattern: spellings.map((spelling) => `"${path.join(" ")} ${spelling}"`).join(" | ") }] : [],
    ),
  );
  return `# riglet's completions for bash. In ~/.bashrc: eval "$(riglet completions bash)"

_riglet_offer() {
  local word
  for word in "$@"; do
    [[ $word == "$current"* ]] && COMPREPLY+=("$word")
  done
}

_riglet_names() {
  local name
  while IFS= read -r name; do _riglet_offer "$name"; done < <(riglet __names "$1" 2>/dev/null)
}

_riglet_files() {
  local file
  compopt -o filenames 2>/dev/null
  while IFS= read -r file; do COMPREPLY+=("$file"); done < <(compgen -f -- "$current")
}

_riglet() {
  local current=\${COMP_WORDS[COMP_CWORD]} command=riglet flag= operands=0 index word
  COMPREPLY=()
  # bash splits --flag=value into three words.
  [[ $current == = ]] && current=
  for ((index = 1; index < COMP_CWORD; index++)); do
    word=\${COMP_WORDS[index]}
    [[ $word == = ]] && continue
    if [[ -n $flag ]]; then
      flag=
      continue
    fi
    case "$command $word" in
      ${paths.join(" | ")}) command="$command $word" ;;
      ${valued.map(({ pattern }) => pattern).join(" | ")}) flag=$word ;;
      *) [[ $word == -* ]] || operands=$((operands + 1)) ;;
    esac
  done

  if [[ -n $flag ]]; then
    case "$command $flag" in
${valued.map(({ pattern, values }) => `      ${pattern}) ${offer(values)} ;;`).join("\n")}
    esac
  elif [[ $current == -* ]]; then
    case $command in
${commands.map(flagsCase).join("\n")}
    esac
  else
    case $command:$operands in
${commands.flatMap(operandCases).join("\n")}
    esac
  fi
  return 0
}

complete -F _riglet riglet`;
}

function flagsCase({ path, flags }: CommandModel): string {
  return `      "${path.join(" ")}") _riglet_offer ${flags.flatMap(({ spellings }) => spellings).join(" ")} ;;`;
}

function operandCases({ path, operands, commands }: CommandModel): string[] {
  const line = (position: string, values: Values): string =>
    `      "${path.join(" ")}":${position}) ${offer(values)} ;;`;
  if (commands.length > 0) return [line("0", { kind: "words", words: commands.map(({ name }) => name) })];
  return operands.map(({ values, variadic }, index) => line(variadic ? "*" : String(index), values));
}

function offer(values: Values): string {
  if (values.kind === "words") return `_riglet_offer ${values.words.join(" ")}`;
  if (values.kind === "names") return `_riglet_names ${values.of}`;
  return values.kind === "files" ? "_riglet_files" : ":";
}
