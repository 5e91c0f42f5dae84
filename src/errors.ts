/** An expected failure. Its message names the file or argument, the cause and the way out, and is shown as it is. */
export class RigletError extends Error {
  override readonly name: string = "RigletError";
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission denied. Check the owner and mode of it and of its folder",
  EPERM: "the operation is not permitted. Check the owner and mode of it and of its folder",
  EROFS: "the file system is read-only. Work in a folder that you can write to",
  ENOSPC: "the disk is full. Free some space and run the command again",
  EDQUOT: "the disk quota is used up. Free some space and run the command again",
  EFBIG: "the file is larger than the system allows. Raise the limit and run the command again",
  ENOENT: "no such file or folder. Check the path",
  ENOTDIR: "a part of the path is a file, not a folder. Check the path",
  EISDIR: "this is a folder, and a file is needed. Check the path",
  EEXIST: "a file is in the way. Move it, and run the command again",
  ELOOP: "its symbolic links form a loop. Remove one of them",
  ENAMETOOLONG: "the name is too long for the file system. Shorten it",
  EMFILE: "too many files are open. Raise `ulimit -n`",
  EIO: "the disk reported an input/output error",
};

/** The `code` of a Node system error, such as "ENOENT". */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** The message for a failure that the user can mend, or undefined when the error is a fault of ours. */
export function expectedFailure(error: unknown): string | undefined {
  if (error instanceof RigletError) return error.message;
  const cause = SYSTEM_CAUSES[errorCode(error) ?? ""];
  if (cause === undefined) return undefined;
  const { path } = error as NodeJS.ErrnoException;
  return path === undefined ? `${cause}.` : `${path}: ${cause}.`;
}

/** Like `expectedFailure`, for work that goes on after one part fails. Faults of ours are thrown again. */
export function reasonOf(error: unknown): string {
  const message = expectedFailure(error);
  if (message === undefined) throw error;
  return message;
}
