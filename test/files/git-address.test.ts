import { expect, it } from "vitest";
import { parseGitAddress, repositoryName, withoutCredentials } from "../../src/files/git-address.js";

const url = "https://github.com/acme/kit";

it.each([
  ["acme/kit", { url }],
  ["acme/kit.git", { url }],
  ["acme/kit/", { url }],
  ["acme/kit#v1.2", { url, ref: "v1.2" }],
  ["acme/kit@v1.2", { url, ref: "v1.2" }],
  ["acme/kit/skills/pdf/", { url, folder: "skills/pdf" }],
  ["acme/kit/skills/pdf@feature/x", { url, folder: "skills/pdf", ref: "feature/x" }],
  ["acme/kit#feature/x:skills/pdf", { url, folder: "skills/pdf", ref: "feature/x" }],
  ["github:acme/kit#main", { url, ref: "main" }],
  ["github:acme/kit/skills#main", { url, ref: "main", folder: "skills" }],
  ["github:acme/kit/v2", { url, refAndFolder: "v2", refIsOptional: true }],
  ["github:acme/kit/v2?dir=skills", { url, refAndFolder: "v2", refIsOptional: true, folder: "skills" }],
  ["github:acme/kit#main::path:packages/cli", { url, ref: "main", folder: "packages/cli" }],
  ["gitlab:acme/kit", { url: "https://gitlab.com/acme/kit" }],
  ["github.com/acme/kit", { url }],
  ["https://www.github.com/acme/kit/", { url }],
  [`${url}?tab=readme-ov-file#install`, { url }],
  [`${url}#readme`, { url }],
  [`${url}.git#:skills`, { url: `${url}.git`, folder: "skills" }],
  [`${url}/tree/feature/x/my%20skill`, { url, refAndFolder: "feature/x/my skill" }],
  [`${url}/blob/main/a/SKILL.md?plain=1#L3`, { url, refAndFolder: "main/a/SKILL.md" }],
  [
    "https://raw.githubusercontent.com/acme/kit/refs/heads/main/SKILL.md?token=x",
    { url, refAndFolder: "refs/heads/main/SKILL.md" },
  ],
  [
    "https://git.example/a/b/c/-/tree/main/x?ref_type=heads",
    { url: "https://git.example/a/b/c", refAndFolder: "main/x" },
  ],
  ["https://git.example/a/b/src/branch/main/x", { url: "https://git.example/a/b", refAndFolder: "main/x" }],
  ["git+https://git.example/kit.git?ref=v1&dir=a", { url: "https://git.example/kit.git", ref: "v1", folder: "a" }],
  ["https://git.example/kit.git/skills/a", { url: "https://git.example/kit.git", folder: "skills/a" }],
  ["https://git.example/kit//skills/a", { url: "https://git.example/kit", folder: "skills/a" }],
  ["git@git.example:acme/kit.git#dev", { url: "git@git.example:acme/kit.git", ref: "dev" }],
  ["git+ssh://git@git.example:acme/kit.git", { url: "git@git.example:acme/kit.git" }],
  ["ssh://git@git.example:2222/acme/kit", { url: "ssh://git@git.example:2222/acme/kit" }],
  ["work-alias:acme/kit.git", { url: "work-alias:acme/kit.git" }],
  ["file:///srv/kit/.git#v1", { url: "file:///srv/kit/.git", ref: "v1" }],
])("reads %s", (text, address) => {
  expect(parseGitAddress(text)).toEqual(address);
});

it.each([
  "pdf",
  "./a/b",
  "../a",
  "/a/b",
  "@scope/name",
  "npm:left-pad",
  "ext::true",
  "ftp://host/a",
  "-u/x",
  "ssh://-o/x",
  "a/b\nc",
])("takes %j for no git address", (text) => expect(parseGitAddress(text)).toBeUndefined());

it.each(["--help", "a b", "a..b", "+main", "v*"])("refuses the ref %s", (ref) => {
  expect(() => parseGitAddress(`acme/kit#${ref}`)).toThrow("is not the name of a branch, tag or commit");
});

it("refuses a folder outside the repository", () => {
  expect(() => parseGitAddress("acme/kit#main:a/../../b")).toThrow("lies outside its repository");
});

it("removes credentials and keeps an ssh user", () => {
  expect(withoutCredentials("at 'https://me:p@ss@host/a@b' or https://token@host/a")).toBe(
    "at 'https://host/a@b' or https://host/a",
  );
  expect(withoutCredentials("ssh://git:word@host/a git@host:a")).toBe("ssh://git@host/a git@host:a");
});

it("names a repository", () => {
  expect(["git@host:kit.git", "file:///srv/kit/.git", url].map(repositoryName)).toEqual(["kit", "kit", "kit"]);
});
