import { RigletError } from "../errors.js";

const MAX_LENGTH = 100;

/** Why a name cannot be used, if it cannot. rigup puts names into shell code and store paths without quoting them. */
function nameProblem(name: string): string | undefined {
  if (name.length > MAX_LENGTH) return `Use at most ${MAX_LENGTH} characters.`;
  if (/^[A-Za-z0-9][\w-]*$/.test(name)) return undefined;
  return 'Use ASCII letters, digits, "-" and "_", and start with a letter or a digit.';
}

export function requireName(what: string, name: string): void {
  const problem = nameProblem(name);
  if (problem !== undefined) throw new RigletError(`"${name}" cannot name ${what}. ${problem}`);
}
