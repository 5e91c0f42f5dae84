# All tools of a rig share one bin/, so a rig has room for one Node. Riglets import this one and
# add packages that hold npm libraries in lib/NAME/node_modules:
#
#   config.node-env.libraries = [ (pkgs.callPackage ../../packages/docx-libraries/package.nix { }) ];
_:
let
  module =
    {
      config,
      lib,
      pkgs,
      ...
    }:
    let
      nodePath = lib.concatMapStringsSep ":" (
        package: "${package}/lib/${lib.getName package}/node_modules"
      ) config.node-env.libraries;

      # `require` looks in NODE_PATH by itself. This makes `import` look there too, and last.
      importHook = pkgs.writeText "node-path.mjs" ''
        import { existsSync } from "node:fs";
        import module from "node:module";
        import { pathToFileURL } from "node:url";
        import { isMainThread } from "node:worker_threads";

        const nodePath = process.env.NODE_PATH?.split(":") ?? [];

        export function resolve(specifier, context, next) {
          const name = /^(@[^/]+\/)?\w[^/:]*(?=\/|$)/.exec(specifier)?.[0];
          if (!name || !context.parentURL?.startsWith("file:")) return next(specifier, context);
          const folders = module.createRequire(context.parentURL).resolve.paths(specifier) ?? [];
          const folder = folders.find((candidate) => existsSync(candidate + "/" + name));
          if (!nodePath.includes(folder)) return next(specifier, context);
          return next(specifier, { ...context, parentURL: pathToFileURL(folder).href });
        }

        if (module.registerHooks) module.registerHooks({ resolve });
        else if (isMainThread) module.register(import.meta.url);
      '';

      node = pkgs.writeShellScriptBin "node" ''
        export NODE_PATH="${nodePath}''${NODE_PATH:+:$NODE_PATH}"
        exec ${lib.getExe pkgs.nodejs} --import ${importHook} "$@"
      '';
    in
    {
      # Two projects may each bring a copy into one rig. With one key, rigup takes only the first.
      key = "riglet:node-env";

      options.node-env.libraries = lib.mkOption {
        description = "Packages of npm libraries that the rig's Node can load";
        type = lib.types.listOf lib.types.package;
        default = [ ];
      };

      config.riglets.node-env = {
        # Unwrapped, so that the tools that a script calls still find your own settings.
        # The priority puts it before a bare node from another riglet.
        tools.unwrapped = [ (lib.hiPrio node) ];

        meta = {
          description = "One Node.js for the whole rig, with the libraries that its riglets ask for";
          intent = "base";
          disclosure = lib.mkDefault "none";
          status = "stable";
        };
      };
    };
in
{
  imports = [ module ];
}
