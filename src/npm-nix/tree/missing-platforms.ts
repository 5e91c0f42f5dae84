import { type Lock, labelOf, locate } from "../lock/lock.js";
import { type System, systemsInName } from "../systems.js";
import type { Selection } from "./select.js";

/**
 * npm silently drops an optional package that the registry lacks. When that is a platform's binary, the package that
 * wants it cannot work there. Returns the systems that are left.
 */
export function systemsWithBinaries(lock: Lock, selection: Selection, warn: (message: string) => void): System[] {
  const lost = new Set<System>();
  for (const [path, placement] of selection.placements) {
    const entry = lock.get(path);
    if (entry === undefined || entry.source.kind === "link") continue;
    const wanted = [...entry.optionalDependencies.keys()]
      .filter((name) => !entry.bundled?.includes(name))
      .map((name) => ({ name, place: locate(lock, path, name), systems: systemsInName(name) }));
    const absent = wanted.filter(({ place, systems }) => place === undefined && systems?.length !== 0);
    const served = wanted.flatMap(({ name, place, systems }) =>
      place !== undefined && (systems !== undefined || name.includes("musl") || lock.get(place)?.cpu.length)
        ? (selection.placements.get(place)?.systems ?? [])
        : [],
    );
    const bare = placement.systems.filter(
      (system) => !served.includes(system) && absent.some(({ systems }) => systems?.includes(system)),
    );
    if (absent.length === 0) continue;
    const narrowed = placement.optional ? [] : bare;
    for (const system of narrowed) lost.add(system);
    warn(
      `${labelOf(entry) || "package.json"} has optional dependencies that the registry or the lock lacks: ` +
        `${absent.map(({ name }) => name).join(", ")}.` +
        (narrowed.length > 0 ? ` meta.platforms leaves out ${narrowed.join(", ")}.` : ""),
    );
  }
  return selection.systems.filter((system) => !lost.has(system));
}
