/** `snapshots/turns/<project>/project.json`: the turns that worked in a folder, and how to know the folder if it moves. */

import { asArray, asRecord, asString, tryJson, unique } from "../../system/data.js";
import { identityOf, readIfPresent } from "../../system/files.js";
import { readLines } from "../../system/lines.js";
import { ancestors, isBelow, isWithin, join } from "../../system/paths.js";
import { bestEffort, DAY_MS, withLock, writeAtomic } from "../../system/store.js";
import { fingerprint } from "../../system/text.js";
import { turnsFolder } from "../snapshots/expire.js";
import { KEPT_DAYS, timeOfId } from "../snapshots/store.js";
import type { World } from "../world.js";
import { placeFolder, placeOf, type TurnRef } from "./journal.js";

export type ListedTurn = TurnRef & { session?: string };

interface ProjectIndex {
  path?: string;
  /** Outlasts a rename. */
  folder?: string;
  /** Outlasts a move to another disk. */
  clone?: string;
  /** Oldest first. */
  turns: ListedTurn[];
}

const indexPath = (world: World, place: string): string => join(placeFolder(world, place), "project.json");

export function readIndex(world: World, place: string): ProjectIndex {
  const stored = asRecord(tryJson(readIfPresent(world.files, indexPath(world, place), 32 << 20)));
  const turns = asArray(stored.turns).filter((turn) => [asRecord(turn).id, asRecord(turn).place].every(asString));
  return { ...stored, path: asString(stored.path), turns: turns as ListedTurn[] };
}

function turnsOf(indexes: readonly ProjectIndex[]): ListedTurn[] {
  const byId = new Map(indexes.flatMap(({ turns }) => turns).map((turn) => [turn.id, turn]));
  return [...byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
}

const indexesAbove = (world: World, paths: readonly string[]): ProjectIndex[] =>
  unique(paths.flatMap(ancestors)).map((folder) => readIndex(world, placeOf(folder)));

/** The turns that worked in a folder which holds one of these paths, oldest first. */
export const turnsAbove = (world: World, paths: readonly string[]): ListedTurn[] => turnsOf(indexesAbove(world, paths));

/** The same, and those that worked in a folder below one. */
export function turnsAround(world: World, paths: readonly string[]): ListedTurn[] {
  const all = world.files.list(turnsFolder(world)).map((place) => readIndex(world, place));
  const below = all.filter(({ path: own }) => own && paths.some((path) => isBelow(own, path)));
  return turnsOf([...indexesAbove(world, paths), ...below]);
}

/** The nearest folder, from this one up, that a turn has worked in. Home is too wide to stand for any other. */
export const workedFolderOf = (world: World, path: string): string | undefined =>
  ancestors(path).find(
    (folder) => !isWithin(world.home, folder) && world.files.info(indexPath(world, placeOf(folder))),
  );

/** The first line of the reflog says when this very clone was made. */
function cloneMarkOf(root: string): string | undefined {
  return bestEffort(() => {
    const [first] = readLines(join(root, ".git/logs/HEAD"));
    return first && fingerprint(first);
  });
}

export function listTurn(world: World, root: string, turn: ListedTurn): void {
  const path = indexPath(world, placeOf(root));
  const oldest = world.now() - KEPT_DAYS * DAY_MS;
  withLock(path, () => {
    const earlier = readIndex(world, placeOf(root)).turns.filter(({ id }) => timeOfId(id) > oldest && id !== turn.id);
    const turns = [...earlier, turn];
    writeAtomic(
      path,
      JSON.stringify({ version: 1, path: root, folder: identityOf(root), clone: cloneMarkOf(root), turns }),
    );
  });
}

/** Where this project was before it was moved. A copy is no move. */
export function formerPathsOf(world: World, root: string): string[] {
  const [folder, clone] = [identityOf(root), cloneMarkOf(root)];
  // With no time of birth, a number that is used again would pass for the same folder.
  const isKnownFolder = folder !== undefined && !folder.endsWith(" 0");
  return world.files.list(turnsFolder(world)).flatMap((place) => {
    const { path, ...marks } = readIndex(world, place);
    if (path === undefined || path === root) return [];
    const isGone = !world.files.info(path) || world.files.real(path) === root;
    const isSame = (isKnownFolder && marks.folder === folder) || (isGone && clone && marks.clone === clone);
    return isSame ? [path] : [];
  });
}
