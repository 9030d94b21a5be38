/** What is saved whether or not a loss is foreseen: a work tree as a turn begins, and each file around an edit. */

import { isKnown } from "../../effects/model.js";
import { readCached, writeCached } from "../../system/cache.js";
import { codeOf, groupBy } from "../../system/data.js";
import type { FileInfo } from "../../system/file-view.js";
import { relativeTo } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import type { World } from "../world.js";
import { type CommitsOutcome, saveCommits } from "./commits.js";
import { databaseOf } from "./databases.js";
import { objectPath } from "./objects.js";
import { mayBeOutput } from "./rebuilt.js";
import { plainStamp } from "./stamps.js";
import { newId, type SavedAs, type SavedFile, type UnsavedFile } from "./store.js";
import { type FoundFile, surveyTree } from "./survey.js";
import { type StoreWriter, withStore } from "./writer.js";

export interface Occasion {
  project: string;
  session?: string;
  /** The prompt or the call, masked. */
  command: string;
}

export interface Taken {
  root: string;
  id: string;
  /** Files that did not fit, and submodules that git could not tell of in time. */
  left: string[];
  complete: boolean;
  /** Undefined if saving them takes longer than a prompt can wait. */
  commits: CommitsOutcome | undefined;
  submodules: Taken[];
}

export const MOST_FILES = 20_000;
/** The prompt waits for the checkpoint, so this is all the time that it gets. */
const TIME_MS = 3000;
export const COMMITS_TIME_MS = 500;
const SOURCE =
  /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kt|swift|[ch](?:pp)?|cs|php|exs?|sh|sql|vue|svelte|s?css|html|mdx?|txt|ya?ml|toml|ipynb|tf)$/;

/** Commits get half the room that files do, since they are the less likely to be lost. */
export const commitBytes = (maxBytes: number): number => maxBytes / 2;

export const unsavedFile = (path: string, info: FileInfo): UnsavedFile => ({
  path,
  type: "unsaved",
  size: info.size,
  stamp: plainStamp(info),
});

/** The lower, the likelier that a person wrote it. */
function rankOf({ path, info, state }: FoundFile, root: string): number {
  const isSource = SOURCE.test(path) && info.size < 1 << 20;
  if (state === "changed" || /\/\.env[^/]*$/.test(path)) return info.size < 1 << 20 ? 0 : 3;
  if (state === "converted" || mayBeOutput(relativeTo(root, path))) return isSource ? 4 : 5;
  if (!isSource) return 3;
  return state === "untracked" ? 1 : 2;
}

const sizeOf = (group: readonly FoundFile[]): number => group.reduce((sum, { info }) => sum + info.size, 0);

/** Groups that are saved whole or not at all, in the order in which they get room. */
function inOrderOfWorth(found: readonly FoundFile[], root: string): FoundFile[][] {
  return [...groupBy(found, ({ path }) => databaseOf(path)).values()]
    .map((group) => ({ group, rank: Math.min(...group.map((file) => rankOf(file, root))), size: sizeOf(group) }))
    .sort((a, b) => a.rank - b.rank || a.size - b.size)
    .map(({ group }) => group);
}

