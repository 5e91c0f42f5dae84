import { expect, it } from "vitest";
import { tableOfContents } from "../../src/index.js";
import { riglet } from "../support/cli.js";
import { scratch } from "../support/scratch.js";

// The expected lines are what extract-md-toc prints.
it.each([
  ["---\nname: a\n# comment\n---\n\n# One #\n", ["Line 6: # One"]],
  ["Intro\n\n---\nkey: value\n# hidden\n...\n## Two\n", ["Line 7: ## Two"]],
  ["---\n\n# After a rule\n\n---\n", ["Line 3: # After a rule"]],
  ["Two\nlines\n===\n\nUnder\n---\n", ["Line 1: # Two lines", "Line 5: ## Under"]],
  ["```\n# code\n```\n    # code\n<div>\n# html\n</div>\n", []],
  ["> # Quoted\n- ## Listed\r\n", ["Line 1: # Quoted", "Line 2: ## Listed"]],
  [
    "# *A* `b*` [c](javascript:d) ![e](f) <i>g</i> &amp; \\# <https://h/%20>\n",
    ["Line 1: # A b* c e g & # https://h/%20"],
  ],
  ["# ~~a~~ ~b~ (~5 min) c~d~e\n", ["Line 1: # a b (~5 min) c~d~e"]],
  [
    "# [Known][r] [unknown] a[^n] b[^m]\n\n[r]: /x\n\n[^n]: note\n\n    ## Inside\n",
    ["Line 1: # Known [unknown] a b[^m]", "Line 7: ## Inside"],
  ],
  ["# a | b\n--|--\n\nc | d\n--|--\n", ["Line 1: # a | b"]],
  ["#\n", ["Line 1: # "]],
])("%j", (text, lines) => {
  expect(tableOfContents(text)).toBe(lines.map((line) => `${line}\n`).join(""));
});

it("reads a file or standard input, down to a level", async () => {
  const text = "# A\n## B\n### C\n";
  const folder = scratch({ "a.md": text, "marked.md": `\ufeff${text}` });
  expect((await riglet(folder, ["toc", "a.md", "--max-level", "2"])).stdout).toBe("Line 1: # A\nLine 2: ## B\n");
  expect((await riglet(folder, ["toc", "-", "--max-level=1"], { input: text })).stdout).toBe("Line 1: # A\n");
  expect(await riglet(folder, ["toc", "marked.md", "--max-level=1"])).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("byte order mark"),
  });
  expect(await riglet(folder, ["toc", "none.md"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("none.md: no such file"),
  });
  expect((await riglet(folder, ["toc", "a.md", "--max-level", "0"])).exitCode).toBe(2);
});
