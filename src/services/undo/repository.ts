/** Brings back a repository whose `.git` was deleted or replaced. It only ever adds to one that is there. */

import { renameSync, rmSync } from "node:fs";
import { posix } from "node:path";
import { unique } from "../../system/data.js";
import { identityOf } from "../../system/files.js";
import { askGit, gitDirOf, runGit } from "../../system/git.js";
import { join } from "../../system/paths.js";
import { makeFolder, tempName, writeAtomic } from "../../system/store.js";
import { readCommits, type SavedCommits, tipsOf } from "../snapshots/commits.js";
import { cloneFile, isObjectWhole, objectPath } from "../snapshots/objects.js";
import type { Checkpoint } from "../snapshots/store.js";
import type { World } from "../world.js";
import { filesAt, type LostRepository } from "./plan.js";
import type { SavedProject } from "./saved-project.js";

const TIMEOUT_MS = 600_000;

function lacksAny(world: World, root: string, commits: readonly string[]): boolean {
  const input = `${commits.join("\n")}\n`;
  return runGit(world, root, ["cat-file", "--batch-check"], { input }).stdout.includes(" missing");
}

/** Commits that went from a repository which is still there were pruned on purpose, and stay gone. */
export function lostRepositoryOf(project: SavedProject, checkpoint: Checkpoint): LostRepository | undefined {
  const { world } = project;
  const { project: root, tree } = checkpoint;
  const isThere = gitDirOf(world.files, root) !== undefined;
  const dotGit = join(root, ".git");
  if (tree.gitDir)
    return !world.files.info(dotGit) && world.files.info(tree.gitDir) ? { root, gitDir: tree.gitDir } : undefined;
  const since = project.headers().filter((header) => header.project === root && header.id >= checkpoint.id);
  const objects = unique(since.flatMap(({ commits }) => commits ?? []));
  const { identity } = readCommits(world, objects.at(-1) ?? "") ?? {};
  if (objects.length === 0 || (isThere && identity === identityOf(dotGit))) return undefined;
  const commits = objects.filter((object) => readCommits(world, object)?.identity === identity);
  const saved = readCommits(world, commits[0] ?? "");
  return !isThere || (saved && lacksAny(world, root, tipsOf(saved))) ? { root, commits } : undefined;
}

class Repository {
  constructor(
    private readonly world: World,
    private readonly root: string,
    private readonly gitDir: string,
  ) {}

  git(args: string[], input?: string): string {
    const env = { GIT_DIR: this.gitDir, GIT_WORK_TREE: this.root };
    return askGit(this.world, this.root, args, { env, input, timeoutMs: TIMEOUT_MS });
  }

  addPacks(objects: readonly string[]): void {
    for (const object of objects) {
      const pack = join(this.gitDir, `objects/pack/pack-${object}.pack`);
      if (!this.world.files.info(pack)) cloneFile(objectPath(this.world, object), pack);
      this.git(["index-pack", pack]);
    }
  }

  /** A name that is taken keeps its commit, and ours goes beside it under `recovered/`. */
  addRefs({ refs, stashes, head, branch }: SavedCommits): void {
    const listed = this.git(["for-each-ref", "--format=%(refname) %(objectname)"]).trim().split("\n");
    const taken = new Map(listed.map((line) => line.split(" ") as [string, string]));
    const detached = branch === undefined && taken.size > 1 ? { "refs/heads/recovered/HEAD": head } : {};
    const updates = Object.entries({ ...refs, ...detached }).flatMap(([name, commit]) => {
      const free = [name, name.replace(/^refs\/\w+\//, "$&recovered/")].find(
        (own) => (taken.get(own) ?? commit) === commit,
      );
      return free && !taken.has(free) ? `create ${free} ${commit}\n` : [];
    });
    this.git(["-c", "core.hooksPath=/dev/null", "update-ref", "--stdin"], updates.join(""));
    const stashed = taken.has("refs/stash") ? this.git(["log", "-g", "--format=%H", "refs/stash", "--"]) : "";
    for (const { commit, message } of stashes)
      if (!stashed.includes(commit))
        this.git(["update-ref", "--create-reflog", "-m", message || "stash", "refs/stash", commit]);
  }
}

/** It is built beside its place, so that a kill leaves no half of one. */
function recreate(world: World, root: string, saved: SavedCommits, packs: readonly string[]): void {
  const dotGit = join(root, ".git");
  if (saved.needsClone)
    throw new Error(
      "only its unpushed commits are saved. Run `git init`, add its remote and `git fetch` there, then undo again",
    );
  if (filesAt(world, dotGit).length > 0)
    throw new Error("what is left of its .git is in the way. Move that aside, then undo again");
  const gitDir = tempName(dotGit);
  const repository = new Repository(world, root, gitDir);
  makeFolder(root);
  try {
    repository.git(["init", "-q", ...(saved.head.length > 40 ? ["--object-format=sha256"] : [])]);
    // The new repository keeps its refs as this git does by default.
    const storage = /^\s*refstorage\s*=.*\n/im;
    const ownStorage = storage.exec(world.files.read(join(gitDir, "config")) ?? "")?.[0];
    for (const [name, text] of Object.entries(saved.settings)) {
      const extension = ownStorage ? `[core]\nrepositoryformatversion = 1\n[extensions]\n${ownStorage}` : "";
      writeAtomic(join(gitDir, name), name === "config" ? text.replace(storage, "") + extension : text, {
        mode: 0o644,
      });
    }
    repository.addPacks(packs);
    repository.addRefs(saved);
    repository.git(
      saved.branch
        ? ["symbolic-ref", "HEAD", `refs/heads/${saved.branch}`]
        : ["update-ref", "--no-deref", "HEAD", saved.head],
    );
    repository.git(["read-tree", "HEAD"]);
    rmSync(dotGit, { recursive: true, force: true });
    renameSync(gitDir, dotGit);
  } finally {
    rmSync(gitDir, { recursive: true, force: true });
  }
}

/** Returns whether it was made anew. Throws with the cause. */
export function restoreRepository(world: World, lost: LostRepository): boolean {
  const { root } = lost;
  if ("gitDir" in lost) {
    makeFolder(root);
    writeAtomic(join(root, ".git"), `gitdir: ${posix.relative(root, lost.gitDir)}\n`, { mode: 0o644, exclusive: true });
    return false;
  }
  // The newest has the branches, and the oldest the commit that the turn began at.
  const [saved, oldest] = [lost.commits[0], lost.commits.at(-1)].map((object) => readCommits(world, object ?? ""));
  const packs = unique([...(oldest?.packs ?? []), ...(saved?.packs ?? [])].map(({ object }) => object));
  if (!saved || !packs.every((object) => isObjectWhole(world, object)))
    throw new Error("its saved commits are damaged");
  if (!gitDirOf(world.files, root)) {
    recreate(world, root, saved, packs);
    return true;
  }
  const repository = new Repository(world, root, world.git(root)?.commonDir ?? join(root, ".git"));
  repository.addPacks(packs);
  repository.addRefs(saved);
  return false;
}
