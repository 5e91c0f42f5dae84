import type { FlakeOptions } from "../run/visibility.js";

export interface LookOptions extends FlakeOptions {
  /** Ask Nix, which also sees the riglets of the flake's inputs. */
  readonly withInputs?: boolean;
}
