/** The one way into the store. While anyone is in it, nothing expires. */

import { readlinkSync } from "node:fs";
import { groupBy } from "../../system/data.js";
import { runGit, type TrackedFile } from "../../system/git.js";
import { join, relativeTo } from "../../system/paths.js";
import { bestEffort, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";
import { expireIfDue, keepFromExpiring, noteGrowth } from "./expire.js";
import { ObjectWriter, withScratchFolder } from "./objects.js";
import { stampFor } from "./stamps.js";
import { FORMAT, newId, type SavedFile, type Snapshot, snapshotPath, timeOfId } from "./store.js";

/** `differs`: the file on disk is not this version, so its content is saved too. */
export type StagedFile = Pick<TrackedFile, "path" | "mode" | "blob"> & { repo: string; differs: boolean };

type NewSnapshot = Omit<Snapshot, "version" | "id" | "time" | "list"> & { id?: string };

export class StoreWriter {
  readonly objects: ObjectWriter;

  constructor(
    readonly world: World,
    private readonly durable: boolean,
  ) {
    this.objects = new ObjectWriter(world, durable);
  }

  /** Undefined if it is no longer a file or a link. */
  saveFile(path: string): SavedFile | undefined {
    const info = this.world.files.info(path);
    if (info?.kind === "link") return { path, type: "link", target: readlinkSync(path) };
    if (info?.kind !== "file") return undefined;
    const stamp = stampFor(info);
    return { path, type: "file", mode: info.mode, ...this.objects.addFile(path, info.size), stamp };
  }

  /** `saved` holds the contents of the entries that do not differ from their files. */
  saveStaged(entries: readonly StagedFile[], saved: readonly SavedFile[]): SavedFile[] {
    const contents = new Map<string, SavedFile | undefined>(saved.map((file) => [file.path, file]));
    const differing = entries.filter(({ differs, mode }) => differs && mode !== "0");
    for (const [repo, own] of groupBy(differing, (entry) => entry.repo)) {
      const names = own.map(({ path }) => relativeTo(repo, path));
      withScratchFolder(this.world, (folder) => {
        const args = ["checkout-index", `--prefix=${folder}/`, "-z", "--stdin"];
        runGit(this.world, repo, args, { input: names.join("\0") });
        for (const name of names) contents.set(join(repo, name), this.saveFile(join(folder, name)));
      });
    }
    return entries.map(({ path, repo, mode: gitMode, blob }) => {
      const content = gitMode === "0" ? undefined : contents.get(path);
      const backup = content?.type === "file" && { size: content.size, object: content.object };
      return { path, type: "staged", repo, gitMode, blob, ...backup };
    });
  }

  /** Lists files whose contents are in the store already. Returns the snapshot's id. */
  record({ id = newId(this.world.now()), files, tree, ...header }: NewSnapshot): string {
    const body = tree
      ? { list: this.objects.addBytes(Buffer.from(JSON.stringify({ files, tree }))).object }
      : { files };
    const time = new Date(timeOfId(id)).toISOString();
    const text = JSON.stringify({ version: FORMAT, id, time, ...header, ...body });
    writeAtomic(snapshotPath(this.world, id), text, { durable: this.durable });
    return id;
  }
}

/** `forUndo`: what it saves is flushed to disk, and nothing expires afterwards either. */
export function withStore<T>(world: World, work: (store: StoreWriter) => T, { forUndo = false } = {}): T {
  const store = new StoreWriter(world, forUndo);
  const release = keepFromExpiring(world);
  try {
    return work(store);
  } finally {
    release();
    bestEffort(() => noteGrowth(world, store.objects.addedBytes));
    if (!forUndo) bestEffort(() => expireIfDue(world));
  }
}
