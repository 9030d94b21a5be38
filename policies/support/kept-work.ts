/** Whether the work of a branch or a stash lives on somewhere else. */

import { join, type Repo, type World } from "../../src/index.js";

const PATCH = ["--no-color", "--no-ext-diff", "--no-textconv", "--no-renames", "--no-prefix", "--full-index", "-U0"];

/** What a patch changes, whatever lines it does so at. */
const changesIn = (patch: string): string => (patch.match(/^(?:[+-].*|Binary files .*)/gm) ?? []).join("\n");

/** One commit of the current or a main branch makes the same changes, or they hold every file as the branch left it. */
export function isSquashMerged(repo: Repo, name: string, deleted: readonly string[]): boolean {
  return ["HEAD", "main", "master", "origin/HEAD", "origin/main", "origin/master"].some((base) => {
    const fork = deleted.includes(base) ? undefined : repo.query("merge-base", base, `refs/heads/${name}`);
    const own = fork && repo.query("diff", ...PATCH, fork, `refs/heads/${name}`, "--");
    if (!own) return false;
    const files =
      repo
        .query("diff", "--name-only", "-z", "--no-renames", fork, `refs/heads/${name}`, "--")
        ?.split("\0")
        .filter(Boolean) ?? [];
    const later =
      repo.query(
        "log",
        "-p",
        ...PATCH,
        "--format=%x00",
        "-n",
        "300",
        `${fork}..${base}`,
        "--",
        ...files.slice(0, 500),
      ) ?? "";
    const blobs = own.match(/(?<=^index \w+)\.\.\w+/gm) ?? [];
    return (
      (blobs.length > 0 && blobs.every((blob) => later.includes(blob))) ||
      (!own.includes("\nBinary files") && later.split("\0").some((commit) => changesIn(commit) === changesIn(own)))
    );
  });
}

/** Every line that the stash adds is in its file now. */
export function isApplied(repo: Repo, entry: string, world: World): boolean {
  const patch =
    /^(?:stash@\{\d+\}|\d+)$/.test(entry) &&
    repo.query("-c", "core.quotePath=false", "stash", "show", "-p", "--include-untracked", ...PATCH, entry);
  if (!patch || patch.includes("\nBinary files")) return false;
  return patch
    .split(/^diff --git /m)
    .slice(1)
    .every((section) => {
      const [, name = "", hunks = ""] = /^\+\+\+ (.+?)\t?$([^]*)/m.exec(section) ?? [];
      const lines = new Set(world.files.read(join(repo.root, name))?.split(/\r?\n/));
      const added = hunks.match(/(?<=^\+).*/gm);
      return added
        ? added.every((line) => lines.has(line))
        : !hunks.match(/(?<=^-).*\S.*/gm)?.every((line) => lines.has(line));
    });
}
