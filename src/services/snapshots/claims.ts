/**
 * Who is at work in the store. A claim is an empty file, `claims/<name>~<pid>~<random>`, so that it can be made on a full
 * disk, and it lapses with its process. Unlike a lock on a pid, it tells one server's threads apart.
 */

import { closeSync, rmSync } from "node:fs";
import { isAlive } from "../../system/exec.js";
import { join } from "../../system/paths.js";
import { bestEffort, openCreating, sleepSync } from "../../system/store.js";
import type { World } from "../world.js";
import { snapshotFolder } from "./objects.js";

/** After this long, the pid is more likely another program's. */
const LONGEST_MS = 1_800_000;
const POLL_MS = 3;

export const claimsFolder = (world: World): string => join(snapshotFolder(world), "claims");

function holdersOf(world: World, name: string): string[] {
  const all = world.files.list(claimsFolder(world)).filter((file) => file.startsWith(`${name}~`));
  return all.filter((file) => {
    const path = join(claimsFolder(world), file);
    const age = world.now() - (world.files.info(path)?.modifiedMs ?? 0);
    if (age < LONGEST_MS && isAlive(Number(file.split("~")[1]))) return true;
    bestEffort(() => rmSync(path, { force: true }));
    return false;
  });
}

export const isClaimed = (world: World, name: string): boolean => holdersOf(world, name).length > 0;

/** Beside any others of that name. Returns the function that gives it up. Where nothing can be written, none is needed. */
export function claim(world: World, name: string): () => void {
  const path = join(claimsFolder(world), `${name}~${process.pid}~${Math.random().toString(36).slice(2)}`);
  bestEffort(() => closeSync(openCreating(path, "wx")));
  return () => void bestEffort(() => rmSync(path, { force: true }));
}

/** Undefined if another holds it. Two that try at the same moment both step back, and try again. */
export function claimAlone(world: World, name: string): (() => void) | undefined {
  while (!isClaimed(world, name)) {
    const release = claim(world, name);
    if (holdersOf(world, name).length <= 1) return release;
    release();
    sleepSync(Math.random() * POLL_MS);
  }
  return undefined;
}

export function waitUntilFree(world: World, name: string, deadline: number): void {
  while (isClaimed(world, name) && world.now() < deadline) sleepSync(POLL_MS);
}
