import { type Command, InvalidArgumentError } from "commander";
import { findProject } from "../files/project.js";
import type { FlakeInput } from "../rig/edit/options.js";
import { type EditFlags, printEdit, withEditFlags } from "./rig-edit.js";

interface AddFlags extends EditFlags {
  readonly input?: FlakeInput[];
  readonly extends?: string[];
}

const INPUT_HELP = "add this input to flake.nix; repeat for more";
const RIGLETS_HELP = "NAME for one of this project, or INPUT#NAME";

export function defineRig(program: Command): void {
  const group = program.command("rig").description("Make a rig, or change its riglets, in rigup.toml");

  withEditFlags(group.command("add"))
    .description("Add riglets to a rig")
    .argument("<rig>", "the rig")
    .argument("<riglets...>", RIGLETS_HELP)
    .option("--input <name=url>", INPUT_HELP, collectInput)
    .option("--force", "add them even if they seem not to exist or not to fit")
    .action(async (rig: string, riglets: string[], flags: AddFlags) => {
      const { addToRig } = await import("../rig/edit/riglets.js");
      printEdit(await addToRig(findProject(), rig, riglets, { ...flags, inputs: flags.input }), flags);
    });

  withEditFlags(group.command("remove"))
    .description("Take riglets out of a rig; their files stay")
    .argument("<rig>", "the rig")
    .argument("<riglets...>", RIGLETS_HELP)
    .action(async (rig: string, riglets: string[], flags: EditFlags) => {
      const { removeFromRig } = await import("../rig/edit/riglets.js");
      printEdit(await removeFromRig(findProject(), rig, riglets, flags), flags);
    });

  withEditFlags(group.command("new"))
    .description("Make a rig")
    .argument("<name>", "its name")
    .option("--extends <rig>", "start from this rig, or INPUT#RIG; repeat for more", (rig, all: string[] = []) => [
      ...all,
      rig,
    ])
    .option("--input <name=url>", INPUT_HELP, collectInput)
    .option("--force", "make it even if what it extends seems not to fit")
    .action(async (name: string, flags: AddFlags) => {
      const { createRig } = await import("../rig/edit/new-rig.js");
      printEdit(await createRig(findProject(), name, { ...flags, inputs: flags.input }), flags);
    });
}

function collectInput(text: string, inputs: FlakeInput[] = []): FlakeInput[] {
  const mark = text.indexOf("=");
  if (mark < 1) throw new InvalidArgumentError("Write NAME=URL, such as skills=github:OWNER/REPO.");
  return [...inputs, { name: text.slice(0, mark), url: text.slice(mark + 1) }];
}
