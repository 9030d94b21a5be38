/** What git has done to a work tree since its checkpoint: new commits, and a switch to another branch. */

import { once } from "../../system/data.js";
import type { Checkpoint } from "../snapshots/store.js";
import type { Survey } from "../snapshots/survey.js";
import { changedBetween, entriesOf } from "../turns/committed.js";
import type { Version } from "../turns/versions.js";
import type { World } from "../world.js";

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

  /** The file is as a commit since the checkpoint has left it. */
  isByCommit(path: string): boolean {
    return this.now.head !== undefined && this.committed().has(path) && !this.dirty().has(path);
  }

  /** The commit that another branch was at when it was checked out, and the files in which it differs from the turn's branch. */
  private readonly landing = once(() => {
    const { head, branch } = this.checkpoint.tree;
    if (this.checkpoint.version < 3 || !head || (branch === this.now.branch && branch !== undefined)) return undefined;
    const log = this.query("log", "-g", "-n", "500", "--no-show-signature", "--format=%H %gs", "HEAD", "--") ?? "";
    const [, commit, name] = /^(\w+) checkout: moving from \S+ to (\S+)$/m.exec(log) ?? [];
    const tip = (branch && this.query("rev-parse", "-q", "--verify", `refs/heads/${branch}`)) || head;
    if (!commit || commit === tip || (this.now.branch !== undefined && name !== this.now.branch)) return undefined;
    const paths = [head, tip].flatMap((own) => changedBetween(this.world, this.root, own, commit));
    return { paths: new Set(paths), entries: entriesOf(this.world, this.root, commit, paths) };
  });

  /** The version that another branch brought, if it differs from the turn's own branch. Nothing older belongs here. */
  fromOtherBranch(path: string): Version | undefined {
    const landing = this.landing();
    if (!landing?.paths.has(path)) return undefined;
    const entry = landing.entries?.get(path);
    if (entry?.kind !== "blob") return { path, type: "absent" };
    const { gitMode, blob } = entry;
    const mode = this.world.files.info(path)?.mode ?? (gitMode === "100755" ? 0o755 : 0o644);
    return { path, type: "tracked", repo: this.root, gitMode, blob, mode };
  }

  /** Undo moves no branch, so it says where HEAD was. */
  get note(): string | undefined {
    const { head, branch } = this.checkpoint.tree;
    if (!head || !this.now.head || head === this.now.head) return undefined;
    const where = branch && branch !== this.now.branch ? `, on ${branch}` : "";
    return `HEAD was at ${head.slice(0, 10)} then${where}. Undo restores files, and moves no branch.`;
  }
}
