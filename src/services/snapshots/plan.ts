/** What restoring a snapshot would change, and which snapshot a user means. */

import { readlinkSync } from "node:fs";
import { readBytes } from "../../system/files.js";
import { dirname, isWithin } from "../../system/paths.js";
import type { World } from "../world.js";
import {
  LARGEST_FILE,
  ranAt,
  readSnapshot,
  type SavedFile,
  savedWork,
  type Snapshot,
  snapshotIds,
  snapshotsOf,
} from "./store.js";
import { hashOf } from "./take.js";
import { filesOfTurn } from "./turn.js";

export interface Restoration {
  file: SavedFile;
  does: "create" | "overwrite" | "remove" | "stage";
  /** The file was changed after the call or turn had ended, and that change would be taken back too. */
  editedSince?: true;
}

function isUnchanged(
  file: SavedFile,
  world: World,
  blobInIndex: (repo: string, path: string) => string | undefined,
): boolean {
  const { files } = world;
  if (file.type === "staged")
    return world.git(file.repo)?.root !== file.repo || blobInIndex(file.repo, file.path) === file.blob;
  const info = files.real(dirname(file.path)) === dirname(file.path) ? files.info(file.path) : undefined;
  if (!info || file.type === "absent") return !info && file.type === "absent";
  if (file.type === "link") return info.kind === "link" && readlinkSync(file.path) === file.target;
  if (file.type === "tracked") return !file.stale;
  if (file.type === "folder") return info.kind === "folder" && info.mode === file.mode;
  return (
    info.kind === "file" &&
    info.size === file.size &&
    info.mode === file.mode &&
    hashOf(readBytes(file.path, LARGEST_FILE)) === file.object
  );
}

const isNamed = (paths: readonly string[], path: string): boolean =>
  paths.length === 0 || paths.some((folder) => isWithin(path, folder));

/** What restoring would change, at or below the given paths if there are any. */
export function planRestore(
  world: World,
  snapshot: Snapshot,
  paths: readonly string[] = [],
  { clean = false } = {},
): Restoration[] {
  const indexes = new Map<string, Map<string, string>>();
  const blobInIndex = (repo: string, path: string): string | undefined => {
    if (!indexes.has(repo))
      indexes.set(
        repo,
        new Map(
          world
            .git(repo)
            ?.tracked([repo])
            .map((file) => [file.path, file.blob]),
        ),
      );
    return indexes.get(repo)?.get(path);
  };
  const ended = ranAt(world, snapshot.id) ?? Date.parse(snapshot.time);
  return (snapshot.kind === "turn" ? filesOfTurn(world, snapshot, paths, clean) : snapshot.files)
    .filter((file) => isNamed(paths, file.path) && !isUnchanged(file, world, blobInIndex))
    .map((file): Restoration => {
      const info = world.files.info(file.path);
      if (file.type === "staged") return { file, does: "stage" };
      const does = file.type === "absent" ? "remove" : info ? "overwrite" : "create";
      return { file, does, ...(info && info.kind !== "folder" && info.modifiedMs > ended && { editedSince: true }) };
    });
}

/**
 * The latest snapshot of a call that really ran. One with no mark was declined, unless its work is all gone, or its
 * conversation leaves no marks and its files have changed.
 */
export function latestCall(world: World, project: string): Snapshot | undefined {
  const all = [...snapshotsOf(world, project, ["call", "undo"])];
  const marking = new Set(all.flatMap(({ id, session }) => (ranAt(world, id) ? [session] : [])));
  return all.find((snapshot) => {
    const work = savedWork(snapshot);
    if (snapshot.kind === "undo") return work.length > 0;
    if (ranAt(world, snapshot.id) || (work.length > 0 && work.every(({ path }) => !world.files.info(path))))
      return true;
    return !marking.has(snapshot.session) && planRestore(world, snapshot).length > 0;
  });
}

/** The snapshots of any project that hold something at or below a path, newest first. */
export function* snapshotsHolding(world: World, path: string): Generator<Snapshot> {
  for (const id of snapshotIds(world)) {
    const snapshot = readSnapshot(
      world,
      id,
      ({ kind, project }) => kind !== "turn" || isWithin(path, project) || isWithin(project, path),
    );
    if (
      snapshot &&
      (snapshot.tree?.head || snapshot.files.some((file) => file.type !== "absent" && isWithin(file.path, path)))
    )
      yield snapshot;
  }
}

/** The newest saved version of a path that differs from what is on disk. */
export function newestDiffering(world: World, path: string): { snapshot: Snapshot; plan: Restoration[] } | undefined {
  const tried = new Set<string>();
  for (const snapshot of snapshotsHolding(world, path)) {
    if (snapshot.list && tried.has(snapshot.list)) continue;
    tried.add(snapshot.list ?? "");
    const plan = planRestore(world, snapshot, [path]).filter(({ does }) => does !== "remove");
    if (plan.length > 0) return { snapshot, plan };
  }
  return undefined;
}
