/** Carries out a plan. Whatever it replaces or removes is saved first, and what it cannot save it leaves alone. */

import { chmodSync, renameSync, rmdirSync, rmSync, symlinkSync } from "node:fs";
import { groupBy, messageOf, unique } from "../../system/data.js";
import { hashFile } from "../../system/files.js";
import { ancestors, dirname, isBelow, join } from "../../system/paths.js";
import { bestEffort, makeFolder } from "../../system/store.js";
import { fingerprint } from "../../system/text.js";
import { databaseOf } from "../snapshots/databases.js";
import { cloneFile, makeScratchFolder } from "../snapshots/objects.js";
import { markRan, type SavedFile } from "../snapshots/store.js";
import { type StoreWriter, withStore } from "../snapshots/writer.js";
import type { World } from "../world.js";
import { filesAt, type Plan, type Restoration, seenAs } from "./plan.js";
import { type Source, sourcesOf } from "./sources.js";
import { indexEntries, setIndex, stagedByRepo, withBlobs } from "./staging.js";

export interface Outcome {
  /** The snapshot that takes the undo back. */
  saved: string | undefined;
  /** What stays as it was, and why. */
  failed: { path: string; cause: string }[];
}

/** Half the store. */
const MOST_SAVED_BYTES = 2 ** 29;

/** The same each time, so that an undo clears up after one that was killed. */
const besidePlace = (path: string): string => join(dirname(path), `.policy-undo-${fingerprint(path)}.tmp`);

/** Makes the new file beside its place, and checks it there. */
function prepare(path: string, source: Exclude<Source, { failure: string }>, temp: string): void {
  rmSync(temp, { force: true });
  if ("link" in source) return symlinkSync(source.link, temp);
  cloneFile(source.file, temp);
  if (hashFile(temp) !== source.hash) throw new Error(`the copy of ${path} came out wrong`);
  chmodSync(temp, source.mode);
}

class Restorer {
  private readonly world: World;
  private readonly failed = new Map<string, string>();
  /** Each file that is saved, as it was then. Only these may be removed, and only while they are still so. */
  private readonly kept = new Map<string, { file: SavedFile; seen: string }>();
  private room = MOST_SAVED_BYTES;

  constructor(
    private readonly store: StoreWriter,
    private readonly plan: Plan,
  ) {
    this.world = store.world;
  }

  /** One part of a database takes the others with it. */
  private isGoing = ({ path }: SavedFile): boolean => !this.failed.has(databaseOf(path));

