/**
 * Snapshots on disk: `snapshots/objects/<sha256>` holds each content once, and `snapshots/<id>.json` lists one snapshot's
 * files. The list is written last and atomically, so a snapshot is either whole or not there. A turn's list is an object
 * itself, so an unchanged tree adds none. `<id>.ran` marks the end of the call or turn.
 */

import { asRecord, type Json, tryJson } from "../../system/data.js";
import { isWithin, join } from "../../system/paths.js";
import { bestEffort, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";

export type SavedFile = { path: string } & (
  | { type: "file"; mode: number; size: number; object: string }
  | { type: "link"; target: string }
  | { type: "folder"; mode: number }
  /** The repository holds its content. `stale`: the file on disk is known to differ. */
  | { type: "tracked"; mode: number; repo: string; gitMode: string; blob: string; stale?: boolean }
  /** An entry of git's index. The object stands in once git has pruned the blob. */
  | { type: "staged"; repo: string; gitMode: string; blob: string; size?: number; object?: string }
  /** There was no such file. */
  | { type: "absent" }
);

/** What a turn's checkpoint knows besides its files. */
export interface Tree {
  /** The commit that has every file which is not listed. */
  head?: string;
  /** The modes of those files where they are not git's own. Only small trees have this, and list their folders. */
  modes?: Record<string, number>;
  /** Files and folders that were there and are not saved. */
  skipped: string[];
  /** Every file was looked at, so one that is not listed was made later. */
  complete: boolean;
}

export interface Snapshot {
  version: 1 | 2;
  id: string;
  time: string;
  project: string;
  /** The call or the prompt that followed. */
  command: string;
  /** `version`: one file, around an edit. Format 1 has no kinds, and counts as `call`. */
  kind: "call" | "turn" | "version" | "undo";
  session?: string;
  files: SavedFile[];
  tree?: Tree;
  /** The object that holds `files` and `tree`. */
  list?: string;
}

export const KEPT_DAYS = 14;
export const LARGEST_FILE = 2 ** 31 - 1;

export const snapshotFolder = (world: World): string => join(world.dataDir, "snapshots");
export const objectPath = (world: World, hash: string): string => `${snapshotFolder(world)}/objects/${hash}`;
export const snapshotPath = (world: World, id: string): string => `${snapshotFolder(world)}/${id}.json`;
export const markPath = (world: World, id: string): string => `${snapshotFolder(world)}/${id}.ran`;

/** Notes that the call, or the turn, which the snapshot was taken for has run. */
export const markRan = (world: World, id: string): void => void bestEffort(() => writeAtomic(markPath(world, id), ""));
export const ranAt = (world: World, id: string): number | undefined =>
  world.files.info(markPath(world, id))?.modifiedMs;

/** Newest first: an id starts with its time. */
export const snapshotIds = (world: World): string[] =>
  world.files
    .list(snapshotFolder(world))
    .flatMap((name) => /^(\w+)\.json$/.exec(name)?.[1] ?? [])
    .reverse();

const readJson = (world: World, path: string): Json => asRecord(tryJson(world.files.read(path, 256 << 20)));

/** `isWanted` spares reading the list of a turn that is of no interest. */
export function readSnapshot(
  world: World,
  id: string,
  isWanted: (header: Omit<Snapshot, "files">) => boolean = () => true,
): Snapshot | undefined {
  const stored = /^\w+$/.test(id) ? readJson(world, snapshotPath(world, id)) : {};
  if (stored.version !== 1 && stored.version !== 2) return undefined;
  const header = { kind: String(stored.command).startsWith("policy undo ") ? "undo" : "call", ...stored } as Snapshot;
  if (!isWanted(header)) return undefined;
  const snapshot = { ...header, ...(header.list && readJson(world, objectPath(world, header.list))) };
  return Array.isArray(snapshot.files) ? snapshot : undefined;
}

/** The snapshots that were taken in a project or hold files of it, newest first. */
export function* snapshotsOf(world: World, project: string, kinds?: readonly Snapshot["kind"][]): Generator<Snapshot> {
  const inProject = (path: string): boolean =>
    isWithin(path, project) && (world.git(path)?.root ?? project) === (world.git(project)?.root ?? project);
  for (const id of snapshotIds(world)) {
    const snapshot = readSnapshot(
      world,
      id,
      ({ kind, project: own }) => (kinds?.includes(kind) ?? true) && (kind !== "turn" || own === project),
    );
    if (snapshot && (snapshot.project === project || (snapshot.files[0] && inProject(snapshot.files[0].path))))
      yield snapshot;
  }
}

/** The files whose content only the snapshot has. */
export const savedWork = ({ files }: Snapshot): SavedFile[] =>
  files.filter(({ type }) => type === "file" || type === "link");
