/** What a path held at some moment, and whether two such versions are the same. */

import { hashFile } from "../../system/files.js";
import { runGit } from "../../system/git.js";
import { lazy } from "../../system/lazy.js";
import { bestEffort } from "../../system/store.js";
import { objectPath } from "../snapshots/objects.js";
import type { SavedAs, SavedFile, UnsavedFile } from "../snapshots/store.js";
import type { World } from "../world.js";

export type Version = SavedFile | UnsavedFile;

const LARGEST_FORMATTED = 1 << 20;

export const sizeOf = (version: Version): number | undefined => ("size" in version ? version.size : undefined);

/** The store has it, or else the disk still does. */
function placeOf(world: World, { path, object }: SavedAs<"file">): string | undefined {
  if (world.files.info(objectPath(world, object))) return objectPath(world, object);
  return bestEffort(() => hashFile(path)) === object ? path : undefined;
}

const algorithmOf = (blob: string): string => (blob.length === 40 ? "sha1" : "sha256");

/** Whether git would store exactly these bytes as that blob. */
export function fileIsBlob(path: string, size: number, blob: string): boolean {
  return bestEffort(() => hashFile(path, algorithmOf(blob), `blob ${size}\0`)) === blob;
}

export function linkIsBlob(target: string, blob: string): boolean {
  const hash = lazy.crypto().createHash(algorithmOf(blob));
  return hash.update(`blob ${Buffer.byteLength(target)}\0${target}`).digest("hex") === blob;
}

function isAsTracked(world: World, version: Version, { gitMode, blob, mode }: SavedAs<"tracked">): boolean {
  if (gitMode === "120000" && version.type === "link") return linkIsBlob(version.target, blob);
  if (version.type === "tracked") return version.blob === blob && (version.mode === mode || gitMode === "120000");
  if (version.type !== "file" || version.mode !== mode || gitMode === "120000") return false;
  const place = placeOf(world, version);
  return place !== undefined && fileIsBlob(place, version.size, blob);
}

export function isSame(world: World, a: Version, b: Version): boolean {
  if (a.type === "tracked") return isAsTracked(world, b, a);
  if (b.type === "tracked") return isAsTracked(world, a, b);
  if (a.type === "unsaved" || b.type === "unsaved") return "stamp" in a && "stamp" in b && a.stamp === b.stamp;
  if (a.type === "file" && b.type === "file") return a.object === b.object && a.mode === b.mode;
  if (a.type === "link" && b.type === "link") return a.target === b.target;
  if (a.type === "folder" && b.type === "folder") return a.mode === b.mode;
  if (a.type === "staged" && b.type === "staged") return a.blob === b.blob && a.gitMode === b.gitMode;
  return a.type === "absent" && b.type === "absent";
}

function textOf(world: World, version: Version): string | undefined {
  if (version.type === "tracked") return runGit(world, version.repo, ["cat-file", "blob", version.blob]).stdout;
  const place = version.type === "file" ? placeOf(world, version) : undefined;
  return place && world.files.read(place, LARGEST_FORMATTED);
}

/** The same words and operators, whatever their layout, quotes and order: what a formatter makes of a file. */
export function isReformatted(world: World, before: Version, after: Version): boolean {
  if (before.type !== "file") return false;
  const [old, now] = [before, after].map((version) => textOf(world, version));
  const wordsOf = (text: string): string => (text.match(/[\p{L}\p{N}_]+|[^\s"'`,;()]/gu) ?? []).sort().join(" ");
  return Boolean(old) && old !== now && wordsOf(old ?? "") === wordsOf(now ?? "");
}
