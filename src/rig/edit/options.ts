import type { ChangeResult, WriteOptions } from "../../files/change-set.js";

export interface EditOptions extends WriteOptions {
  /** Edit rigup.local.toml in the place of rigup.toml. */
  readonly local?: boolean;
}

export interface EditReport {
  readonly changes: readonly ChangeResult[];
  readonly warnings: readonly string[];
}

export interface FlakeInput {
  readonly name: string;
  readonly url: string;
}
