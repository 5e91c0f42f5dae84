import { RigletError } from "../errors.js";
import type { Change } from "../files/change-set.js";
import type { Packager } from "./draft/packager.js";

export function createPackager(
  _project: string,
  _write: (change: Change) => void,
  _onProgress?: (message: string) => void,
): Packager {
  throw new RigletError("--package-tools is not available yet.");
}
