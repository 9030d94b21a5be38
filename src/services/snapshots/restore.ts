/** Puts a snapshot's files back. */

import { chmodSync, mkdirSync, readlinkSync, renameSync, rmdirSync, rmSync, symlinkSync } from "node:fs";
import { unique, UserError } from "../../system/data.js";
import type { Env } from "../../system/exec.js";
import { readBytes } from "../../system/files.js";
import { runGit } from "../../system/git.js";
import { ancestors, dirname, isWithin, join, relativeTo } from "../../system/paths.js";
import { bestEffort, tempName, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";
import type { Restoration } from "./plan.js";
import { LARGEST_FILE, markRan, objectPath, type SavedFile, type Snapshot } from "./store.js";
import { hashOf, recordSnapshot, saveFile, saveStaged, withScratchFolder } from "./take.js";

export function contentOf(world: World, { path, object }: { path: string; object: string }): Buffer {
  const bytes = world.files.info(objectPath(world, object)) && readBytes(objectPath(world, object), LARGEST_FILE);
  if (!bytes || hashOf(bytes) !== object)
    throw new UserError(
      `The saved content of ${path} is damaged. Nothing was changed; name the other paths after -- to restore them.`,
    );
  return bytes;
}

type InGit = SavedFile & { type: "tracked" | "staged" };

function setIndex(world: World, repo: string, files: readonly InGit[], env?: Env): boolean {
  const input = files.map(({ gitMode, blob, path }) => `${gitMode} ${blob}\t${relativeTo(repo, path)}\0`).join("");
  return runGit(world, repo, ["update-index", "-z", "--index-info"], { env, input }).outcome === "ok";
}

const byRepo = <File extends InGit>(files: readonly File[]): [string, File[]][] =>
  unique(files.map(({ repo }) => repo)).map((repo) => [repo, files.filter((file) => file.repo === repo)]);

const checkedOut = (folder: string, path: string): string => `${folder}/tree/${path.replace(/^\/|(?<=^\w):/, "")}`;

/** Has git write its files into a folder of ours, through an index of our own, with its filters and line endings applied. */
function checkOut(world: World, files: readonly SavedFile[], folder: string): void {
  for (const [number, [repo, own]] of byRepo(files.filter((file) => file.type === "tracked")).entries()) {
    const env = { GIT_INDEX_FILE: join(folder, `index-${number}`) };
    setIndex(world, repo, own, env);
    runGit(world, repo, ["checkout-index", "--all", `--prefix=${checkedOut(folder, repo)}/`], {
      env,
      timeoutMs: 600_000,
    });
  }
}

/** Returns the paths that could not be staged. */
function stage(world: World, files: readonly SavedFile[]): string[] {
  return byRepo(files.filter((file) => file.type === "staged")).flatMap(([repo, own]) => {
    const answers = runGit(world, repo, ["cat-file", "--batch-check"], {
      input: own.map(({ blob }) => `${blob}\n`).join(""),
    }).stdout.split("\n");
    const whole = own.flatMap((file, index) => {
      if (answers[index]?.includes(" blob ") || file.gitMode === "0") return [file];
      const blob =
        file.object &&
        runGit(world, repo, [
          "hash-object",
          "-w",
          `--path=${relativeTo(repo, file.path)}`,
          objectPath(world, file.object),
        ]).stdout.trim();
      return blob ? [{ ...file, blob }] : [];
    });
    const done = setIndex(world, repo, whole) ? whole.map(({ path }) => path) : [];
    return own.flatMap(({ path }) => (done.includes(path) ? [] : path));
  });
}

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

/** All that the restore will replace, remove or create, so that it can be undone. */
function saveWhatIsThere(
  world: World,
  snapshot: Snapshot,
  files: readonly SavedFile[],
  blockers: readonly string[],
): string {
  const isBlocked = (path: string): boolean => blockers.some((blocker) => isWithin(path, blocker));
  const onDisk = files.filter(({ type, path }) => type !== "staged" && !isBlocked(path));
  // A folder is replaced only by a file. Otherwise it keeps what is in it.
  const replaced = onDisk.flatMap(({ path, type }) =>
    (type === "folder" || type === "absent") && world.files.info(path)?.kind === "folder" ? [] : filesAt(world, path),
  );
  const saved = unique([...blockers, ...replaced]).flatMap((path) => saveFile(world, path));
  const others = onDisk.flatMap(({ path }): SavedFile[] => {
    const info = world.files.info(path);
    return !info
      ? [{ path, type: "absent" }]
      : info.kind === "folder"
        ? [{ path, type: "folder", mode: info.mode }]
        : [];
  });
  const index = byRepo(files.filter((file) => file.type === "staged")).flatMap(([repo, own]) => {
    const present = world.git(repo)?.tracked(own.map(({ path }) => path)) ?? [];
    const unlisted = own.filter(({ path }) => !present.some((file) => file.path === path));
    return [
      ...saveStaged(
        world,
        present.map((file) => ({ ...file, repo, differs: true })),
        [],
      ),
      ...unlisted.map(({ path, blob }): SavedFile => ({
        path,
        type: "staged",
        repo,
        gitMode: "0",
        blob: "0".repeat(blob.length),
      })),
    ];
  });
  return recordSnapshot(world, {
    kind: "undo",
    project: snapshot.project,
    command: `policy undo ${snapshot.id}`,
    files: [...saved, ...others, ...index],
  });
}

/** Snapshots whatever is in the way, then restores. Returns that snapshot's id, and the files that git no longer has. */
export function restore(
  world: World,
  snapshot: Snapshot,
  plan: readonly Restoration[],
): { saved: string; lost: string[] } {
  const files = plan.map(({ file }) => file);
  const placed = files.filter((file) => file.type !== "absent" && file.type !== "staged");
  for (const file of files) if (file.type === "file") contentOf(world, file);
  // A file or link that now stands where a folder was is in the way too.
  const blockers = unique(placed.flatMap(({ path }) => ancestors(dirname(path)))).filter(
    (path) =>
      isWithin(path, snapshot.project) &&
      (world.files.info(path)?.kind ?? "folder") !== "folder" &&
      world.files.real(dirname(path)) === dirname(path),
  );
  const saved = saveWhatIsThere(world, snapshot, files, blockers);
  const lost: string[] = [];
  withScratchFolder(world, (folder) => {
    checkOut(world, files, folder);
    // The deepest first. A folder that still holds something stays.
    for (const { path } of files
      .filter(({ type }) => type === "absent")
      .sort((a, b) => b.path.length - a.path.length)) {
      if (world.files.info(path)?.kind === "folder") bestEffort(() => rmdirSync(path));
      else rmSync(path, { force: true });
    }
    for (const blocker of blockers) rmSync(blocker, { force: true });
    for (const file of placed) {
      const { path } = file;
      const source = checkedOut(folder, path);
      if (file.type === "tracked" && !world.files.info(source)) {
        lost.push(path);
        continue;
      }
      const kind = world.files.info(path)?.kind;
      if (kind && (kind === "folder") !== (file.type === "folder")) rmSync(path, { recursive: true });
      mkdirSync(file.type === "folder" ? path : dirname(path), { recursive: true });
      if (file.type === "file") writeAtomic(path, contentOf(world, file), { mode: file.mode });
      else if (file.type === "link") placeLink(path, file.target);
      else if (file.type === "folder") continue;
      else if (world.files.info(source)?.kind === "link") placeLink(path, readlinkSync(source));
      else writeAtomic(path, readBytes(source, LARGEST_FILE), { mode: file.mode });
    }
  });
  for (const file of placed.toReversed()) if (file.type === "folder") chmodSync(file.path, file.mode);
  lost.push(...stage(world, files));
  markRan(world, saved);
  return { saved, lost };
}
