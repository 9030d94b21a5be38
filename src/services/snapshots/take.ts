import { readlinkSync, rmSync, utimesSync } from "node:fs";
import { unique } from "../../system/data.js";
import { readBytes } from "../../system/files.js";
import { runGit, type TrackedFile } from "../../system/git.js";
import { lazy } from "../../system/lazy.js";
import { join, relativeTo } from "../../system/paths.js";
import { bestEffort, makePrivateFolder, tempName, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";
import { expireSnapshots } from "./expire.js";
import type { Stake } from "./stake.js";
import { LARGEST_FILE, objectPath, type SavedFile, type Snapshot, snapshotFolder, snapshotPath } from "./store.js";

const EXPIRY_INTERVAL_MS = 3_600_000;

export const hashOf = (bytes: Uint8Array): string => lazy.crypto().createHash("sha256").update(bytes).digest("hex");

/** Whether the store has a content. A fresh time keeps one that is used again from expiring meanwhile. */
export function keepObject(world: World, object: string, size: number): boolean {
  const path = objectPath(world, object);
  const info = world.files.info(path);
  if (info?.size !== size) return false;
  if (world.now() - info.modifiedMs > 60_000) utimesSync(path, new Date(), new Date());
  return true;
}

function storeObject(world: World, bytes: Buffer): string {
  const object = hashOf(bytes);
  if (!keepObject(world, object, bytes.length)) writeAtomic(objectPath(world, object), bytes);
  return object;
}

/** Nothing, if it is no longer a file or a link. */
export function saveFile(world: World, path: string): SavedFile[] {
  const info = world.files.info(path);
  if (info?.kind === "link") return [{ path, type: "link", target: readlinkSync(path) }];
  if (info?.kind !== "file") return [];
  const bytes = readBytes(path, LARGEST_FILE);
  return [{ path, type: "file", mode: info.mode, size: bytes.length, object: storeObject(world, bytes) }];
}

export function withScratchFolder<T>(world: World, work: (folder: string) => T): T {
  const folder = tempName(join(snapshotFolder(world), "checkout"));
  makePrivateFolder(folder);
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** `differs`: the file on disk is not this version, so its content is saved too. */
export type StagedFile = Pick<TrackedFile, "path" | "mode" | "blob"> & { repo: string; differs: boolean };

export function saveStaged(world: World, entries: readonly StagedFile[], saved: readonly SavedFile[]): SavedFile[] {
  const contents = new Map(saved.map((file) => [file.path, file]));
  const differing = entries.filter(({ differs }) => differs);
  for (const repo of unique(differing.map((entry) => entry.repo))) {
    const names = differing.flatMap(({ path, repo: own }) => (own === repo ? relativeTo(repo, path) : []));
    withScratchFolder(world, (folder) => {
      runGit(world, repo, ["checkout-index", `--prefix=${folder}/`, "-z", "--stdin"], { input: names.join("\0") });
      for (const name of names)
        contents.set(join(repo, name), saveFile(world, join(folder, name))[0] ?? { path: name, type: "absent" });
    });
  }
  return entries.map(({ path, repo, mode: gitMode, blob }) => {
    const content = contents.get(path);
    return {
      path,
      type: "staged",
      repo,
      gitMode,
      blob,
      ...(content?.type === "file" && { size: content.size, object: content.object }),
    };
  });
}

/** Lists files whose contents are in the store already. Returns the snapshot's id. */
export function recordSnapshot(
  world: World,
  { files, tree, ...header }: Omit<Snapshot, "version" | "id" | "time" | "list">,
): string {
  const now = world.now();
  const id = now.toString(36).padStart(9, "0") + lazy.crypto().randomBytes(2).toString("hex");
  const body = tree ? { list: storeObject(world, Buffer.from(JSON.stringify({ files, tree }))) } : { files };
  writeAtomic(
    snapshotPath(world, id),
    JSON.stringify({ version: 2, id, time: new Date(now).toISOString(), ...header, ...body }),
  );
  const marker = join(snapshotFolder(world), "expired");
  if (now - (world.files.info(marker)?.modifiedMs ?? 0) > EXPIRY_INTERVAL_MS) {
    bestEffort(() => {
      writeAtomic(marker, "");
      expireSnapshots(world);
    });
  }
  return id;
}

/** Saves the files and returns the snapshot's id. It only reads the project. Throws if anything cannot be saved. */
export function takeSnapshot(
  world: World,
  {
    project,
    command,
    session,
    unsaved,
    tracked,
    folders,
    staged = [],
  }: Stake & Pick<Snapshot, "project" | "command" | "session">,
): string {
  const modeOf = (path: string): number | undefined => world.files.info(path)?.mode;
  const saved = unsaved.flatMap((path) => saveFile(world, path));
  const files: SavedFile[] = [
    ...saved,
    ...tracked.flatMap(({ path, repo, mode: gitMode, blob }): SavedFile[] => {
      const mode = modeOf(path);
      return mode === undefined ? [] : [{ path, type: "tracked", mode, repo, gitMode, blob }];
    }),
    ...folders.map((path): SavedFile => ({ path, type: "folder", mode: modeOf(path) ?? 0o755 })),
    ...saveStaged(world, staged, saved),
  ];
  return recordSnapshot(world, { kind: "call", project, command, session, files });
}
