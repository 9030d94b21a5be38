/** What a checkpoint says of each path: from its own list, or else from its commit. */

import { entryOf, once, unique } from "../../system/data.js";
import { ancestors, dirname, relativeTo } from "../../system/paths.js";
import { type Checkpoint, timeOfId } from "../snapshots/store.js";
import type { World } from "../world.js";
import { type CommittedEntry, entriesOf } from "./committed.js";
import type { Sighting } from "./journal.js";
import type { Version } from "./versions.js";

export type Known = Pick<Sighting, "version" | "stamp">;

export class Base {
  readonly root: string;
  readonly tree: Checkpoint["tree"];
  readonly time: number;
  readonly listed = new Map<string, Known>();
  readonly staged = new Map<string, Version>();
  /** Undefined if the commit cannot be read. */
  committed: Map<string, CommittedEntry> | undefined;
  private readonly skipped: Set<string>;
  private readonly folders = once(() => {
    const present = [...this.listed.values()].filter(({ version }) => version.type !== "absent");
    return new Set(unique(present.map(({ version }) => dirname(version.path))).flatMap(ancestors));
  });

  constructor(
    private readonly world: World,
    private readonly checkpoint: Checkpoint,
  ) {
    this.root = checkpoint.project;
    this.tree = checkpoint.tree;
    this.time = timeOfId(checkpoint.id);
    this.skipped = new Set(this.tree.skipped);
    for (const version of [...checkpoint.files, ...(this.tree.unsaved ?? [])]) {
      if (version.type === "staged") this.staged.set(version.path, version);
      else this.listed.set(version.path, { version, stamp: "stamp" in version ? version.stamp : undefined });
    }
  }

  load(paths: readonly string[]): void {
    this.committed = entriesOf(this.world, this.root, this.tree.head, unique(paths));
  }

  trackedAs(path: string, { gitMode, blob }: CommittedEntry, mode: number): Version {
    return { path, type: "tracked", repo: this.root, gitMode, blob, mode };
  }

  committedVersionOf(path: string): Version | undefined {
    const entry = this.committed?.get(path);
    if (entry?.kind !== "blob") return undefined;
    const mode = entryOf(this.tree.modes ?? {}, relativeTo(this.root, path));
    return this.trackedAs(path, entry, mode ?? (entry.gitMode === "100755" ? 0o755 : 0o644));
  }

  versionOf(path: string): Version {
    const listed = this.listed.get(path)?.version;
    if (listed) return listed;
    const isSkipped = ancestors(path).some((folder) => this.skipped.has(folder));
    // Format 2 passed over changed files of git's too.
    const committed = isSkipped && this.checkpoint.version < 3 ? undefined : this.committedVersionOf(path);
    if (committed) return committed;
    if (this.committed?.has(path) || this.folders().has(path)) {
      const info = this.world.files.info(path);
      return { path, type: "folder", mode: info?.kind === "folder" ? info.mode : 0o755 };
    }
    return { path, type: isSkipped || !this.committed || !this.tree.complete ? "unsaved" : "absent" };
  }
}
