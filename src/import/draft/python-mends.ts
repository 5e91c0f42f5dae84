import { posix } from "node:path";
import type { Files } from "../../files/change-set.js";
import { bytesOf } from "../../files/folder.js";
import { sortedUnique } from "../../files/text.js";
import { isSample } from "../../needs/bundle.js";
import { isStandardModule, moduleRow } from "../../needs/tables.js";
import type { Mend } from "../../scaffold/imported/description.js";

const IMPORT = /^ {0,40}(?:from (\w+)[\w.]* import |import (\w+)\.)/gm;
const RUN_MODULE = /python3? -m (\w+)[. ]/g;
const SETS_OWN_PATH = /\bsys\.path\b|PYTHONPATH/;

/**
 * Upstream runs Python in the skill's folder, where `from scripts.x import y` and `python -m scripts.x` find the
 * skill's modules. The agent works in the user's folder, so each such place is told where they are.
 * `home` is the folder of `files` in the docs.
 */
export function pythonMends(files: Files, home: string): Mend[] {
  const modules = ownModules(files, "");
  if (modules.size === 0) return [];
  const scripts = ownModules(files, "scripts/");
  return [...files].flatMap(([path, content]) => {
    const isDoc = path.endsWith(".md") && !/(?:^|\/)(?:readme|changelog)[^/]*$/i.test(path);
    // Python looks beside a script by itself.
    const isScript = path.endsWith(".py") && path.includes("/");
    if (!(isDoc || isScript) || isSample(path, isDoc ? "doc" : "code")) return [];
    const text = bytesOf(content).toString();
    const file = posix.join(home, path);
    const imported = SETS_OWN_PATH.test(text) || text.includes("\0") ? [] : importedNames(text);
    const from = (folder: string, wanted: (name: string) => boolean): Mend[] => {
      const names = imported.filter(wanted);
      return names.length > 0 ? [{ kind: "python-path", file, folder: posix.join(home, folder), names }] : [];
    };
    if (isScript) {
      const beside = (name: string): boolean =>
        [`${name}.py`, `${name}/__init__.py`].some((end) => files.has(posix.join(posix.dirname(path), end)));
      return from(".", (name) => modules.has(name) && !beside(name));
    }
    const quote = /^[\w./-]+$/.test(home) ? "" : '"';
    const [before, folder] = [`env PYTHONPATH=${quote}`, home];
    const runs = moduleRuns(text, modules).map(
      (run): Mend => ({ kind: "path", file, from: run, before, folder, after: `${quote} ${run}` }),
    );
    // The added code has single quotes, which would end those of the shell.
    if (text.includes("-c '")) return runs;
    return [
      ...runs,
      ...from(".", (name) => modules.has(name)),
      ...from("scripts", (name) => scripts.has(name) && !modules.has(name)),
    ];
  });
}

/** The modules and packages directly below `prefix`, apart from those that have the name of a library. */
function ownModules(files: Files, prefix: string): Set<string> {
  const names = [...files.keys()].flatMap((path) =>
    path.startsWith(prefix) && path.endsWith(".py") ? (/^\w+(?=\/|\.py$)/.exec(path.slice(prefix.length)) ?? []) : [],
  );
  return new Set(names.filter((name) => !isStandardModule(name) && !moduleRow(name)));
}

function importedNames(text: string): string[] {
  return sortedUnique([...text.matchAll(IMPORT)].map(([, from, plain]) => from ?? plain ?? ""));
}

/** Each distinct "python -m NAME." of the text, unless it is also the end of a path such as .venv/bin/python. */
function moduleRuns(text: string, modules: ReadonlySet<string>): string[] {
  if (text.includes("PYTHONPATH") || text.includes("\0")) return [];
  const runs = [...text.matchAll(RUN_MODULE)].filter(([, name = ""]) => modules.has(name));
  const inWords = new Set(runs.filter(({ index }) => /[\w/\\]/.test(text.charAt(index - 1))).map(([run]) => run));
  return sortedUnique(runs.map(([run]) => run)).filter((run) => !inWords.has(run));
}
