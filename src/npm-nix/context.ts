import { Registry } from "./registry/client.js";

export interface PlanOptions {
  /** The folder whose npm configuration counts. The current one by default. */
  readonly cwd?: string;
  /** The name of the package's folder and derivation. */
  readonly name?: string;
  readonly onProgress?: (message: string) => void;
}

/** What every step of planning one package shares. */
export interface Context {
  readonly registry: Registry;
  readonly warnings: string[];
  warn(message: string): void;
  progress(message: string): void;
}

export async function openContext(options: PlanOptions): Promise<Context> {
  const warnings: string[] = [];
  return {
    registry: await Registry.open(options.cwd ?? process.cwd()),
    warnings,
    warn: (message) => void (warnings.includes(message) || warnings.push(message)),
    progress: options.onProgress ?? ((): void => {}),
  };
}
