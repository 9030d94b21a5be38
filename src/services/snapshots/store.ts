/**
 * Snapshots on disk: `snapshots/<id>.json` lists one snapshot's files, whose contents are objects. The list is written last
 * and atomically, so a snapshot is either whole or not there. A checkpoint's list is an object itself, so an unchanged tree
 * adds none. `<id>.ran` marks the end of the call or turn.
 */

import { asRecord, type Json, tryJson } from "../../system/data.js";
import { lazy } from "../../system/lazy.js";
import { join } from "../../system/paths.js";
import { bestEffort, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";
import { readJsonObject, snapshotFolder } from "./objects.js";

export type SavedFile = { path: string } & (
  | { type: "file"; mode: number; size: number; object: string; stamp?: string }
  | { type: "link"; target: string }
  | { type: "folder"; mode: number }
  /** The repository holds its content. */
  | { type: "tracked"; mode: number; repo: string; gitMode: string; blob: string }
  /** An entry of git's index, or with `gitMode` "0" the lack of one. The object stands in once git has pruned the blob. */
  | { type: "staged"; repo: string; gitMode: string; blob: string; size?: number; object?: string }
  /** There was no such file. */
  | { type: "absent" }
);

export type SavedAs<Type extends SavedFile["type"]> = SavedFile & { type: Type };

/** A file whose content we do not have. Without a size, we do not even know that it was there. */
export interface UnsavedFile {
  path: string;
  type: "unsaved";
  size?: number;
  stamp?: string;
}

/** What a checkpoint knows besides its files. */
export interface Tree {
  /** The commit that has every file which is not listed. */
  head?: string;
  branch?: string;
  /** A submodule's repository, which outlasts its folder. */
  gitDir?: string;
  /** The modes of those files where they are not git's own. Only small trees have this, and list their folders. */
  modes?: Record<string, number>;
  /** Folders and files that were not looked into. */
  skipped: string[];
  /** Files that did not fit. */
  unsaved?: UnsavedFile[];
  /** Every file was looked at, so one that is not listed was made later. */
  complete: boolean;
}

export interface Snapshot {
  version: 1 | 2 | 3;
  id: string;
  time: string;
  project: string;
  /** The call or the prompt that followed. */
  command: string;
  /** `turn`: a checkpoint of one work tree. `version`: found by path alone. Format 1 has no kinds, and counts as `call`. */
  kind: "call" | "turn" | "version" | "undo";
  session?: string;
  /** The recorded turn that it belongs to. That turn's first checkpoint has the same id. */
  turn?: string;
  /** The checkpoints of submodules that were taken with this one. */
  parts?: string[];
  /** The object that lists the repository's saved commits. */
  commits?: string;
  files: SavedFile[];
  /** What an undo put in place of its `files`. */
  restored?: SavedFile[];
  tree?: Tree;
  /** The object that holds `files` and `tree`. */
  list?: string;
}

export type Header = Omit<Snapshot, "files" | "tree">;
export type Checkpoint = Snapshot & { tree: Tree };

export const FORMAT = 3;
export const KEPT_DAYS = 14;

const TIME_DIGITS = 9;

/** Ids sort by time. */
export const newId = (time: number): string =>
  time.toString(36).padStart(TIME_DIGITS, "0") + lazy.crypto().randomBytes(2).toString("hex");
export const timeOfId = (id: string): number => Number.parseInt(id.slice(0, TIME_DIGITS), 36);

export const snapshotPath = (world: World, id: string): string => join(snapshotFolder(world), `${id}.json`);
export const markPath = (world: World, id: string): string => join(snapshotFolder(world), `${id}.ran`);

/** Notes that the call, or the turn, which the snapshot was taken for has run. */
export const markRan = (world: World, id: string): void => void bestEffort(() => writeAtomic(markPath(world, id), ""));
export const ranAt = (world: World, id: string): number | undefined =>
  world.files.info(markPath(world, id))?.modifiedMs;

/** Newest first. */
export const snapshotIds = (world: World): string[] =>
  world.files
    .list(snapshotFolder(world))
    .flatMap((name) => /^(\w+)\.json$/.exec(name)?.[1] ?? [])
    .reverse();

/** What a snapshot's file holds, whatever its format. */
export const readStored = (world: World, id: string): Json =>
  /^\w+$/.test(id) ? asRecord(tryJson(world.files.read(snapshotPath(world, id), 256 << 20))) : {};

/** Undefined if it is missing or damaged. A checkpoint's list is not read. */
export function readHeader(world: World, id: string): Header | undefined {
  const stored = readStored(world, id);
  const { version, project, command } = stored;
  if (typeof version !== "number" || version > FORMAT || stored.id !== id) return undefined;
  if (typeof project !== "string" || typeof command !== "string") return undefined;
  return { kind: command.startsWith("policy undo ") ? "undo" : "call", ...stored } as Header;
}

export function withFiles(world: World, header: Header): Snapshot | undefined {
  const body = header.list ? asRecord(readJsonObject(world, header.list)) : {};
  const snapshot = { ...header, ...body } as Snapshot;
  return Array.isArray(snapshot.files) ? snapshot : undefined;
}

export function readSnapshot(world: World, id: string): Snapshot | undefined {
  const header = readHeader(world, id);
  return header && withFiles(world, header);
}

export const isCheckpoint = (snapshot: Snapshot | undefined): snapshot is Checkpoint => snapshot?.tree !== undefined;

/** The files whose content only the snapshot has. */
export const savedWork = ({ files }: Snapshot): SavedFile[] =>
  files.filter(({ type }) => type === "file" || type === "link");
