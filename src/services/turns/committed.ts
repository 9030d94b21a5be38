/** Questions about commits. Each answers undefined if git cannot, as when the repository is gone. */

import { gitDirOf, runGit } from "../../system/git.js";
import { join, relativeTo } from "../../system/paths.js";
import type { World } from "../world.js";

export interface CommittedEntry {
  kind: "blob" | "tree" | "commit";
  gitMode: string;
  blob: string;
}

const MOST_PATHSPECS = 200;

function records(world: World, root: string, args: string[]): string[] | undefined {
  const result = gitDirOf(world.files, root) && runGit(world, root, ["--literal-pathspecs", ...args]);
  return result && result.outcome === "ok" ? result.stdout.split("\0").filter(Boolean) : undefined;
}

/** What a commit has at these paths, or at all. It may hold more than was asked for. */
export function entriesOf(
  world: World,
  root: string,
  commit: string | undefined,
  paths?: readonly string[],
): Map<string, CommittedEntry> | undefined {
  if (commit === undefined || paths?.length === 0) return new Map();
  const names = paths && paths.length <= MOST_PATHSPECS ? paths.map((path) => relativeTo(root, path)) : undefined;
  const lines = records(world, root, ["ls-tree", "-z", "-t", ...(names ? [] : ["-r"]), commit, "--", ...(names ?? [])]);
  const entryOf = (line: string): [string, CommittedEntry] => {
    const tab = line.indexOf("\t");
    const [gitMode = "", kind, blob = ""] = line.slice(0, tab).split(" ");
    return [join(root, line.slice(tab + 1)), { kind: kind as CommittedEntry["kind"], gitMode, blob }];
  };
  return lines && new Map(lines.map(entryOf));
}

/** The files that differ between two commits. With only one that can be read, all of its files do. */
export function changedBetween(world: World, root: string, a: string | undefined, b: string | undefined): string[] {
  if (a === b) return [];
  const options = ["-r", "-z", "--name-only"];
  const diff = a && b && records(world, root, ["diff-tree", ...options, "--no-renames", "--ignore-submodules", a, b]);
  const names =
    diff || [a, b].flatMap((commit) => (commit && records(world, root, ["ls-tree", ...options, commit])) || []);
  return names.map((name) => join(root, name));
}
