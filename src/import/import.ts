import { resolve } from "node:path";
import { RigletError, reasonOf } from "../errors.js";
import type { ChangeResult } from "../files/change-set.js";
import { changeProject, isMade, type Write } from "../files/writer.js";
import type { Skipped } from "./catalog.js";
import { importBase, importDraft } from "./import-draft.js";
import { type Choices, lockChange, placeOf, readLock } from "./lock/lock.js";
import { nameParts } from "./names.js";
import { OpenSources } from "./opened.js";
import { identity, type Offer, type Part, partId } from "./parts.js";
import { ownOutput, Placement, type ProjectOptions, projectOf, type RunOptions } from "./placement.js";
import type { ImportedRiglet, ImportWarning } from "./report.js";
import { type Chooser, chosen, skillsNamed } from "./selection.js";
import { slug } from "./slug.js";
import { openSource } from "./sources/open.js";

export interface ImportOptions extends RunOptions, ProjectOptions, Choices {
  /** Only these skills, by name, folder name or path. */
  readonly skills?: readonly string[];
  /** Only these plugins. Remote ones among them are fetched. */
  readonly plugins?: readonly string[];
  /** Fetch all remote plugins of a marketplace. */
  readonly remote?: boolean;
  /** The branch, tag or commit of git sources. */
  readonly ref?: string;
  /** The riglet's name, when one skill is imported. */
  readonly name?: string;
  /** Say what there is, and neither write nor compare. */
  readonly list?: boolean;
  /** Add the riglets to this rig of rigup.toml, or with `local` of rigup.local.toml. */
  readonly rig?: string;
  readonly local?: boolean;
  /** Asked when neither `skills` nor `plugins` is given. */
  readonly choose?: Chooser;
  /** Called with each riglet before anything is written to the project. */
  readonly onRiglet?: (riglet: ImportedRiglet) => void;
}

export interface ImportResult {
  readonly project: string;
  readonly riglets: readonly ImportedRiglet[];
  readonly skipped: readonly Skipped[];
  /** Those about the source as a whole. Each riglet has its own. */
  readonly warnings: readonly ImportWarning[];
  /** What changed beside the riglets: packages, rigup.toml and riglet.lock. */
  readonly changes: readonly ChangeResult[];
}

/** Turns the skills and plugins of folders, archives and git repositories into riglets of a project. */
export async function importSkills(sources: readonly string[], options: ImportOptions = {}): Promise<ImportResult> {
  const cwd = resolve(options.cwd ?? ".");
  const project = projectOf(options);
  if (sources.length === 0) throw new RigletError("Nothing to import. Name a folder, an archive or a git repository.");
  if (options.name !== undefined && slug(options.name) !== options.name) {
    throw new RigletError(
      `"${options.name}" cannot be a riglet's name. Use lower-case letters, digits and hyphens, as in ${slug(options.name) || "my-skill"}.`,
    );
  }
  const rigs = options.rig === undefined || options.list ? undefined : await import("./into-rig.js");
  rigs?.requireRig(project, options);

  const result = await OpenSources.during(async (open) => {
    const offer = await gather(sources, open, project, { ...options, cwd });
    const parts = await select(offer, options);
    const run = async (write: Write): Promise<ImportResult> => {
      const placement = new Placement(project, await readLock(project), write, options);
      const { riglets, skipped } = await placeAll(placement, parts, options);
      const changes = [...placement.packages];
      if (riglets.length > 0) {
        recordPassedOver(placement, offer.parts);
        if (rigs) changes.push(write(rigs.rigChange(project, riglets, options)));
        changes.push(write(lockChange(project, placement.lock)));
      }
      // What was left out on purpose is of no interest to someone who asked for certain skills.
      const others = options.skills?.length ? [] : offer.skipped;
      return {
        project,
        riglets,
        skipped: [...others, ...skipped],
        warnings: [...offer.warnings, ...placement.packageWarnings],
        changes: changes.filter(({ status }) => isMade(status)),
      };
    };
    return options.list || parts.length === 0
      ? run(({ path }) => ({ path, status: "unchanged" }))
      : changeProject(project, options, run);
  });
  return rigs && !options.dryRun ? rigs.tracked(result) : result;
}

