import { type CommandModel, everyCommand, type Flag, NAME_KINDS, type Values } from "./model.js";

export function nushellCompletions(root: CommandModel): string {
  const completers = NAME_KINDS.map(
    (kind) => `  def "nu-complete riglet ${kind}" [] { ^riglet __names ${kind} | complete | get stdout | lines }`,
  );
  const externs = everyCommand(root).map((command) => extern(command, completers));
  return `# riglet's completions for nushell. Save them as riglet.nu, and in config.nu: source riglet.nu

module riglet-completions {
${completers.join("\n")}

${externs.join("\n\n")}
}

export use riglet-completions *`;
}

/** Adds to `completers` those that the command needs. Operands are all optional, so that riglet reports what is missing. */
function extern(command: CommandModel, completers: string[]): string {
  const name = command.path.join(" ");
  const type = (values: Values, of: string): string => {
    if (values.kind === "names") return `string@"nu-complete riglet ${values.of}"`;
    if (values.kind !== "words") return values.kind === "files" ? "path" : "string";
    completers.push(`  def "nu-complete ${name} ${of}" [] { ${JSON.stringify(values.words)} }`);
    return `string@"nu-complete ${name} ${of}"`;
  };
  const operands = command.operands.map(({ name, values, variadic }) => {
    const variable = name.replace(/\W/g, "_");
    return `${variadic ? `...${variable}` : `${variable}?`}: ${type(values, variable)}`;
  });
  const flags = command.flags.map(
    (flag) => `${spelling(flag)}${flag.values ? `: ${type(flag.values, flag.long ?? "")}` : ""} # ${flag.description}`,
  );
  const parameters = [...operands, ...flags].map((parameter) => `    ${parameter}\n`);
  return `  # ${command.description}\n  export extern "${name}" [\n${parameters.join("")}  ]`;
}

function spelling({ long, short }: Flag): string {
  return long && short ? `${long}(${short})` : (long ?? short ?? "");
}
