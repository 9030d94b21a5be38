/** What git has done to a work tree since its checkpoint: new commits, pulls, and a switch to another branch. */

import { once } from "../../system/data.js";
import { gitDirOf } from "../../system/git.js";
import { join } from "../../system/paths.js";
import { type Checkpoint, timeOfId } from "../snapshots/store.js";
import type { Survey } from "../snapshots/survey.js";
import { changedBetween, type CommittedEntry, entriesOf } from "../turns/committed.js";
import type { Version } from "../turns/versions.js";
import type { World } from "../world.js";

/** A version that came with another branch or with others' commits. Nothing older belongs where HEAD is now. */
export interface Landed {
  version: Version;
  time: number;
  by: "branch" | "commit";
}

type Landing = Omit<Landed, "version"> & { paths: Set<string>; entries: Map<string, CommittedEntry> | undefined };

interface Move {
  commit: string;
  time: number;
  action: string;
}

const bringsCommits = (move: Move | undefined): boolean => /^(?:pull|merge|rebase)\b/.test(move?.action ?? "");

export class GitMoves {
  private readonly root: string;

  constructor(
    private readonly world: World,
    private readonly checkpoint: Checkpoint,
    private readonly now: Survey,
  ) {
    this.root = checkpoint.project;
  }

  private query(...args: string[]): string | undefined {
    return this.world.git(this.root)?.query(...args);
  }

  private readonly committed = once(
    () => new Set(changedBetween(this.world, this.root, this.checkpoint.tree.head, this.now.head)),
  );
  private readonly dirty = once(() => new Set([...this.now.found.map(({ path }) => path), ...this.now.absent]));

  /** HEAD's reflog, newest first. */
  private readonly moves = once((): Move[] => {
    const log = this.query(
      "log",
      "-g",
      "-n",
      "500",
      "--no-show-signature",
      "--date=unix",
      "--format=%H %gd %gs",
      "HEAD",
      "--",
    );
    const lines = [...(log ?? "").matchAll(/^(\w+) \S+\{(\d+)\} (.*)$/gm)];
    return lines.map(([, commit = "", seconds, action = ""]) => ({ commit, time: Number(seconds) * 1000, action }));
  });

  /** The file is as a commit since the checkpoint has left it. */
  isByCommit(path: string): boolean {
    return this.now.head !== undefined && this.committed().has(path) && !this.dirty().has(path);
  }

  private landingAt(commit: string, paths: string[], facts: Omit<Landed, "version">): Landing {
    return { ...facts, paths: new Set(paths), entries: entriesOf(this.world, this.root, commit, paths) };
  }

  /** The files in which another branch, as it was checked out, differs from the turn's. */
  private switchOfBranch(): Landing[] {
    const { files } = this.world;
    const { head, branch } = this.checkpoint.tree;
    if (!head || (branch === this.now.branch && branch !== undefined)) return [];
    const { commit, action } = this.moves().find((move) => move.action.startsWith("checkout: moving ")) ?? {};
    const tip = (branch && this.query("rev-parse", "-q", "--verify", `refs/heads/${branch}`)) || head;
    if (!commit || commit === tip || (this.now.branch !== undefined && !action?.endsWith(` to ${this.now.branch}`)))
      return [];
    const paths = [head, tip].flatMap((own) => changedBetween(this.world, this.root, own, commit));
    const time = files.info(join(gitDirOf(files, this.root) ?? this.root, "HEAD"))?.changedMs ?? 0;
    return [this.landingAt(commit, paths, { time, by: "branch" })];
  }

  /** The files that each pull, merge or rebase on this branch brought, newest first. A rebase is many moves in a row. */
  private pulls(): Landing[] {
    if (this.committed().size === 0) return [];
    const moves = this.moves();
    const isTooOld = ({ time, action }: Move): boolean =>
      time < timeOfId(this.checkpoint.id) - 1000 || action.startsWith("checkout: ");
    return moves.flatMap((move, at) => {
      if (!bringsCommits(move) || bringsCommits(moves[at - 1]) || moves.slice(0, at + 1).some(isTooOld)) return [];
      const before = moves.slice(at).find((other) => !bringsCommits(other) || isTooOld(other));
      const paths = changedBetween(this.world, this.root, before?.commit, move.commit).filter((path) =>
        this.committed().has(path),
      );
      return this.landingAt(move.commit, paths, { time: move.time, by: "commit" });
    });
  }

  private readonly landings = once(() =>
    this.checkpoint.version < 3 ? [] : [...this.pulls(), ...this.switchOfBranch()],
  );

  landedAt(path: string): Landed | undefined {
    const landing = this.landings().find(({ paths }) => paths.has(path));
    if (!landing) return undefined;
    const { entries, time, by } = landing;
    const entry = entries?.get(path);
    if (entry?.kind !== "blob") return { version: { path, type: "absent" }, time, by };
    const { gitMode, blob } = entry;
    const mode = this.world.files.info(path)?.mode ?? (gitMode === "100755" ? 0o755 : 0o644);
    return { version: { path, type: "tracked", repo: this.root, gitMode, blob, mode }, time, by };
  }
}
