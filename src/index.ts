export { RigletError } from "./errors.js";
export type { Origin, Skipped } from "./import/catalog.js";
export { type ImportOptions, type ImportResult, importSkills } from "./import/import.js";
export { type RemovedRiglet, type RemoveResult, removeImports } from "./import/remove.js";
export type { ImportedRiglet, ImportWarning, Unresolved } from "./import/report.js";
export type { UpdatedRiglet, UpdateResult } from "./import/update/result.js";
export { type UpdateOptions, updateImports } from "./import/update/update.js";
