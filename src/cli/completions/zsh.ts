import { shellWord } from "../../nix/quote.js";
import { type CommandModel, everyCommand, type Flag, type Values } from "./model.js";

export function zshCompletions(root: CommandModel): string {
  return `#compdef riglet
# riglet's completions for zsh. In ~/.zshrc, after compinit: eval "$(riglet completions zsh)"

__riglet_names() {
  local -a names
  names=(\${(f)"$(riglet __names $1 2>/dev/null)"})
  compadd -a names
}

${everyCommand(root).map(completer).join("\n\n")}

# Autoloaded from $fpath, this file is itself the first call.
if [[ \${funcstack[1]} == _riglet ]]; then _riglet "$@"; else compdef _riglet riglet; fi`;
}

function functionName({ path }: CommandModel): string {
  return `_${path.join("_")}`;
}

function completer(command: CommandModel): string {
  const isGroup = command.commands.length > 0;
  const operands = isGroup
    ? ["1: :->command", "*:: :->arguments"]
    : command.operands.map(({ name, values, variadic }) => `${variadic ? "*" : ":"}:${name}:${action(values)}`);
  const specs = [...command.flags.flatMap(flagSpecs), ...operands].map(shellWord);
  const call = `  _arguments -S${isGroup ? " -C" : ""} : \\\n    ${specs.join(" \\\n    ")}`;
  return `${functionName(command)}() {\n${isGroup ? dispatch(command, call) : call}\n}`;
}

function dispatch({ commands }: CommandModel, call: string): string {
  return `  local curcontext=$curcontext state state_descr line
  local -a subcommands=(
${commands.map(({ name, description }) => `    ${shellWord(`${name}:${description}`)}`).join("\n")}
  )
${call} && return
  case $state in
    command) _describe command subcommands ;;
    arguments)
      case $line[1] in
${commands.map((command) => `        ${command.name}) ${functionName(command)} ;;`).join("\n")}
      esac
      ;;
  esac`;
}

function flagSpecs({ spellings, description, values }: Flag): string[] {
  const help = `[${description.replace(/[\\[\]:]/g, "\\$&")}]`;
  return spellings.map((spelling) =>
    values ? `*${spelling}${spelling.startsWith("--") ? "=" : "+"}${help}:value:${action(values)}` : spelling + help,
  );
}

function action(values: Values): string {
  if (values.kind === "words") return `(${values.words.join(" ")})`;
  if (values.kind === "names") return `{__riglet_names ${values.of}}`;
  return values.kind === "files" ? "_files" : " ";
}
