import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import semver from "semver";
import { RigletError } from "../../errors.js";
import { compareText, plainText } from "../../files/text.js";
import type { Context } from "../context.js";
import { parseBunLock } from "../lock/bun-lock.js";
import { type Lock, locate } from "../lock/lock.js";
import { parseNpmLock } from "../lock/npm-lock.js";
import { completeLock } from "../lock/resolve.js";
import { type Manifest, parseManifest } from "../manifest.js";
import type { PackageFile, PackageFiles } from "../registry/tarball.js";

const MAX_FILES = 200_000;
/** The same names that a local package's `src` leaves out, in templates/npm/package.nix.njk. */
const LEFT_OUT = new Set([".env", ".git", ".npmrc", "node_modules"]);
const OTHER_LOCKS = ["bun.lockb", "pnpm-lock.yaml", "yarn.lock"];

/** The project itself, at "", or one of its workspaces. */
export interface Member {
  readonly path: string;
  readonly manifest: Manifest;
}

export interface SourceProject {
  /** Names the project in messages. */
  readonly label: string;
  readonly files: PackageFiles;
  readonly root: Member;
  readonly workspaces: readonly Member[];
  readonly lock: Lock;
  readonly lockName: string;
}

/** A folder's plain files. Each is read only when its data is asked for. */
export function filesOfFolder(folder: string): PackageFiles {
  const files = new Map<string, PackageFile>();
  const pending = [""];
  for (const prefix of pending) {
    for (const entry of readdirSync(join(folder, prefix), { withFileTypes: true }).sort((a, b) =>
      compareText(a.name, b.name),
    )) {
      const path = prefix + entry.name;
      if (LEFT_OUT.has(entry.name)) continue;
      if (entry.isDirectory()) pending.push(`${path}/`);
      else if (entry.isFile()) {
        files.set(path, {
          executable: false,
          get data(): Buffer {
            return readFileSync(join(folder, path));
          },
        });
      }
    }
    if (files.size > MAX_FILES)
      throw new RigletError(`${folder} holds over ${MAX_FILES} files. Name the project's own folder.`);
  }
  return files;
}

export function filesBelow(files: PackageFiles, folder: string): PackageFiles {
  if (folder === "") return files;
  return new Map(
    [...files]
      .filter(([path]) => path.startsWith(`${folder}/`))
      .map(([path, file]) => [path.slice(folder.length + 1), file]),
  );
}

export async function readProject(context: Context, files: PackageFiles, label: string): Promise<SourceProject> {
  const memberAt = (path: string): Member => {
    const file = posix.join(path, "package.json");
    const data = files.get(file)?.data;
    if (data === undefined) throw new RigletError(`${label} has no ${file}. Name the folder of an npm or Bun project.`);
    return { path, manifest: parseManifest(data, `${label}/${file}`) };
  };
  const root = memberAt("");
  const { lock, lockName } = await readLock(context, files, label, root.manifest);
  const workspaces = [...lock.keys()]
    .filter((path) => path !== "" && !`/${path}`.includes("/node_modules/") && files.has(`${path}/package.json`))
    .sort(compareText)
    .map(memberAt);
  // The manifests say what is needed now, so that a stale lock shows.
  for (const { path, manifest } of [root, ...workspaces]) {
    lock.set(path, {
      ...manifest,
      name: manifest.name ?? path,
      version: manifest.version ?? "",
      source: { kind: "present" },
    });
    warnIfStale(context, lock, `${label}/${lockName}`, { path, manifest });
  }
  return { label, files, root, workspaces, lock, lockName };
}

async function readLock(
  context: Context,
  files: PackageFiles,
  label: string,
  manifest: Manifest,
): Promise<{ lock: Lock; lockName: string }> {
  const lockName = ["bun.lock", "npm-shrinkwrap.json", "package-lock.json"].find((name) => files.has(name));
  const data = files.get(lockName ?? "")?.data;
  if (lockName === undefined || data === undefined) {
    const { dependencies, devDependencies, optionalDependencies, workspaces, scripts } = manifest;
    const needed =
      dependencies.size +
      optionalDependencies.size +
      workspaces.length +
      (scripts.has("build") ? devDependencies.size : 0);
    if (needed === 0) return { lock: new Map(), lockName: "package-lock.json" };
    const other = OTHER_LOCKS.find((name) => files.has(name));
    const command = other === "bun.lockb" ? "bun install --save-text-lockfile" : "npm install --package-lock-only";
    throw new RigletError(
      `${label} has no bun.lock or package-lock.json${other ? `, and riglet does not read ${other}` : ""}. ` +
        `Make one with \`${command}\` in a local copy, or package a published version.`,
    );
  }
  const file = `${label}/${lockName}`;
  if (lockName === "bun.lock") return { lock: parseBunLock(data, file), lockName };
  return {
    lock:
      parseNpmLock(data, file) ?? (await completeLock(context.registry.config, label, manifest, plainText(data), true)),
    lockName,
  };
}

function warnIfStale({ warn }: Context, lock: Lock, file: string, { path, manifest }: Member): void {
  for (const [name, range] of manifest.dependencies) {
    const version = lock.get(locate(lock, path, name) ?? "-")?.version;
    if (
      version &&
      range.length < 256 &&
      semver.validRange(range) &&
      !semver.satisfies(version, range, { includePrerelease: true })
    ) {
      warn(`${file} has ${name}@${version}, though package.json asks for ${range}. The lock's version is used.`);
    }
  }
}
