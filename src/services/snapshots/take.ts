import { readlinkSync, utimesSync } from "node:fs";
import { readBytes } from "../../system/files.js";
import { lazy } from "../../system/lazy.js";
import { join } from "../../system/paths.js";
import { bestEffort, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";
import type { Stake } from "./stake.js";
import { expireSnapshots, objectPath, type SavedFile, type Snapshot, snapshotFolder, snapshotPath } from "./store.js";

const EXPIRY_INTERVAL_MS = 600_000;

export const hashOf = (bytes: Uint8Array): string => lazy.crypto().createHash("sha256").update(bytes).digest("hex");

function save(world: World, path: string): SavedFile[] {
  const info = world.files.info(path);
  if (info?.kind === "link") return [{ path, type: "link", target: readlinkSync(path) }];
  if (info?.kind !== "file") return [];
  const bytes = readBytes(path, 2 ** 31 - 1);
  const object = hashOf(bytes);
  const stored = objectPath(world, object);
  // A fresh time keeps a content that is used again from expiring meanwhile.
  if (world.files.info(stored)?.size === bytes.length) utimesSync(stored, new Date(), new Date());
  else writeAtomic(stored, bytes);
  return [{ path, type: "file", mode: info.mode, size: bytes.length, object }];
}

/** Saves the files and returns the snapshot's id. It only reads the project. Throws if anything cannot be saved. */
export function takeSnapshot(
  world: World,
  { project, command, unsaved, tracked, folders }: Stake & Pick<Snapshot, "project" | "command">,
): string {
  const modeOf = (path: string): number | undefined => world.files.info(path)?.mode;
  const files: SavedFile[] = [
    ...unsaved.flatMap((path) => save(world, path)),
    ...tracked.flatMap(({ path, repo, mode: gitMode, blob }): SavedFile[] => {
      const mode = modeOf(path);
      return mode === undefined ? [] : [{ path, type: "tracked", mode, repo, gitMode, blob }];
    }),
    ...folders.map((path): SavedFile => ({ path, type: "folder", mode: modeOf(path) ?? 0o755 })),
  ];
  const now = world.now();
  const id = now.toString(36).padStart(9, "0") + lazy.crypto().randomBytes(2).toString("hex");
  const snapshot: Snapshot = { version: 1, id, time: new Date(now).toISOString(), project, command, files };
  writeAtomic(snapshotPath(world, id), JSON.stringify(snapshot));

  const marker = join(snapshotFolder(world), "expired");
  if (now - (world.files.info(marker)?.modifiedMs ?? 0) > EXPIRY_INTERVAL_MS) {
    bestEffort(() => {
      writeAtomic(marker, "");
      expireSnapshots(world);
    });
  }
  return id;
}
