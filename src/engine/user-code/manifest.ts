/** What was learnt about a file of users' code, kept for as long as neither it nor its imports change. */
import type { World } from "../../services/world.js";
import { readCached, stampOf, writeCached } from "../../system/cache.js";
import type { Described } from "./protocol.js";

export interface Manifest<Item = Described> {
  policies: Item[];
  /** A stamp for each source file. */
  stamps: Record<string, string>;
}

export function readManifest<Item = Described>(world: World, file: string, kind: string): Manifest<Item> | undefined {
  const manifest = readCached<Manifest<Item>>(world, `${kind} ${file}`);
  const isCurrent = ([path, stamp]: [string, string]): boolean => stampOf(world.files, path) === stamp;
  return manifest && Object.entries(manifest.stamps).every(isCurrent) ? manifest : undefined;
}

export const writeManifest = (world: World, file: string, kind: string, manifest: Manifest<unknown>): void =>
  writeCached(world, `${kind} ${file}`, manifest);
