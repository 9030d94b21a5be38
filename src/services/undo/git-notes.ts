/** What has become of a turn's repositories that restoring files does not take back. */

import { gitDirOf } from "../../system/git.js";
import { basename, dirname, join, resolve } from "../../system/paths.js";
import { listSome } from "../../system/text.js";
import { readCommits } from "../snapshots/commits.js";
import type { Checkpoint } from "../snapshots/store.js";
import type { Survey } from "../snapshots/survey.js";
import type { World } from "../world.js";

const UNDER_WAY = {
  MERGE_HEAD: "merge",
  "rebase-merge": "rebase",
  "rebase-apply": "rebase",
  CHERRY_PICK_HEAD: "cherry-pick",
  REVERT_HEAD: "revert",
};

const short = (commit: string): string => commit.slice(0, 10);

function movedHead({ tree: { head, branch } }: Checkpoint, now: Survey): string | undefined {
  if (!head || !now.head || head === now.head) return undefined;
  const where = branch && branch !== now.branch ? `, on ${branch}` : "";
  return `HEAD was at ${short(head)} then${where}. Undo restores files, and moves no branch.`;
}

function unfinished({ files }: World, gitDir: string): string | undefined {
  const [, name] = Object.entries(UNDER_WAY).find(([file]) => files.info(join(gitDir, file))) ?? [];
  return (
    name && `A ${name} is under way, and undo leaves its conflicts. To give it up, first run \`git ${name} --abort\`.`
  );
}

function droppedRefs(world: World, { project, commits }: Checkpoint): string | undefined {
  const [saved, repo] = [commits && readCommits(world, commits), world.git(project)];
  const names = saved && repo?.query("for-each-ref", "--format=%(refname)", "refs/heads", "refs/tags")?.split("\n");
  if (!saved || !names) return undefined;
  const stashed = (saved.stashes.length > 0 && repo?.query("log", "-g", "--format=%H", "refs/stash", "--")) || "";
  const gone = [
    ...Object.entries(saved.refs).flatMap(([name, commit]) =>
      names.includes(name) ? [] : `${name.replace(/^refs\/\w+\//, "")} (${short(commit)})`,
    ),
    ...saved.stashes.flatMap(({ commit }) => (stashed.includes(commit) ? [] : `a stash (${short(commit)})`)),
  ];
  return gone.length > 0
    ? `Gone since: ${listSome(gone, 8)}. \`git branch <name> <commit>\` or \`git stash apply <commit>\` brings one back.`
    : undefined;
}

/** For a repository that is still there. */
export function notesOn(world: World, checkpoint: Checkpoint, now: Survey): string[] {
  const gitDir = gitDirOf(world.files, checkpoint.project);
  const notes = gitDir ? [movedHead(checkpoint, now), unfinished(world, gitDir), droppedRefs(world, checkpoint)] : [];
  return notes.flatMap((note) => note ?? []);
}

/** For one that is gone, and does not come back. */
export const noteOnGone = ({ project, tree: { head = "", branch } }: Checkpoint): string =>
  `${project} is no longer a work tree of git's, so only its uncommitted files come back. It was at ${short(head)}${branch ? `, on ${branch}` : ""}.`;

/** The repositories inside a tree that are no longer where they were. `covered` have checkpoints of their own. */
export function goneInside({ files }: World, { tree }: Checkpoint, covered: readonly string[]): string[] {
  const repositories = tree.skipped.filter((path) => basename(path) === ".git" && !files.info(path));
  return repositories.map(dirname).filter((root) => !covered.includes(root));
}

/** Where a submodule is now, if it was moved with `git mv`. */
export function movedSubmodule(world: World, { project, tree: { gitDir } }: Checkpoint): string | undefined {
  const setting = gitDir && /^\s*worktree = (.+)$/m.exec(world.files.read(join(gitDir, "config")) ?? "")?.[1];
  const place = gitDir && setting ? resolve(gitDir, setting) : project;
  return place !== project && gitDirOf(world.files, place) === gitDir ? place : undefined;
}
