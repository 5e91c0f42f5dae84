import { RigletError } from "../errors.js";
import { fetchGit } from "../files/git-fetch.js";
import { commitHash } from "../nix/commit-hash.js";
import type { Fetch } from "../scaffold/imported/description.js";
import type { Source } from "./catalog.js";

const GITHUB = /^https:\/\/github\.com\/([\w.-]+)\/([\w.-]+?)(?:\.git)?\/?$/;

/** The fetcher call by which Nix gets a source's commit, with the hash that it will find. */
export async function fetchOf({ origin }: Source): Promise<Fetch> {
  if (origin.kind !== "git") {
    throw new RigletError(
      "--link needs a git commit for Nix to fetch, and this plugin comes as an archive. Import it without --link.",
    );
  }
  const { url, commit: rev } = origin;
  if (!/^(?:https?|git|file):|^\//.test(url)) {
    throw new RigletError(
      `Nix fetches without your ssh keys, so --link cannot use ${url}. Give its https address, or import it without --link.`,
    );
  }
  const { repository } = await fetchGit({ url, ref: rev });
  const [, owner, repo] = GITHUB.exec(url) ?? [];
  if (owner && repo) return { owner, repo, rev, hash: await commitHash(repository, rev, "fetchFromGitHub") };
  return { url, rev, hash: await commitHash(repository, rev, "fetchgit") };
}
