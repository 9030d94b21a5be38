/** What is saved whether or not a loss is foreseen: the project as a turn begins, and each file around an edit. */

import { isKnown } from "../../effects/model.js";
import { readCached, stampOfInfo, writeCached } from "../../system/cache.js";
import { codeOf } from "../../system/data.js";
import { runGit } from "../../system/git.js";
import { isWithin, relativeTo } from "../../system/paths.js";
import type { World } from "../world.js";
import { LARGEST_FILE, markRan, objectPath, readSnapshot, type SavedFile } from "./store.js";
import { surveyProject } from "./survey.js";
import { keepObject, recordSnapshot, saveFile, saveStaged } from "./take.js";

export interface Occasion {
  project: string;
  session?: string;
  /** The prompt or the call, masked. */
  command: string;
}

const MOST_FILES = 20_000;
/** The prompt waits for the checkpoint, so this is all the time that it gets. */
const TIME_MS = 3000;
const SOURCE =
  /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kt|swift|[ch](?:pp)?|cs|php|exs?|sh|sql|vue|svelte|s?css|html|mdx?|txt|ya?ml|toml|ipynb|tf)$|\/\.env[^/]*$/;

/** Returns the checkpoint's id, and what did not fit into it. Throws if none can be taken. */
export function takeCheckpoint(
  world: World,
  occasion: Occasion,
  maxBytes: number,
): { id: string; left: string[]; complete: boolean } {
  const deadline = world.now() + TIME_MS;
  const { unsaved, staged, absent, folders, ...tree } = surveyProject(world, occasion.project, deadline - TIME_MS / 3);
  const cacheName = `checkpoint ${occasion.project}`;
  const earlier = readCached<Record<string, [stamp: string, object: string]>>(world, cacheName) ?? {};
  const stamps: typeof earlier = {};
  const saved: SavedFile[] = [];
  const left: string[] = [];
  let room = maxBytes;
  const rank = ({ path, info }: (typeof unsaved)[number]): number =>
    (SOURCE.test(path) && info.size < 1 << 20 ? 0 : LARGEST_FILE) + info.size;

  for (const { path, info } of unsaved.sort((a, b) => rank(a) - rank(b))) {
    const stamp = stampOfInfo(info);
    const [known, object = ""] = earlier[path] ?? [];
    const fits = info.size <= room && saved.length < MOST_FILES;
    let file: SavedFile | undefined;
    try {
      if (fits && known === stamp && keepObject(world, object, info.size))
        file = { path, type: "file", mode: info.mode, size: info.size, object };
      else if (fits && world.now() < deadline) [file] = saveFile(world, path);
    } catch (error) {
      // One file that cannot be read, or that the disk has no room for, costs only itself.
      if (!codeOf(error)) throw error;
    }
    if (file) saved.push(file);
    else left.push(path);
    if (file?.type !== "file") continue;
    room -= file.size;
    stamps[path] = [stamp, file.object];
  }

  const files: SavedFile[] = [
    ...saved.sort((a, b) => (a.path < b.path ? -1 : 1)),
    ...absent.map((path): SavedFile => ({ path, type: "absent" })),
    ...folders.map((path): SavedFile => ({ path, type: "folder", mode: world.files.info(path)?.mode ?? 0o755 })),
    ...saveStaged(world, staged, saved),
  ];
  const id = recordSnapshot(world, {
    ...occasion,
    kind: "turn",
    files,
    tree: { ...tree, skipped: [...tree.skipped, ...left] },
  });
  writeCached(world, cacheName, stamps);
  return { id, left: [...left, ...tree.skipped.filter((path) => !isKnown(path))], complete: tree.complete };
}

/** Saves one file as it is now, unless that is the content that `last` names. Returns the file as saved. */
export function saveVersion(
  world: World,
  occasion: Occasion,
  path: string,
  last?: string,
): (SavedFile & { type: "file" }) | undefined {
  const [file] = saveFile(world, path);
  if (file?.type !== "file") return undefined;
  if (file.object !== last) recordSnapshot(world, { ...occasion, kind: "version", files: [file] });
  return file;
}

/** Files that programs make and remove as they run. */
const FLEETING =
  /\.(?:log|out|tmp|temp|pid|lock|sock|swp|cache|orig|rej)$|-(?:wal|shm|journal)$|~$|\/(?:tmp|temp|logs?|cache|test-results)\//;

/** Those whose content git has taken in meanwhile, by a commit or a stash, are not lost. */
function lackedByGit<File extends { object: string }>(world: World, project: string, files: File[]): File[] {
  if (files.length === 0 || !world.git(project)) return files;
  const input = files.map(({ object }) => `${objectPath(world, object)}\n`).join("");
  const blobs = runGit(world, project, ["hash-object", "--no-filters", "--stdin-paths"], { input }).stdout;
  const answers = runGit(world, project, ["cat-file", "--batch-check"], { input: blobs }).stdout.split("\n");
  return files.filter((_, index) => !answers[index]?.includes(" blob "));
}

/** Ends a turn. Returns its files, and those `written` since, that have vanished or been emptied unnamed, as a snapshot of their own. */
export function endTurn(
  world: World,
  id: string,
  written: readonly SavedFile[],
  wasNamed: (path: string) => boolean,
): { id: string; paths: string[] } | undefined {
  markRan(world, id);
  const turn = readSnapshot(world, id);
  if (!turn) return undefined;
  const { project, session } = turn;
  const latest = new Map(
    [...turn.files, ...written].flatMap((file) => (file.type === "file" ? [[file.path, file] as const] : [])),
  );
  const gone = [...latest.values()].filter(
    ({ path, size }) =>
      size > 0 &&
      !world.files.info(path)?.size &&
      isWithin(path, project) &&
      !FLEETING.test(`/${relativeTo(project, path)}`) &&
      !wasNamed(path),
  );
  const files = lackedByGit(world, project, gone);
  if (files.length === 0) return undefined;
  const loss = recordSnapshot(world, {
    kind: "call",
    project,
    session,
    command: `a loss in the turn: ${turn.command}`,
    files,
  });
  markRan(world, loss);
  return { id: loss, paths: files.map(({ path }) => path) };
}
