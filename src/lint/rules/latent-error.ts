import { findingOf, type Rule } from "../rule.js";

export const latentError: Rule = {
  id: "latent-error",
  severity: "warning",
  summary: "A fault that another rig, system or version would meet",
  explanation:
    "rigup may accept the riglet as it stands, so this is no error. The fault is in code that only some settings or systems reach, or depends on what lint cannot see: a name that a newer `lib` may have, or an option that another riglet of the rig may declare.",
  examples: {
    bad: { riglet: 'tools = lib.optional pkgs.stdenv.isDarwin "pngpaste";' },
    good: { riglet: "tools = lib.optional pkgs.stdenv.isDarwin pkgs.pngpaste;" },
  },

  reportFault: (fault) => (fault.doubtful ? findingOf(fault) : undefined),
};
