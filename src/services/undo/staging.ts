/** Reads and sets entries of git's index. */

import { groupBy } from "../../system/data.js";
import type { Env } from "../../system/exec.js";
import { askGit, gitDirOf, runGit } from "../../system/git.js";
import { relativeTo } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { isObjectWhole, objectPath } from "../snapshots/objects.js";
import type { SavedAs, SavedFile } from "../snapshots/store.js";
import { entriesOf } from "../turns/committed.js";
import type { World } from "../world.js";

type Staged = SavedAs<"staged">;

const ABSENT = "0";
const SUBMODULE = "160000";

export const stagedByRepo = (files: readonly SavedFile[]): Map<string, Staged[]> =>
  groupBy(
    files.filter((file) => file.type === "staged"),
    ({ repo }) => repo,
  );

/** What the index has at these paths. One with a conflict has several entries, and gets none here. */
export function indexEntries(
  world: World,
  repo: string,
  wanted: readonly Pick<Staged, "path" | "blob">[],
): Map<string, Staged> {
  const tracked =
    gitDirOf(world.files, repo) && bestEffort(() => world.git(repo)?.tracked(wanted.map(({ path }) => path)));
  const byPath = groupBy(tracked || [], ({ path }) => path);
  const entries = (tracked ? wanted : []).flatMap(({ path, blob: like }): Staged[] => {
    const [entry, ...more] = byPath.get(path) ?? [];
    const { mode: gitMode, blob } = entry ?? { mode: ABSENT, blob: "0".repeat(like.length) };
    return more.length > 0 ? [] : [{ path, type: "staged", repo, gitMode, blob }];
  });
  return new Map(entries.map((entry) => [entry.path, entry]));
}

/** The staged versions among `files` that the index does not have now. */
export function unlikeIndex(world: World, files: readonly SavedFile[]): Staged[] {
  return [...stagedByRepo(files)].flatMap(([repo, own]) => {
    const entries = indexEntries(world, repo, own);
    return own.filter(({ path, gitMode, blob }) => {
      const now = entries.get(path);
      return now !== undefined && (now.gitMode !== gitMode || (gitMode !== ABSENT && now.blob !== blob));
    });
  });
}

/** The entries that leave nothing staged at these paths. */
export function asInHead(world: World, repo: string, paths: readonly string[]): Staged[] {
  if (paths.length === 0) return [];
  const head = world.git(repo)?.query("rev-parse", "-q", "--verify", "HEAD");
  const entries = entriesOf(world, repo, head, paths);
  const none = { gitMode: ABSENT, blob: "0".repeat(head?.length ?? 40) };
  return (entries ? paths : []).map((path) => {
    const entry = entries?.get(path);
    const { gitMode, blob } = entry && entry.kind !== "tree" ? entry : none;
    return { path, type: "staged", repo, gitMode, blob };
  });
}

/** Throws with the cause, as when another git holds the index. */
export function setIndex(world: World, repo: string, files: readonly SavedAs<"tracked" | "staged">[], env?: Env): void {
  const input = files.map(({ gitMode, blob, path }) => `${gitMode} ${blob}\t${relativeTo(repo, path)}\0`).join("");
  askGit(world, repo, ["update-index", "-z", "--index-info"], { env, input });
}

/** Those that git has, or has again from our copy. What goes into git must hash to the very blob that was staged. */
export function withBlobs(world: World, repo: string, files: readonly Staged[]): Staged[] {
  const input = files.map(({ blob }) => `${blob}\n`).join("");
  const answers = runGit(world, repo, ["cat-file", "--batch-check"], { input }).stdout.split("\n");
  return files.filter(({ path, gitMode, blob, object }, index) => {
    if (gitMode === ABSENT || gitMode === SUBMODULE || answers[index]?.includes(" blob ")) return true;
    if (!object || !isObjectWhole(world, object)) return false;
    const args = ["hash-object", "-w", `--path=${relativeTo(repo, path)}`, objectPath(world, object)];
    return runGit(world, repo, args).stdout.trim() === blob;
  });
}
