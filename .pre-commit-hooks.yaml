# Any file can be a riglet's doc or script, so riglet is given them all and lints the riglets that use them.
# A commit that only deletes files names none, and then the whole project is linted.
- id: riglet-lint
  name: riglet lint
  description: Check riglets, rigs and packages without Nix
  language: node
  entry: riglet lint --allow-empty
  always_run: true
  require_serial: true

- id: riglet-fix
  name: riglet lint --fix
  description: The same check, after mending what has one right answer
  language: node
  entry: riglet lint --allow-empty --fix
  always_run: true
  require_serial: true
