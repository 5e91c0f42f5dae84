import { type CommandModel, everyCommand, type Flag, type Values } from "./model.js";

export function fishCompletions(root: CommandModel): string {
  const commands = everyCommand(root);
  const paths = commands.slice(1).map(({ path }) => quote(path.join(" ")));
  const valued = commands.flatMap(({ path, flags }) =>
    flags.flatMap(({ spellings, values }) => (values ? spellings.map((flag) => quote([...path, flag].join(" "))) : [])),
  );
  return `# riglet's completions for fish. In ~/.config/fish/config.fish: riglet completions fish | source

# Whether the line so far is this command, with at least and at most so many operands.
function __riglet_at --argument-names wanted least most
    set -l command riglet
    set -l operands 0
    set -l is_value
    for word in (commandline -opc)[2..-1]
        if test -n "$is_value"
            set is_value
        else if contains -- "$command $word" ${paths.join(" ")}
            set command "$command $word"
        else if contains -- "$command $word" ${valued.join(" ")}
            set is_value yes
        else if not string match --quiet -- '-*' $word
            set operands (math $operands + 1)
        end
    end
    test "$command" = "$wanted" || return 1
    test -z "$least" && return 0
    test -z "$is_value" && test $operands -ge $least || return 1
    test -z "$most" || test $operands -le $most
end

complete -c riglet -f
${commands.flatMap(completionsOf).join("\n")}`;
}

function completionsOf({ path, flags, operands, commands }: CommandModel): string[] {
  const at = (...range: number[]): string =>
    `complete -c riglet -n ${quote([`__riglet_at "${path.join(" ")}"`, ...range].join(" "))}`;
  return [
    ...commands.map(({ name, description }) => `${at(0, 0)} -a ${name} -d ${quote(description)}`),
    ...flags.map((flag) => `${at()} ${flagOptions(flag)}`),
    ...operands.map(({ values, variadic }, index) => `${variadic ? at(index) : at(index, index)} ${offer(values)}`),
  ];
}

function flagOptions({ long, short, description, values }: Flag): string {
  const options = [short && `-s ${short.slice(1)}`, long && `-l ${long.slice(2)}`, values && `-r ${offer(values)}`];
  return [...options.filter(Boolean), `-d ${quote(description)}`].join(" ");
}

function offer(values: Values): string {
  if (values.kind === "words") return `-f -a ${quote(values.words.join(" "))}`;
  if (values.kind === "names") return `-f -a '(riglet __names ${values.of} 2>/dev/null)'`;
  return values.kind === "files" ? "-F" : "-f";
}

function quote(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
