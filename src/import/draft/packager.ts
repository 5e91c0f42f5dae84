/** A folder of the project's packages/. */
export interface Packaged {
  readonly name: string;
}

/** Makes sure that the project has a package. Each call throws a RigletError when it cannot be made. */
export interface Packager {
  tool(
    name: string,
    version: string | undefined,
  ): Promise<Packaged & { readonly bins: readonly string[]; readonly mainProgram: string }>;
  libraries(riglet: string, wanted: readonly { name: string; version?: string | undefined }[]): Promise<Packaged>;
  /** The project in `folder`, which Nix finds at `nixSource` from the project's root. `lib` is its place in the result. */
  project(riglet: string, folder: string, nixSource: string): Promise<Packaged & { readonly lib: string }>;
}
