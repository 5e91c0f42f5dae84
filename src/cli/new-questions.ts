import { isCancel, multiselect, select, text } from "@clack/prompts";
import { expectedFailure, RigletError } from "../errors.js";
import { rigsOf } from "../rig/definition.js";
import { type NewRigletOptions, requireFreeName, urlProblem } from "../rig/new-riglet.js";
import { LOCAL_FILE, readRigFiles } from "../rig/rig-file.js";
import { INTENT_PURPOSES, type NewIntent } from "../scaffold/choices.js";
import { printable } from "./terminal.js";

const EXTRAS = [
  { value: "script", label: "A script", hint: "a shell script as a tool" },
  { value: "option", label: "A config option", hint: "set in rigup.toml" },
  { value: "command", label: "A prompt command", hint: "a slash command" },
  { value: "mcp", label: "An MCP server", hint: "local or remote" },
] as const;

/** Asks for whatever the flags left open. */
export async function askAboutRiglet(
  project: string,
  given: string | undefined,
  flags: NewRigletOptions,
): Promise<{ name: string; options: NewRigletOptions }> {
  if (given !== undefined) requireFreeName(project, given, flags.force);
  const name = given ?? (await askName(project, flags.force));
  const intent = flags.intent ?? (await askIntent());
  const description = flags.description ?? (await askText("What does it give the agent?", "one line"));
  const whenToUse =
    flags.whenToUse ??
    (intent === "base" ? [] : [await askText("When should the agent use it?", "Reviewing a contract")]);
  const extras = EXTRAS.some(({ value }) => flags[value] !== undefined) ? {} : await askExtras();
  const rig = flags.rig === undefined ? await askRig(project) : {};
  return { name, options: { ...flags, intent, description, whenToUse, ...extras, ...rig } };
}

function answer<T>(value: T): Exclude<T, symbol> {
  if (isCancel(value)) throw new RigletError("Cancelled. Nothing was written.");
  return value as Exclude<T, symbol>;
}

async function askText(
  message: string,
  placeholder: string,
  check?: (value: string) => string | undefined,
): Promise<string> {
  return answer(await text({ message, placeholder, defaultValue: "", validate: (value) => check?.(value ?? "") }));
}

function askName(project: string, force: boolean | undefined): Promise<string> {
  return askText("What is the riglet's name?", "release-notes", (name) => {
    try {
      requireFreeName(project, name, force);
      return undefined;
    } catch (error) {
      return expectedFailure(error);
    }
  });
}

async function askIntent(): Promise<NewIntent> {
  const options = Object.entries(INTENT_PURPOSES).map(([intent, hint]) => ({ value: intent as NewIntent, hint }));
  return answer(await select({ message: "What kind of riglet is it?", options, initialValue: "cookbook" }));
}

async function askExtras(): Promise<NewRigletOptions> {
  const chosen = answer(
    await multiselect({ message: "What else should it have?", options: [...EXTRAS], required: false }),
  );
  const url =
    chosen.includes("mcp") &&
    (await askText("What is the MCP server's URL?", "none, for a local server", (value) =>
      value ? urlProblem(value) : undefined,
    ));
  return { ...Object.fromEntries(chosen.map((extra) => [extra, true])), ...(url ? { mcp: url } : {}) };
}

async function askRig(project: string): Promise<NewRigletOptions> {
  const rigs = rigsOf(readRigFiles(project));
  if (rigs.length === 0) return {};
  const options = [...rigs.map((rig, value) => ({ value, label: printable(rig.name) })), { value: -1, label: "None" }];
  const initialValue = rigs.findIndex(({ name }) => name === "default");
  const rig = rigs[answer(await select({ message: "Which rig should have it?", options, initialValue }))];
  return { rig: rig?.name, local: rig?.file.name === LOCAL_FILE };
}
