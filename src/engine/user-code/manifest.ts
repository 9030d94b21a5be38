/** What was learnt about a file of users' code, kept for as long as neither it nor its imports change. */
import type { World } from "../../services/world.js";
import { readCached, stampOf, writeCached } from "../../system/cache.js";
import type { Described } from "./protocol.js";

export interface Manifest {
  policies: Described[];
  /** A stamp for each source file. */
  stamps: Record<string, string>;
}

export function readManifest(world: World, file: string): Manifest | undefined {
  const manifest = readCached<Manifest>(world, `policies ${file}`);
  const isCurrent = ([path, stamp]: [string, string]): boolean => stampOf(world.files, path) === stamp;
  return manifest && Object.entries(manifest.stamps).every(isCurrent) ? manifest : undefined;
}

export const writeManifest = (world: World, file: string, manifest: Manifest): void =>
  writeCached(world, `policies ${file}`, manifest);
