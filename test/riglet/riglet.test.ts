import { expect, it } from "vitest";
import { exampleFiles } from "../../src/lint/example.js";
import { Evaluation } from "../../src/riglet/evaluation.js";
import { RigletProject } from "../../src/riglet/project.js";
import { mcpServersOf, rigletsOf } from "../../src/riglet/riglet.js";
import { scratch } from "../support/scratch.js";

function evaluate(example) {
  const project = new RigletProject(scratch(exampleFiles(example)));
  return new Evaluation(project, [project.files.get("notes")]);
}

it("names riglets as rigup does", () => {
  const files = ["b.nix", "a/default.nix", "c.nix.d.nix", "default.nix", "e/other.nix", "f.md"];
  const project = new RigletProject(scratch(Object.fromEntries(files.map((name) => [`riglets/${name}`, ""]))));
  expect([...project.files.keys()]).toEqual(["a", "b", "c.d"]);
});

it("reads known, default and unknown values", () => {
  const evaluation = evaluate({ module: 'config.mcpServers.a.url = "u";', meta: "description = self.inputs.a.text;" });
  const [{ meta }] = rigletsOf(evaluation);
  expect([meta.description.value, meta.intent.value, meta.disclosure.value]).toEqual([undefined, "cookbook", "lazy"]);
  expect(mcpServersOf(evaluation)).toMatchObject([
    { name: "a", kind: "remote", url: { value: "u" }, useSSE: { value: false } },
  ]);
});

it("reads tools through wrappers and conditions", () => {
  const riglet = `tools.wrapped = with pkgs; [ jq (writeShellScriptBin "tidy" "") ] ++ lib.optionals stdenv.isLinux [ strace ];
    tools.unwrapped = [
      (lib.hiPrio (pkgs.python3.withPackages (ps: [ ps.pypdf ])))
      (riglib.wrapWithEnv { name = "w"; tools = [ (pkgs.git.override { }) ]; env = { }; })
      (self.lib.make 1)
      (pkgs.lowPrio pkgs.gawk)
      (lib.setPrio 3 pkgs.gnused)
    ];`;
  const [{ tools }] = rigletsOf(evaluate({ riglet }));
  expect(tools).toMatchObject([
    { attribute: "jq", wrapped: true, conditional: false },
    { commands: ["tidy"] },
    { attribute: "strace", conditional: true },
    { attribute: "python3", wrapped: false, priority: -10, packages: { names: ["pypdf"], complete: true } },
    { attribute: "git" },
    { name: undefined },
    { attribute: "gawk", priority: 10 },
    { attribute: "gnused", priority: 3 },
  ]);
});
