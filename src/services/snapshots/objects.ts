/** Contents on disk: `snapshots/objects/<sha256>` holds each once. Nothing is taken from there unchecked. */

import { chmodSync, constants, copyFileSync, renameSync, rmSync } from "node:fs";
import { tryJson } from "../../system/data.js";
import { hashFile, readBytes } from "../../system/files.js";
import { lazy } from "../../system/lazy.js";
import { join } from "../../system/paths.js";
import { bestEffort, flush, makePrivateFolder, tempName, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";

/** A larger file is never held in memory. */
const LARGEST_IN_MEMORY = 4 << 20;
const LARGEST_READ = 256 << 20;

export interface StoredObject {
  object: string;
  size: number;
}

export const snapshotFolder = (world: World): string => join(world.dataDir, "snapshots");
export const objectPath = (world: World, hash: string): string => `${snapshotFolder(world)}/objects/${hash}`;

const hashOf = (bytes: Uint8Array): string => lazy.crypto().createHash("sha256").update(bytes).digest("hex");

/** Undefined if it is missing or damaged. */
export function readObject(world: World, object: string): Uint8Array | undefined {
  const bytes = bestEffort(() => readBytes(objectPath(world, object), LARGEST_READ));
  return bytes && hashOf(bytes) === object ? bytes : undefined;
}

/** An object that holds JSON. */
export function readJsonObject(world: World, object: string): unknown {
  const bytes = readObject(world, object);
  return bytes && tryJson(new TextDecoder().decode(bytes));
}

export const isObjectWhole = (world: World, object: string): boolean =>
  world.files.info(objectPath(world, object)) !== undefined &&
  bestEffort(() => hashFile(objectPath(world, object))) === object;

/** Takes no room where the file system can share blocks, and never holds the file in memory. */
export const cloneFile = (from: string, to: string): void => copyFileSync(from, to, constants.COPYFILE_FICLONE);

/** Adds contents to the store, and mends a damaged copy of one that it meets again. */
export class ObjectWriter {
  addedBytes = 0;

  /** `durable`: the original is about to go, so a power cut must not lose the copy. */
  constructor(
    private readonly world: World,
    private readonly durable: boolean,
  ) {}

  addBytes(bytes: Uint8Array): StoredObject {
    const object = hashOf(bytes);
    const path = objectPath(this.world, object);
    const isThere = this.world.files.info(path)?.size === bytes.length;
    if (!isThere || !bestEffort(() => readBytes(path, bytes.length).equals(bytes))) {
      writeAtomic(path, bytes, { durable: this.durable });
      this.addedBytes += bytes.length;
    }
    return { object, size: bytes.length };
  }

  addFile(path: string, size: number): StoredObject {
    return size <= LARGEST_IN_MEMORY ? this.addBytes(readBytes(path, LARGEST_READ)) : this.addLargeFile(path);
  }

  /** It is the copy that is hashed, since the original may change meanwhile. */
  private addLargeFile(path: string): StoredObject {
    const { world } = this;
    const temp = tempName(join(snapshotFolder(world), "object"));
    makePrivateFolder(objectPath(world, ""));
    try {
      cloneFile(path, temp);
      chmodSync(temp, 0o600);
      const stored = { object: hashFile(temp), size: world.files.info(temp)?.size ?? 0 };
      if (isObjectWhole(world, stored.object)) return stored;
      if (this.durable) flush(temp);
      renameSync(temp, objectPath(world, stored.object));
      this.addedBytes += stored.size;
      return stored;
    } finally {
      rmSync(temp, { force: true });
    }
  }
}

export function makeScratchFolder(world: World): string {
  const folder = tempName(join(snapshotFolder(world), "checkout"));
  makePrivateFolder(folder);
  return folder;
}

export function withScratchFolder<T>(world: World, work: (folder: string) => T): T {
  const folder = makeScratchFolder(world);
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
