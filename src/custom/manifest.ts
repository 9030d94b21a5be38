/** What was learnt about a file of users' code, kept for as long as neither it nor its imports change. */
import { asRecord, tryJson } from "../system/data.js";
import { readIfPresent } from "../system/files.js";
import { BUILD_ID } from "../system/package.js";
import { bestEffort, writeAtomic } from "../system/store.js";
import { fingerprint } from "../system/text.js";
import type { World } from "../world/world.js";
import type { Described } from "./protocol.js";

export interface Manifest {
  policies: Described[];
  /** Each source file's size and time. */
  stamps: Record<string, string>;
  /** The compiled sources, if the file loads in the sandbox. */
  code?: Record<string, string>;
}

export function stampOf({ files }: World, path: string): string {
  const info = files.info(path);
  return `${info?.size} ${info?.modifiedMs}`;
}

const cachePath = (world: World, file: string): string =>
  `${world.dataDir}/cache/policies-${fingerprint(BUILD_ID + file)}.json`;

export function readManifest(world: World, file: string): Manifest | undefined {
  const { check, content } = asRecord(tryJson(readIfPresent(world.files, cachePath(world, file), 16 << 20)));
  if (typeof content !== "string" || check !== fingerprint(content)) return undefined;
  const manifest = JSON.parse(content) as Manifest;
  return file in manifest.stamps &&
    Object.entries(manifest.stamps).every(([path, stamp]) => stampOf(world, path) === stamp)
    ? manifest
    : undefined;
}

export function writeManifest(world: World, file: string, manifest: Manifest): void {
  const content = JSON.stringify(manifest);
  if (!world.dryRun)
    bestEffort(() =>
      writeAtomic(cachePath(world, file), JSON.stringify({ version: 1, check: fingerprint(content), content })),
    );
}
