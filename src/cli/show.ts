import { type Command, Option } from "commander";
import { findProject } from "../files/project.js";
import type { LookOptions } from "../rig/look/options.js";
import type { Detail } from "./show-report.js";
import { printStep } from "./steps.js";
import { printJson } from "./terminal.js";

type LookFlags = LookOptions & Detail & { readonly json?: boolean };

const RIG_HELP = "RIG, FLAKE or FLAKE#RIG (default: this project's rig named default)";

export function defineLooking(program: Command): void {
  withDetailFlags(looking(program, "show"))
    .description("List the project's riglets and rigs")
    .argument("[flake]", "another project's folder, or a flake for Nix to fetch")
    .action(async (flake: string | undefined, flags: LookFlags) => {
      const { showProject } = await import("../import/show.js");
      const overview = await showProject(findProject(), flake, { ...flags, notify: printStep });
      if (flags.json) printJson(overview);
      else (await import("./show-report.js")).printOverview(overview, flags);
    });

  withDetailFlags(looking(program, "inspect"))
    .description("Show one rig's riglets, tools and options")
    .argument("[rig]", RIG_HELP)
    .action(async (reference: string | undefined, flags: LookFlags) => {
      const { inspectRig } = await import("../import/show.js");
      const inspection = await inspectRig(findProject(), reference, { ...flags, notify: printStep });
      if (flags.json) printJson(inspection);
      else (await import("./show-report.js")).printInspection(inspection, flags);
    });

  looking(program, "manifest")
    .description("Show what a rig's agent is told at start-up, and the tokens that it costs")
    .argument("[rig]", RIG_HELP)
    .option("--brief", "print only the costs and the overlaps")
    .action(async (reference: string | undefined, flags: LookFlags & { brief?: boolean }) => {
      const { rigManifest } = await import("../rig/look/manifest.js");
      const manifest = await rigManifest(findProject(), reference, { ...flags, notify: printStep });
      if (flags.json) printJson(manifest);
      else (await import("./manifest-report.js")).printManifest(manifest, flags);
    });
}

function looking(program: Command, name: string): Command {
  return program
    .command(name)
    .option("-i, --with-inputs", "ask Nix, which also sees the riglets of the flake's inputs")
    .option("--json", "print the result as JSON")
    .option("--no-stage", "when asking Nix, do not `git add` rigup.local.toml");
}

function withDetailFlags(command: Command): Command {
  return (
    command
      .option("-d, --detailed", "add use cases, keywords, tools and options")
      .option("-D, --no-descriptions", "leave out the descriptions")
      // rigup's flag. riglet never starts a pager.
      .addOption(new Option("-P, --no-pager").hideHelp())
  );
}
