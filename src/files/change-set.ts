/** The whole content of one file. */
export interface FileContent {
  readonly data: string | Uint8Array;
  readonly executable?: boolean;
}

interface ChangeBase {
  /** From the project's root, with "/" between its parts. */
  readonly path: string;
  /** Why this change would destroy something of the user's. With one, the change is made only under `force`. */
  readonly conflict?: string;
}

/** Writes one file. An existing file keeps its mode unless `executable` is given. */
export interface FileChange extends ChangeBase, FileContent {
  readonly kind: "file";
}

/** Makes a folder hold exactly these files, in one step. */
export interface FolderChange extends ChangeBase {
  readonly kind: "folder";
  readonly files: Files;
}

export interface Removal extends ChangeBase {
  readonly kind: "remove";
}

export type Change = FileChange | FolderChange | Removal;

export interface WriteOptions {
  /** Report what would change, with a diff, and write nothing. */
  readonly dryRun?: boolean;
  /** Make changes that have a conflict too. */
  readonly force?: boolean;
}

export type ChangeStatus = "created" | "updated" | "removed" | "unchanged" | "refused";

export interface ChangeResult {
  readonly path: string;
  readonly status: ChangeStatus;
  /** The conflict, when the change was refused. */
  readonly reason?: string;
  /** A unified diff, in a dry run. */
  readonly diff?: string;
}

/** A folder's files, by their paths from it with "/" between the parts. */
export type Files = ReadonlyMap<string, FileContent>;
