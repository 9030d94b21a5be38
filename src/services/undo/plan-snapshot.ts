/** The plan for a snapshot that lists its files: a call's, a version or an undo's. */

import { readlinkSync } from "node:fs";
import { groupBy } from "../../system/data.js";
import type { FileInfo } from "../../system/file-view.js";
import { hashFile } from "../../system/files.js";
import { bestEffort } from "../../system/store.js";
import { databaseOf } from "../snapshots/databases.js";
import { ranAt, type SavedFile, type Snapshot } from "../snapshots/store.js";
import { infoFinder } from "../snapshots/survey.js";
import { fileIsBlob, linkIsBlob } from "../turns/versions.js";
import type { World } from "../world.js";
import { emptyPlan, type Plan, type Restoration, restorationOf, selector, staleLogsOf } from "./plan.js";
import { unlikeIndex } from "./staging.js";

function isOnDisk(file: SavedFile, info: FileInfo | undefined): boolean {
  const { path } = file;
  if (!info || file.type === "absent") return !info && file.type === "absent";
  if (file.type === "folder") return info.kind === "folder" && info.mode === file.mode;
  if (info.kind === "link") {
    const target = readlinkSync(path);
    return file.type === "link" ? target === file.target : file.type === "tracked" && linkIsBlob(target, file.blob);
  }
  if (info.kind !== "file" || !("mode" in file) || info.mode !== file.mode) return false;
  if (file.type === "tracked") return fileIsBlob(path, info.size, file.blob);
  return info.size === file.size && bestEffort(() => hashFile(path)) === file.object;
}

/** A database's parts go back together or not at all. */
function differingParts(world: World, parts: SavedFile[], isChanged: (file: SavedFile) => boolean): SavedFile[] {
  const changed = parts.filter(isChanged);
  return changed.length > 0 ? [...changed, ...staleLogsOf(world, parts)] : [];
}

/** What restoring would change, at or below the given paths if there are any. */
export function planSnapshot(world: World, snapshot: Snapshot, paths: readonly string[] = []): Plan {
  const isWanted = selector(paths);
  const infoAt = infoFinder(world);
  const wanted = snapshot.files.filter(({ path }) => isWanted(path));
  const groups = groupBy(
    wanted.filter(({ type }) => type !== "staged"),
    ({ path }) => databaseOf(path),
  );
  // A version may hold a log without the database that it belongs to.
  const isWhole = (database: string, parts: SavedFile[]): boolean =>
    snapshot.kind !== "version" || parts.some(({ path }) => path === database);
  const onDisk = [...groups].flatMap(([database, parts]) =>
    isWhole(database, parts) ? differingParts(world, parts, (file) => !isOnDisk(file, infoAt(file.path))) : [],
  );
  const ended = ranAt(world, snapshot.id) ?? Date.parse(snapshot.time);
  const changes = [...onDisk, ...unlikeIndex(world, wanted)].map((file): Restoration => {
    const info = file.type === "staged" ? undefined : world.files.info(file.path);
    const isEdited = info && info.kind !== "folder" && info.modifiedMs > ended;
    return { ...restorationOf(world, file), ...(isEdited && { editedSince: true }) };
  });
  return { ...emptyPlan([snapshot.project]), changes };
}
