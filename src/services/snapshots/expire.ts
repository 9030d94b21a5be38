/** Keeps the store to its age and size. */

import { rmSync } from "node:fs";
import { basename, join } from "../../system/paths.js";
import { appendLine, DAY_MS, removeOlderThan, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";
import { claim, claimAlone, claimsFolder, isClaimed, waitUntilFree } from "./claims.js";
import { readCommits } from "./commits.js";
import { chooseEvictions, type Holding } from "./evict.js";
import { objectPath, snapshotFolder } from "./objects.js";
import {
  FORMAT,
  type Header,
  KEPT_DAYS,
  markPath,
  readHeader,
  readStored,
  snapshotIds,
  snapshotPath,
  timeOfId,
  withFiles,
} from "./store.js";

const KEPT_BYTES = 2 ** 30;
/** Room is made for a while, so that a full store is not swept at each call. */
const SHARE_AFTER_SWEEP = 0.9;
const INTERVAL_MS = 3_600_000;
const LONGEST_SWEEP_MS = 5000;
/** An unlisted object this young may belong to a process whose claim we cannot see, as in another container. */
const GRACE_MS = 600_000;
const BLOCK_BYTES = 4096;

/** Its first line is the time of the last sweep, and the others add up to the store's size. */
const tallyPath = (world: World): string => join(snapshotFolder(world), "size");

/** Each project has a folder here, for the journals of its turns. */
export const turnsFolder = (world: World): string => join(snapshotFolder(world), "turns");

/** Returns the function that lets things expire again. */
export function keepFromExpiring(world: World): () => void {
  const release = claim(world, "use");
  waitUntilFree(world, "sweep", world.now() + LONGEST_SWEEP_MS);
  return release;
}

export function noteGrowth(world: World, bytes: number): void {
  if (bytes > 0) appendLine(tallyPath(world), String(bytes));
}

export function expireIfDue(world: World): void {
  const [swept = 0, ...sizes] = (world.files.read(tallyPath(world)) ?? "").split("\n").map(Number);
  const isFine = Math.abs(world.now() - swept) < INTERVAL_MS && sizes.reduce((a, b) => a + b, 0) <= KEPT_BYTES;
  if (!isFine) expireSnapshots(world);
}

/** Returns a function that gives the objects which a snapshot uses, with the room that they take. */
function holdingFinder(world: World): (header: Header) => Holding {
  const byList = new Map<string, Holding["objects"]>();
  const sizeOf = (object: string): [string, number] => [object, world.files.info(objectPath(world, object))?.size ?? 0];
  function objectsOf(header: Header): Holding["objects"] {
    const packs = (header.commits && readCommits(world, header.commits)?.packs) || [];
    const contents = (withFiles(world, header)?.files ?? []).flatMap((file): [string, number][] =>
      "object" in file && file.object ? [[file.object, file.size ?? 0]] : [],
    );
    const lists = [header.list, header.commits, ...packs.map(({ object }) => object)].flatMap((object) => object ?? []);
    const all = [...contents, ...lists.map(sizeOf)];
    return new Map(all.map(([object, size]) => [object, Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES]));
  }
  return (header) => {
    const key = header.list ? `${header.list} ${header.commits}` : header.id;
    const objects = byList.get(key) ?? objectsOf(header);
    byList.set(key, objects);
    return { header, objects };
  };
}

function removeLeftovers(world: World, oldest: number): void {
  const { files } = world;
  for (const name of files.list(snapshotFolder(world))) {
    const path = join(snapshotFolder(world), name);
    const isStale = name.endsWith(".tmp") && (files.info(path)?.modifiedMs ?? 0) < world.now() - GRACE_MS;
    if (isStale || (name.endsWith(".ran") && timeOfId(name) < oldest)) rmSync(path, { force: true, recursive: true });
  }
  removeOlderThan(claimsFolder(world), world.now() - DAY_MS);
  removeOlderThan(turnsFolder(world), oldest);
  for (const project of files.list(turnsFolder(world))) removeOlderThan(join(turnsFolder(world), project), oldest);
}

/** Removes the snapshots, and then the objects that none of the `kept` uses. Returns the size of the rest. */
function sweep(world: World, doomed: readonly string[], gone: readonly Holding[], kept: readonly Holding[]): number {
  const objectsIn = (holdings: readonly Holding[]): Map<string, number> =>
    new Map([...new Set(holdings.map(({ objects }) => objects))].flatMap((objects) => [...objects]));
  const [used, freed] = [objectsIn(kept), objectsIn(gone)];
  for (const id of doomed)
    for (const path of [snapshotPath(world, id), markPath(world, id)]) rmSync(path, { force: true });
  let bytes = 0;
  for (const path of world.files.list(objectPath(world, "")).map((name) => objectPath(world, name))) {
    const size = used.get(basename(path));
    const info = size === undefined ? world.files.info(path) : undefined;
    const isStale = info && (freed.has(basename(path)) || info.modifiedMs < world.now() - GRACE_MS);
    if (isStale) rmSync(path, { force: true });
    else bytes += size ?? info?.size ?? 0;
  }
  return bytes;
}

/** Removes what is too old or past the total size. While the store is in use it does nothing, and is still due. */
export function expireSnapshots(world: World): void {
  if (!world.files.info(snapshotFolder(world)) || isClaimed(world, "use")) return;
  const oldest = world.now() - KEPT_DAYS * DAY_MS;
  const holdingOf = holdingFinder(world);
  const read = (ids: string[]): Holding[] => ids.flatMap((id) => readHeader(world, id) ?? []).map(holdingOf);
  const ids = new Set(snapshotIds(world));
  const all = read([...ids]);
  const readable = new Set(all.map(({ header }) => header.id));
  // A damaged one stays until its time is up, so that undo does not take the one before it for the latest.
  const unreadable = [...ids].filter((id) => !readable.has(id));
  // One in a format that we do not know may use any object.
  if (unreadable.some((id) => Number(readStored(world, id).version) > FORMAT))
    return writeAtomic(tallyPath(world), `${world.now()}\n`);
  const young = all.filter(({ header }) => Date.parse(header.time) > oldest);
  const evicted = chooseEvictions(young, { limit: KEPT_BYTES, goal: KEPT_BYTES * SHARE_AFTER_SWEEP, now: world.now() });
  const kept = new Set(young.filter((holding) => !evicted.has(holding)));
  const gone = all.filter((holding) => !kept.has(holding));
  const doomed = [...gone.map(({ header }) => header.id), ...unreadable.filter((id) => !(timeOfId(id) > oldest))];

  // The reading above is the slow part, and nobody waited for it.
  const release = claimAlone(world, "sweep");
  try {
    if (!release || isClaimed(world, "use")) return;
    const addedSince = read(snapshotIds(world).filter((id) => !ids.has(id)));
    const bytes = sweep(world, doomed, gone, [...kept, ...addedSince]);
    removeLeftovers(world, oldest);
    writeAtomic(tallyPath(world), `${world.now()}\n${bytes}\n`);
  } finally {
    release?.();
  }
}
