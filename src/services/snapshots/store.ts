/**
 * Snapshots on disk: `snapshots/objects/<sha256>` holds each content once, and `snapshots/<id>.json` lists one snapshot's
 * files. The list is written last and atomically, so a snapshot is either whole or not there.
 */
import { rmSync } from "node:fs";
import { asRecord, tryJson } from "../../system/data.js";
import { isWithin, join } from "../../system/paths.js";
import { DAY_MS } from "../../system/store.js";
import type { World } from "../world.js";

export type SavedFile = { path: string } & (
  | { type: "file"; mode: number; size: number; object: string }
  | { type: "link"; target: string }
  | { type: "folder"; mode: number }
  /** Unchanged from git's index: the repository holds its content. */
  | { type: "tracked"; mode: number; repo: string; gitMode: string; blob: string }
);

export interface Snapshot {
  version: 1;
  id: string;
  time: string;
  project: string;
  command: string;
  files: SavedFile[];
}

export const KEPT_DAYS = 14;
const KEPT_BYTES = 2 ** 30;
/** An object this young may belong to a snapshot that is still being taken. */
const GRACE_MS = 600_000;

export const snapshotFolder = (world: World): string => join(world.dataDir, "snapshots");
export const objectPath = (world: World, hash: string): string => `${snapshotFolder(world)}/objects/${hash}`;
export const snapshotPath = (world: World, id: string): string => `${snapshotFolder(world)}/${id}.json`;

/** Newest first: an id starts with its time. */
const allIds = (world: World): string[] =>
  world.files
    .list(snapshotFolder(world))
    .flatMap((name) => /^(\w+)\.json$/.exec(name)?.[1] ?? [])
    .reverse();

export function readSnapshot(world: World, id: string): Snapshot | undefined {
  const stored = asRecord(tryJson(/^\w+$/.test(id) ? world.files.read(snapshotPath(world, id), 256 << 20) : undefined));
  return stored.version === 1 && Array.isArray(stored.files) ? (stored as unknown as Snapshot) : undefined;
}

/** The snapshots that were taken in a project or hold files of it, newest first. */
export function* snapshotsOf(world: World, project: string): Generator<Snapshot> {
  for (const id of allIds(world)) {
    const snapshot = readSnapshot(world, id);
    const inProject = (path: string): boolean =>
      isWithin(path, project) && (world.git(path)?.root ?? project) === (world.git(project)?.root ?? project);
    if (snapshot && (snapshot.project === project || (snapshot.files[0] && inProject(snapshot.files[0].path))))
      yield snapshot;
  }
}

/** The files whose content only the snapshot has. */
export const savedWork = ({ files }: Snapshot): SavedFile[] =>
  files.filter(({ type }) => type === "file" || type === "link");

/** Removes snapshots that are too old or past the total size, then the contents that none uses. */
export function expireSnapshots(world: World, { maxBytes = KEPT_BYTES } = {}): void {
  const used = new Set<string>();
  let bytes = 0;
  for (const [index, id] of allIds(world).entries()) {
    const snapshot = readSnapshot(world, id);
    // One in a format that we do not know may use any object.
    if (!snapshot && asRecord(tryJson(world.files.read(snapshotPath(world, id), 256 << 20))).version !== undefined)
      return;
    const fresh =
      snapshot?.files.flatMap((file) => (file.type === "file" && !used.has(file.object) ? [file] : [])) ?? [];
    bytes += fresh.reduce((sum, { size }) => sum + size, 0);
    const isKept =
      snapshot && Date.parse(snapshot.time) > world.now() - KEPT_DAYS * DAY_MS && (index === 0 || bytes <= maxBytes);
    if (isKept) for (const { object } of fresh) used.add(object);
    else rmSync(snapshotPath(world, id), { force: true });
  }
  const isStale = (path: string): boolean => (world.files.info(path)?.modifiedMs ?? Infinity) < world.now() - GRACE_MS;
  const objects = world.files
    .list(objectPath(world, ""))
    .filter((name) => !used.has(name))
    .map((name) => objectPath(world, name));
  const leftovers = world.files
    .list(snapshotFolder(world))
    .filter((name) => name.endsWith(".tmp"))
    .map((name) => join(snapshotFolder(world), name));
  for (const path of [...objects, ...leftovers].filter(isStale)) rmSync(path, { force: true, recursive: true });
}