async function gather(
  sources: readonly string[],
  open: OpenSources,
  project: string,
  options: ImportOptions & { cwd: string },
): Promise<Offer> {
  const { cwd, ref, onProgress, plugins, remote, skills } = options;
  const offers: Offer[] = [];
  for (const argument of sources) {
    try {
      const source = open.keep(await openSource(argument, { cwd, ref, onProgress }));
      if (options.link && source.origin.kind !== "git") {
        throw new RigletError(
          `${argument} is not a git address, and --link needs a commit that Nix can fetch. Give the repository's URL, or leave --link out.`,
        );
      }
      const exclude = ownOutput(project, source.root);
      const offer = await open.offer(source, {
        plugins: plugins?.length ? plugins : undefined,
        remote,
        skills,
        exclude,
        onProgress,
      });
      if (offer.parts.length + offer.skipped.length === 0) {
        throw new RigletError(
          `${argument} holds no SKILL.md and no plugin. Name a skill's folder, or a folder above it.`,
        );
      }
      offers.push(offer);
    } catch (error) {
      if (sources.length === 1) throw error;
      offers.push({ parts: [], warnings: [], skipped: [{ source: argument, reason: reasonOf(error), failed: true }] });
    }
  }
  const parts = offers.flatMap((offer) => offer.parts);
  const order = ["skill", "mcp-server", "plugin"];
  return {
    // Sources may overlap. The last to offer a part wins, and a stable sort keeps imported parts before importers.
    parts: [...new Map(parts.map((part) => [identity(part), part])).values()].sort(
      (a, b) => order.indexOf(a.kind) - order.indexOf(b.kind),
    ),
    skipped: offers.flatMap((offer) => offer.skipped),
    warnings: offers.flatMap((offer) => offer.warnings),
  };
}

async function select(offer: Offer, options: ImportOptions): Promise<Part[]> {
  let wanted: ReadonlySet<Part> | undefined;
  if (options.skills?.length) {
    // A skill that is there and could not be read must not be called absent.
    const broken = offer.skipped.find(
      ({ source, failed }) => failed && options.skills?.some((name) => `/${source}`.endsWith(`/${name}`)),
    );
    if (broken) throw new RigletError(broken.reason);
    wanted = skillsNamed(offer.parts, options.skills);
  } else if (options.choose && !options.plugins?.length && !options.list)
    wanted = await chosen(offer.parts, options.choose);
  const parts = offer.parts.filter((part) => wanted?.has(part) ?? true);
  const skills = parts.filter(({ kind }) => kind === "skill").length;
  if (options.name !== undefined && skills !== 1 && parts.length > 1) {
    throw new RigletError(
      `--name names one riglet, and there are ${parts.length} to import. Choose a skill with --skill.`,
    );
  }
  return parts;
}

async function placeAll(
  placement: Placement,
  parts: readonly Part[],
  options: ImportOptions,
): Promise<Pick<ImportResult, "riglets" | "skipped">> {
  const { project, lock } = placement;
  const fixed = new Map(options.name !== undefined && parts[0] ? [[parts[0], options.name]] : []);
  const names = nameParts(project, lock, parts, fixed);
  const placed = new Map<string, string>();
  const riglets: ImportedRiglet[] = [];
  const skipped: Skipped[] = [];
  const add = (riglet: ImportedRiglet): void => {
    riglets.push(riglet);
    options.onRiglet?.(riglet);
  };

  for (const part of parts) {
    const { name, clash, shared } = names.get(part) ?? { name: "" };
    if (!shared) {
      const earlier = lock.riglets.get(name);
      const choices = choicesFor(part, options, earlier && identity(earlier) === identity(part) ? earlier : {});
      const draft = await placement.draft(part, name, choices, (member) => placed.get(identity(member)));
      const outcome =
        typeof draft === "string"
          ? draft
          : importDraft(placement, draft, { ...options, clash, isNamed: fixed.has(part) });
      if (typeof outcome === "string") skipped.push({ source: part.path, reason: outcome, failed: true });
      else add(outcome);
    }
    if (lock.riglets.get(name)?.kind === part.kind) placed.set(identity(part), name);
  }
  for (const draft of options.list ? [] : placement.neededBases()) add(importBase(placement, draft));
  return { riglets, skipped };
}

/** A choice that is not made again stays as it was, so that the same import without its flags changes nothing. */
function choicesFor(part: Part, options: ImportOptions, earlier: Choices): Choices {
  return {
    intent: part.kind === "skill" ? (options.intent ?? earlier.intent) : undefined,
    link: options.link ?? earlier.link,
    packageTools: options.list ? false : (options.packageTools ?? earlier.packageTools),
  };
}

function recordPassedOver({ project, lock }: Placement, offered: readonly Part[]): void {
  const taken = new Set([...lock.riglets.values()].flatMap((entry) => [identity(entry), entry.definition]));
  const places = new Map<string, Set<string>>();
  for (const part of offered) {
    const place = placeOf(project, part.origin);
    const ids = places.get(place) ?? new Set(lock.passedOver.get(place));
    places.set(place, ids);
    if (taken.has(identity(part)) || (part.definition && taken.has(part.definition))) ids.delete(partId(part));
    else ids.add(partId(part));
  }
  for (const [place, ids] of places) lock.passedOver.set(place, [...ids].sort());
}
