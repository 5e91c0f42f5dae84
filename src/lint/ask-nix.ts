import type { RigletProject } from "../riglet/project.js";
import type { Pass } from "./engine.js";

export async function askNix(_project: RigletProject, _files: readonly string[], _pass: Pass): Promise<string[]> {
  return ["--eval is not built yet."];
}
