# All tools of a rig share one bin/, so a rig has room for one Python. Riglets import this one
# and name the modules that they need:
#
#   config.python-env.modules = ps: [ ps.requests ];
_:
let
  module =
    {
      config,
      lib,
      pkgs,
      ...
    }:
    {
      # Two projects may each bring a copy into one rig. With one key, rigup takes only the first.
      key = "riglet:python-env";

      options.python-env.modules = lib.mkOption {
        description = "Selects the modules that the rig's Python can import";
        type = lib.types.functionTo (lib.types.listOf lib.types.package);
        default = _: [ ];
      };

      config.riglets.python-env = {
        # Unwrapped, so that the tools that a script calls still find your own settings.
        # The priority puts it before a bare python3 from another riglet.
        tools.unwrapped = [ (lib.hiPrio (pkgs.python3.withPackages config.python-env.modules)) ];

        meta = {
          description = "One Python for the whole rig, with the modules that its riglets ask for";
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
