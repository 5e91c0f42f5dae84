import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { RigletError, reasonOf } from "../../errors.js";
import type { ChangeResult, WriteOptions } from "../../files/change-set.js";
import { statOf } from "../../files/paths.js";
import { findProject } from "../../files/project.js";
import { sortedUnique } from "../../files/text.js";
import { changeProject } from "../../files/writer.js";
import type { PlanOptions } from "../context.js";
import { packageChange, readPackageFolder } from "../package-change.js";
import { PACKAGES_FOLDER } from "../plan.js";
import { RECORD_FILE, recordIn } from "../record.js";
import { findNewer } from "./replan.js";

export interface UpdatePackagesOptions extends WriteOptions, Omit<PlanOptions, "name"> {
  /** The project's folder. By default, the project that holds `cwd`. */
  readonly out?: string;
  /** Only report which packages are behind. */
  readonly check?: boolean;
}

export interface UpdatedPackage {
  readonly name: string;
  readonly status: "current" | "behind" | "updated" | "conflict" | "failed";
  readonly from?: string;
  readonly to?: string;
  readonly mainProgram?: string;
  /** For a conflict or a failure. The package is then as it was. */
  readonly reason?: string;
  readonly warnings: readonly string[];
}

export interface UpdatePackagesResult {
  readonly project: string;
  readonly packages: readonly UpdatedPackage[];
  readonly changes: readonly ChangeResult[];
}

/** The packages of a project that riglet made. */
function recordedPackages(project: string): string[] {
  const folder = join(project, PACKAGES_FOLDER);
  const names = statOf(folder)?.isDirectory() ? readdirSync(folder) : [];
  return sortedUnique(names.filter((name) => existsSync(join(folder, name, RECORD_FILE))));
}

/** Moves packages to their newest versions, keeping the user's edits. Each of `names` may end in "@VERSION". */
export async function updatePackages(
  names: readonly string[],
  options: UpdatePackagesOptions = {},
): Promise<UpdatePackagesResult> {
  const project = options.out === undefined ? findProject(options.cwd) : resolve(options.cwd ?? "", options.out);
  const known = recordedPackages(project);
  const requests = (names.length > 0 ? [...new Set(names)] : known).map((request) => {
    const [name = "", wanted] = request.replace(/^(\.\/)?packages\/|\/$/g, "").split(/(?<=.)@(.*)/);
    if (known.includes(name)) return { name, wanted };
    const others = known.length > 0 ? `It has ${known.join(", ")}.` : "Make one with `riglet package-npm NAME`.";
    throw new RigletError(`${join(project, PACKAGES_FOLDER)} has no package "${name}" that riglet made. ${others}`);
  });
  const packages: UpdatedPackage[] = [];
  const changes: ChangeResult[] = [];
  for (const { name, wanted } of requests) {
    options.onProgress?.(`Checking ${name}`);
    try {
      const { change, ...outcome } = await updateOne(project, name, wanted, options);
      packages.push(outcome);
      if (change) changes.push(change);
    } catch (error) {
      packages.push({ name, status: "failed", reason: reasonOf(error), warnings: [] });
    }
  }
  return { project, packages, changes };
}

async function updateOne(
  project: string,
  name: string,
  wanted: string | undefined,
  options: UpdatePackagesOptions,
): Promise<UpdatedPackage & { change?: ChangeResult }> {
  const path = `${PACKAGES_FOLDER}/${name}`;
  const record = recordIn(readPackageFolder(project, path), path);
  if (record === undefined) throw new RigletError(`${path}/${RECORD_FILE} is gone. Restore it from git.`);
  const newer = await findNewer(project, name, record, options, wanted);
  const from = record.version;
  if (newer === undefined) return { name, status: "current", from, warnings: [] };
  if (options.check) return { name, status: "behind", from, to: newer.version, warnings: [] };
  const plan = await newer.plan();
  const change = await changeProject(project, options, async (write) =>
    write(await packageChange(project, plan, true)),
  );
  const status = change.status === "refused" ? "conflict" : change.status === "unchanged" ? "current" : "updated";
  const to = plan.version === from ? newer.version : plan.version;
  return {
    name,
    status,
    from,
    to,
    mainProgram: plan.mainProgram,
    reason: change.reason,
    warnings: plan.warnings,
    change,
  };
}