/** Saves what fits. A file whose stamp is as at the last checkpoint is not read again. */
function saveFound(
  store: StoreWriter,
  root: string,
  found: readonly FoundFile[],
  { maxBytes, deadline }: { maxBytes: number; deadline: number },
): { saved: SavedFile[]; unsaved: UnsavedFile[] } {
  const { world } = store;
  const cacheName = `checkpoint ${root}`;
  const earlier = readCached<Record<string, [stamp: string, object: string]>>(world, cacheName) ?? {};
  function save({ path, info }: FoundFile): SavedFile | undefined {
    const [stamp, object = ""] = earlier[path] ?? [];
    if (stamp === plainStamp(info) && world.files.info(objectPath(world, object))?.size === info.size)
      return { path, type: "file", mode: info.mode, object, size: info.size, stamp };
    try {
      return world.now() < deadline ? store.saveFile(path) : undefined;
    } catch (error) {
      // One file that cannot be read, or that the disk has no room for, costs only itself.
      if (!codeOf(error)) throw error;
      return undefined;
    }
  }

  const saved: SavedFile[] = [];
  const left: FoundFile[] = [];
  let room = maxBytes;
  for (const group of inOrderOfWorth(found, root)) {
    const fits = sizeOf(group) <= room && saved.length < MOST_FILES;
    const files = fits ? group.flatMap((file) => save(file) ?? []) : [];
    if (files.length < group.length) {
      left.push(...group.filter(({ state }) => state !== "converted"));
      continue;
    }
    saved.push(...files);
    room -= sizeOf(group);
  }
  const stamps = saved.flatMap((file) => (file.type === "file" ? [[file.path, [file.stamp, file.object]]] : []));
  writeCached(world, cacheName, Object.fromEntries(stamps));
  return {
    saved: saved.sort((a, b) => (a.path < b.path ? -1 : 1)),
    unsaved: left.map(({ path, info }) => unsavedFile(path, info)),
  };
}

/** Takes one checkpoint of the tree at `occasion.project`, and one of each submodule. Throws if none can be taken. */
export function checkpointTree(
  store: StoreWriter,
  occasion: Occasion & { id?: string; turn?: string },
  maxBytes: number,
  deadline = store.world.now() + TIME_MS,
): Taken {
  const { world } = store;
  const { project: root, id = newId(world.now()) } = occasion;
  const survey = surveyTree(world, root, { deadline: deadline - TIME_MS / 3, hurried: true });
  const { found, staged, absent, folders, submodules, ...tree } = survey;
  const { saved, unsaved } = saveFound(store, root, found, { maxBytes, deadline });
  const files: SavedFile[] = [
    ...saved,
    ...absent.map((path): SavedFile => ({ path, type: "absent" })),
    ...folders.map((path): SavedFile => ({ path, type: "folder", mode: world.files.info(path)?.mode ?? 0o755 })),
    ...store.saveStaged(staged, saved),
  ];
  const commitLimits = { maxBytes: commitBytes(maxBytes), deadline: world.now() + COMMITS_TIME_MS };
  const commits = bestEffort(() => saveCommits(world, store.objects, { root, head: tree.head }, commitLimits));

  const takeSubmodule = (project: string): Taken | undefined =>
    bestEffort(() => checkpointTree(store, { ...occasion, project, id: undefined }, maxBytes, deadline));
  const parts = submodules.flatMap((path) => takeSubmodule(path) ?? []);
  store.record({
    ...occasion,
    id,
    kind: "turn",
    parts: parts.length > 0 ? parts.map((part) => part.id) : undefined,
    commits: commits && "object" in commits ? commits.object : undefined,
    files,
    tree: { ...tree, unsaved },
  });
  const left = [
    ...unsaved.map(({ path }) => path),
    ...tree.skipped.filter((path) => !isKnown(path)),
    ...submodules.filter((path) => !parts.some((part) => part.root === path)),
    ...parts.flatMap((part) => part.left),
  ];
  return {
    root,
    id,
    left,
    complete: tree.complete && parts.every((part) => part.complete),
    commits,
    submodules: parts,
  };
}

/** Returns the checkpoint's id, and what did not fit into it. Throws if none can be taken. */
export function takeCheckpoint(
  world: World,
  occasion: Occasion,
  maxBytes: number,
): { id: string; left: string[]; complete: boolean } {
  const { id, left, complete } = withStore(world, (store) => checkpointTree(store, occasion, maxBytes));
  return { id, left, complete };
}

/** Saves one file as it is now, unless that is the content that `last` names. Returns the file as saved. */
export function saveVersion(
  world: World,
  occasion: Occasion,
  path: string,
  last?: string,
): SavedAs<"file"> | undefined {
  return withStore(world, (store) => {
    const file = store.saveFile(path);
    if (file?.type !== "file") return undefined;
    if (file.object !== last) store.record({ ...occasion, kind: "version", files: [file] });
    return file;
  });
}