  private attempt(path: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!this.failed.has(databaseOf(path))) this.failed.set(databaseOf(path), messageOf(error));
    }
  }

  /** A file or link that stands where a folder above the path was. */
  private blockerOf(path: string): string | undefined {
    const above = ancestors(dirname(path)).filter((folder) => this.plan.roots.some((root) => isBelow(folder, root)));
    return above.findLast((folder) => (this.world.files.info(folder)?.kind ?? "folder") !== "folder");
  }

  /** A folder is replaced only by a file. Otherwise it keeps what is in it. */
  private inTheWayOf(file: SavedFile): string[] {
    const blocker = this.blockerOf(file.path);
    if (blocker) return file.type === "absent" ? [] : [blocker];
    const keepsFolder =
      (file.type === "folder" || file.type === "absent") && this.world.files.info(file.path)?.kind === "folder";
    return keepsFolder ? [] : filesAt(this.world, file.path);
  }

  private keep(path: string): void {
    if (this.kept.has(path)) return;
    const info = this.world.files.info(path);
    if ((info?.size ?? 0) > this.room) throw new Error("it is too large to save first");
    const file = this.store.saveFile(path);
    if (!file) throw new Error("it is no regular file, and cannot be saved first");
    this.room -= info?.size ?? 0;
    this.kept.set(path, { file, seen: seenAs(info) });
  }

  private keepWhatIsThere(changes: readonly Restoration[]): void {
    const sizeOf = ({ file }: Restoration): number => this.world.files.info(file.path)?.size ?? 0;
    const bySize = changes.map((change) => ({ ...change, size: sizeOf(change) })).sort((a, b) => a.size - b.size);
    for (const { file, seen } of bySize) {
      this.attempt(file.path, () => {
        if (seenAs(this.world.files.info(file.path)) !== seen) throw new Error("it was changed just now");
        if (this.isGoing(file)) for (const path of this.inTheWayOf(file)) this.keep(path);
      });
    }
  }

  /** The snapshot by which the undo is undone. */
  private record(about: { id: string; project: string }, files: readonly SavedFile[]): string {
    const { world, store } = this;
    const others = files.flatMap(({ path, type }): SavedFile[] => {
      const info = world.files.info(path);
      if (type === "staged" || this.blockerOf(path)) return [];
      if (info?.kind === "folder") return [{ path, type: "folder", mode: info.mode }];
      return info ? [] : [{ path, type: "absent" }];
    });
    const index = [...stagedByRepo(files)].flatMap(([repo, own]) => [...indexEntries(world, repo, own).values()]);
    const staged = store.saveStaged(
      index.map((entry) => ({ ...entry, mode: entry.gitMode, differs: true })),
      [],
    );
    const replaced = unique(files.flatMap((file) => (file.type === "staged" ? [] : this.inTheWayOf(file))));
    const saved = replaced.flatMap((path) => this.kept.get(path)?.file ?? []);
    return store.record({
      kind: "undo",
      project: about.project,
      command: `policy undo ${about.id}`,
      files: [...saved, ...others, ...staged],
      restored: files.filter(({ type }) => type === "file" || type === "tracked" || type === "link"),
    });
  }

  private assertKept(paths: readonly string[]): void {
    if (paths.some((path) => this.kept.get(path)?.seen !== seenAs(this.world.files.info(path))))
      throw new Error("it was changed just now");
  }

  private makeWayFor(file: SavedFile): void {
    const inTheWay = this.inTheWayOf(file);
    this.assertKept(inTheWay);
    const isReplacedAtOnce = inTheWay[0] === file.path && file.type !== "folder" && file.type !== "absent";
    if (!isReplacedAtOnce) for (const path of inTheWay) rmSync(path);
  }

  /** All the files of a group are ready before one is replaced, and a database's old logs go before it does. */
  private place(group: readonly SavedFile[], sources: ReadonlyMap<string, Source>): void {
    const temps = new Map<string, string>();
    try {
      for (const file of group) {
        const source = sources.get(file.path);
        if (file.type === "folder" || (source && this.blockerOf(file.path))) this.makeWayFor(file);
        if (file.type === "folder") makeFolder(file.path);
        if (!source || "failure" in source) continue;
        makeFolder(dirname(file.path));
        temps.set(file.path, besidePlace(file.path));
        prepare(file.path, source, temps.get(file.path) ?? "");
      }
      for (const file of group) this.assertKept(this.inTheWayOf(file));
      for (const file of group) if (file.path !== databaseOf(file.path)) this.remove(file.path);
      for (const file of group.toSorted((a, b) => a.path.length - b.path.length)) {
        const temp = temps.get(file.path);
        if (file.type === "absent") this.remove(file.path);
        if (!temp) continue;
        this.makeWayFor(file);
        if (this.world.files.info(file.path)?.kind === "folder") rmSync(file.path, { recursive: true });
        renameSync(temp, file.path);
      }
    } finally {
      for (const temp of temps.values()) rmSync(temp, { force: true });
    }
  }

  /** A folder that still holds something stays. */
  private remove(path: string): void {
    if (this.blockerOf(path)) return;
    if (this.world.files.info(path)?.kind === "folder") bestEffort(() => rmdirSync(path));
    else this.makeWayFor({ path, type: "absent" });
  }

  private stage(files: readonly SavedFile[]): void {
    for (const [repo, own] of stagedByRepo(files)) {
      const whole = withBlobs(this.world, repo, own);
      const fail = (entries: readonly SavedFile[], cause: string): void => {
        for (const { path } of entries) this.failed.set(`${path} (staged)`, cause);
      };
      fail(
        own.filter((file) => !whole.includes(file)),
        "its staged version is damaged or gone",
      );
      try {
        setIndex(this.world, repo, whole);
      } catch (error) {
        fail(whole, messageOf(error));
      }
    }
  }

  run(about: { id: string; project: string }, scratch: string | undefined): Outcome {
    const { world, plan } = this;
    const all = plan.changes.map(({ file }) => file);
    const sources = sourcesOf(world, all, scratch);
    for (const [path, source] of sources) if ("failure" in source) this.failed.set(databaseOf(path), source.failure);
    this.keepWhatIsThere(plan.changes.filter(({ does }) => does !== "stage"));

    let going = all.filter((file) => file.type === "staged" || this.isGoing(file));
    let saved: string | undefined;
    try {
      if (going.length > 0) saved = this.record(about, going);
    } catch (error) {
      // With no record, only what replaces nothing can be done.
      const replacing = going.filter((file) => file.type === "staged" || this.inTheWayOf(file).length > 0);
      for (const { path } of replacing)
        this.failed.set(databaseOf(path), `it could not be saved first: ${messageOf(error)}`);
      going = going.filter((file) => file.type !== "staged" && this.isGoing(file));
    }

    const groups = [
      ...groupBy(
        going.filter(({ type }) => type !== "staged"),
        ({ path }) => databaseOf(path),
      ),
    ];
    const onlyRemoves = ([, group]: [string, SavedFile[]]): boolean => group.every(({ type }) => type === "absent");
    const placing = groups.filter((group) => !onlyRemoves(group));
    for (const [path, group] of placing) this.attempt(path, () => this.place(group, sources));
    // A new file may be all that is left of one that could not be brought back.
    const isMissingAny = plan.changes.some(({ does, file }) => does === "create" && !this.isGoing(file));
    for (const [path, group] of groups.filter(onlyRemoves).sort(([a], [b]) => b.length - a.length)) {
      if (group.every((file) => !world.files.info(file.path))) continue;
      if (isMissingAny) this.failed.set(path, "new files stay while an old one is missing");
      else this.attempt(path, () => this.place(group, sources));
    }
    for (const file of going.toReversed())
      if (file.type === "folder" && this.isGoing(file)) this.attempt(file.path, () => chmodSync(file.path, file.mode));
    this.stage(going);
    if (saved) markRan(world, saved);
    return { saved, failed: [...this.failed].map(([path, cause]) => ({ path, cause })) };
  }
}

/** `about` is the snapshot or the turn that is undone. */
export function restore(world: World, about: { id: string; project: string }, plan: Plan): Outcome {
  const work = (store: StoreWriter): Outcome => {
    const scratch = bestEffort(() => makeScratchFolder(world));
    try {
      return new Restorer(store, plan).run(about, scratch);
    } finally {
      if (scratch) rmSync(scratch, { recursive: true, force: true });
    }
  };
  return withStore(world, work, { forUndo: true });
}
