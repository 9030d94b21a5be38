/** Puts a snapshot's files back. */
import { chmodSync, copyFileSync, mkdirSync, readlinkSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { unique, UserError } from "../../system/data.js";
import { readBytes } from "../../system/files.js";
import { ancestors, dirname, isWithin, join, relativeTo } from "../../system/paths.js";
import { makePrivateFolder, tempName, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";
import { objectPath, type SavedFile, type Snapshot, snapshotFolder } from "./store.js";
import { hashOf, takeSnapshot } from "./take.js";

export interface Restoration {
  file: SavedFile;
  does: "create" | "overwrite";
}

const LARGEST = 2 ** 31 - 1;

function isUnchanged(file: SavedFile, { files }: World): boolean {
  const info = files.info(file.path);
  if (!info || files.real(dirname(file.path)) !== dirname(file.path)) return false;
  if (file.type === "link") return info.kind === "link" && readlinkSync(file.path) === file.target;
  if (file.type !== "file") return file.type === "tracked" || info.kind === "folder";
  return (
    info.kind === "file" &&
    info.size === file.size &&
    info.mode === file.mode &&
    hashOf(readBytes(file.path, LARGEST)) === file.object
  );
}

/** What restoring would change, at or below the given paths if there are any. */
export function planRestore(world: World, { files }: Snapshot, paths: readonly string[] = []): Restoration[] {
  return files
    .filter(
      (file) => (paths.length === 0 || paths.some((path) => isWithin(file.path, path))) && !isUnchanged(file, world),
    )
    .map((file) => ({ file, does: world.files.info(file.path) ? "overwrite" : "create" }));
}

function contentOf(world: World, { path, object }: SavedFile & { type: "file" }): Buffer {
  const bytes = world.files.info(objectPath(world, object)) && readBytes(objectPath(world, object), LARGEST);
  if (!bytes || hashOf(bytes) !== object)
    throw new UserError(
      `The saved content of ${path} is damaged. Nothing was changed; name the other paths after -- to restore them.`,
    );
  return bytes;
}

/** Has git write its files into a folder of ours, through an index of our own, with its filters and line endings applied. */
function checkOut(world: World, files: readonly SavedFile[], folder: string): void {
  const tracked = files.filter((file) => file.type === "tracked");
  for (const [number, repo] of unique(tracked.map((file) => file.repo)).entries()) {
    const options = {
      cwd: repo,
      env: { ...world.env, GIT_INDEX_FILE: join(folder, `index-${number}`) },
      timeoutMs: 600_000,
    };
    const input = tracked
      .flatMap((file) => (file.repo === repo ? `${file.gitMode} ${file.blob}\t${relativeTo(repo, file.path)}\0` : []))
      .join("");
    world.exec("git", ["update-index", "-z", "--index-info"], { ...options, input });
    world.exec("git", ["checkout-index", "--all", `--prefix=${staged(folder, repo)}/`], options);
  }
}

const staged = (folder: string, path: string): string => `${folder}/tree/${path.replace(/^\/|(?<=^\w):/, "")}`;

function filesAt({ files }: World, path: string): string[] {
  const walk = (entry: string): string[] =>
    files.info(entry)?.kind === "folder" ? files.list(entry).flatMap((name) => walk(join(entry, name))) : [entry];
  return files.info(path) ? walk(path) : [];
}

function placeLink(path: string, target: string): void {
  const temp = tempName(path);
  symlinkSync(target, temp);
  renameSync(temp, path);
}

/** Snapshots whatever is in the way, then restores. Returns that snapshot's id, and the files that git no longer has. */
export function restore(
  world: World,
  snapshot: Snapshot,
  plan: readonly Restoration[],
): { saved: string | undefined; lost: string[] } {
  const files = plan.map(({ file }) => file);
  for (const file of files) if (file.type === "file") contentOf(world, file);
  // A file or link that now stands where a folder was is in the way too.
  const blockers = unique(files.flatMap(({ path }) => ancestors(dirname(path)))).filter(
    (path) => isWithin(path, snapshot.project) && (world.files.info(path)?.kind ?? "folder") !== "folder",
  );
  const behindBlocker = (path: string): boolean => blockers.some((blocker) => isWithin(path, blocker));
  const unsaved = unique([
    ...blockers,
    ...files.flatMap(({ path }) => (behindBlocker(path) ? [] : filesAt(world, path))),
  ]);
  const saved =
    unsaved.length > 0
      ? takeSnapshot(world, {
          project: snapshot.project,
          command: `policy undo ${snapshot.id}`,
          unsaved,
          tracked: [],
          folders: [],
        })
      : undefined;

  const folder = tempName(join(snapshotFolder(world), "checkout"));
  const lost: string[] = [];
  makePrivateFolder(folder);
  try {
    checkOut(world, files, folder);
    for (const blocker of blockers) rmSync(blocker, { force: true });
    for (const file of files) {
      const { path } = file;
      const kind = world.files.info(path)?.kind;
      if (kind && (kind === "folder") !== (file.type === "folder")) rmSync(path, { recursive: true });
      mkdirSync(file.type === "folder" ? path : dirname(path), { recursive: true });
      const source = staged(folder, path);
      if (file.type === "file") writeAtomic(path, contentOf(world, file), { mode: file.mode });
      else if (file.type === "link") placeLink(path, file.target);
      else if (file.type === "folder") continue;
      else if (!world.files.info(source)) lost.push(path);
      else if (world.files.info(source)?.kind === "link") placeLink(path, readlinkSync(source));
      else {
        copyFileSync(source, path);
        chmodSync(path, file.mode);
      }
    }
    for (const file of files.toReversed()) if (file.type === "folder") chmodSync(file.path, file.mode);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return { saved, lost };
}
