import { join } from "node:path";
import semver from "semver";
import { RigletError } from "../../errors.js";
import { statOf } from "../../files/paths.js";
import { openContext, type PlanOptions } from "../context.js";
import { PACKAGES_FOLDER, type PackagePlan } from "../plan.js";
import { planLibraryReleases, resolveLibraries } from "../plan-libraries.js";
import { planFolder, planProject, planRepository } from "../plan-source.js";
import { planRelease } from "../plan-tool.js";
import { digestOf, type PackageRecord } from "../record.js";
import { type PackageSpec, parsePackageSpec, resolveRelease } from "../registry/published.js";

/** A newer state of a package. Finding one is cheap; `plan` does the long work. */
export interface Newer {
  readonly version: string;
  plan(): Promise<PackagePlan>;
}

/** An exact version is where a package starts, and moves to the latest. A range or a tag goes on holding. */
function loosened(spec: string): PackageSpec {
  const { name, wanted } = parsePackageSpec(spec);
  return { name, wanted: semver.valid(wanted) ? "" : wanted };
}

function isNewer(version: string, current: string): boolean {
  return semver.valid(version) && semver.valid(current) ? semver.gt(version, current) : version !== current;
}

/** Undefined when the package is up to date. `wanted` takes the place of the recorded version, range, tag or ref. */
export async function findNewer(
  project: string,
  name: string,
  record: PackageRecord,
  given: PlanOptions,
  wanted?: string,
): Promise<Newer | undefined> {
  const { origin } = record;
  const options = { ...given, ...origin, name };
  if (origin.kind === "published") {
    const context = await openContext(options);
    const spec = wanted ? `${parsePackageSpec(origin.spec).name}@${wanted}` : origin.spec;
    const release = await resolveRelease(context.registry, wanted ? parsePackageSpec(spec) : loosened(spec));
    if (wanted ? spec === origin.spec && release.version === record.version : !isNewer(release.version, record.version))
      return undefined;
    const kept = semver.valid(parsePackageSpec(spec).wanted) ? `${release.name}@${release.version}` : spec;
    return { version: release.version, plan: () => planRelease(context, release, kept, options) };
  }
  if (origin.kind === "git") {
    const { newestRevision } = await import("../source/git.js");
    const { ref, commit } = wanted ? { ref: wanted, commit: undefined } : await newestRevision(origin.url, origin.ref);
    if (commit === origin.commit) return undefined;
    const version = commit === undefined || ref !== origin.ref ? ref : undefined;
    return {
      version: version ?? String(commit).slice(0, 7),
      plan: () => planRepository({ url: origin.url, ref, folder: origin.folder }, options),
    };
  }
  if (wanted)
    throw new RigletError(
      `${name} is not one published package or repository, so it takes no version. Leave out @${wanted}.`,
    );
  if (origin.kind === "libraries") {
    const context = await openContext(options);
    const releases = await resolveLibraries(context, origin.specs.map(loosened));
    const current = new Map(origin.versions.map(parsePackageSpec).map((spec) => [spec.name, spec.wanted]));
    const newer = releases.filter((release) => isNewer(release.version, current.get(release.name) ?? ""));
    if (newer.length === 0) return undefined;
    const version = newer.map((release) => `${release.name}@${release.version}`).join(", ");
    return { version, plan: () => planLibraryReleases(context, releases, origin.specs, name) };
  }
  const folder = join(project, PACKAGES_FOLDER, name, origin.path);
  if (!statOf(folder))
    throw new RigletError(`Its source, ${folder}, is gone. Package it again from its new place with --force.`);
  const plan = await (origin.kind === "folder" ? planFolder : planProject)(folder, { ...options, src: origin.path });
  const same = Object.entries(record.files).every(
    ([file, digest]) => digestOf(file, plan.files.get(file)?.data ?? "") === digest,
  );
  return same ? undefined : { version: plan.version, plan: async () => plan };
}
