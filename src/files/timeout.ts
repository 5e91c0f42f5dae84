import { RigletError } from "../errors.js";

/** How long a server may stay silent. A slow transfer that keeps going is never cut off. */
export function timeoutSeconds(): number {
  const setting = process.env.RIGLET_TIMEOUT || "60";
  const seconds = Number(setting);
  if (seconds > 0 && seconds <= 86_400) return seconds;
  throw new RigletError(`RIGLET_TIMEOUT is "${setting}". Set it to a number of seconds, from 1 to 86400.`);
}
