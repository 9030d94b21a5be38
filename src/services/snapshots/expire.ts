import { rmSync } from "node:fs";
import { asRecord, tryJson } from "../../system/data.js";
import { join } from "../../system/paths.js";
import { DAY_MS } from "../../system/store.js";
import type { World } from "../world.js";
import { KEPT_DAYS, markPath, objectPath, readSnapshot, snapshotFolder, snapshotIds, snapshotPath } from "./store.js";

const KEPT_BYTES = 2 ** 30;
/** An object this young may belong to a snapshot that is still being taken. */
const GRACE_MS = 600_000;

/** Removes snapshots that are too old or past the total size, then the contents that none uses. */
export function expireSnapshots(world: World, { maxBytes = KEPT_BYTES } = {}): void {
  const used = new Set<string>();
  let bytes = 0;
  for (const [index, id] of snapshotIds(world).entries()) {
    const snapshot = readSnapshot(world, id);
    // One in a format that we do not know may use any object.
    if (!snapshot && Number(asRecord(tryJson(world.files.read(snapshotPath(world, id), 256 << 20))).version) > 2)
      return;
    const fresh = new Map(
      snapshot?.files.flatMap((file) =>
        "object" in file && file.object && !used.has(file.object) ? [[file.object, file.size ?? 0] as const] : [],
      ),
    );
    for (const size of fresh.values()) bytes += size;
    const isKept =
      snapshot && Date.parse(snapshot.time) > world.now() - KEPT_DAYS * DAY_MS && (index === 0 || bytes <= maxBytes);
    if (isKept) for (const object of [...fresh.keys(), snapshot.list ?? ""]) used.add(object);
    else for (const path of [snapshotPath(world, id), markPath(world, id)]) rmSync(path, { force: true });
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
