import fc from "fast-check";
import { expect, it } from "vitest";
import { fence, find, needed } from "./skill.js";

it.each(["$(", "(", "{ ", "if x; then ", '"$(', "${a:-", "$((", "sudo ", "bash -c ", "<("])(
  "survives %j nested 20,000 deep",
  (opener) => {
    const code = `jq .\n${opener.repeat(20_000)}`;
    expect(needed(fence("bash", code), { "a.sh": code })).toContain("jq");
  },
);

it("gives plain names, and places that exist, for any text", () => {
  const pieces = [
    "\n",
    " ",
    "`",
    "```",
    "```bash\n",
    "```python\n",
    "$(",
    ")",
    '"',
    "'",
    "\\",
    "import ",
    "pip install ",
    "npx ",
    "jq",
    "acme",
    " --x",
    "../",
    "a.py",
    "${CLAUDE_SKILL_DIR}/",
    "[a](",
    "<<E\n",
    "---\n",
    "\0",
    "é",
    "__proto__",
    "require(",
    "subprocess.run([",
    "\u001b",
    "## Setup\n",
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: "max" }).map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, (code) => {
      const { needs, paths, installs } = find(code, {
        "a.sh": code,
        "a.py": code,
        "a.js": code,
        "requirements.txt": code,
      });
      for (const { name } of needs) expect(name).toMatch(/^[\w@][\w@./+-]*$/);
      for (const { line } of [...needs, ...paths, ...installs])
        expect(line).toBeLessThanOrEqual(code.split("\n").length);
    }),
    { seed: 1, numRuns: 1500 },
  );
});
