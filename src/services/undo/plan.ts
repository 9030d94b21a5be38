/** What an undo would do, and what it would leave alone. */

import { unique } from "../../system/data.js";
import type { FileInfo } from "../../system/file-view.js";
import { isWithin } from "../../system/paths.js";
import { databaseOf, partsOfDatabase } from "../snapshots/databases.js";
import type { SavedFile } from "../snapshots/store.js";
import type { World } from "../world.js";

export interface Restoration {
  file: SavedFile;
  does: "create" | "overwrite" | "remove" | "stage";
  /** The call that made the change which this takes back. */
  by?: string;
  /** The file was changed after the call or turn had ended, and that change would be taken back too. */
  editedSince?: true;
  /** The file as the plan saw it. If it is different by the time of the restore, it is left alone. */
  seen: string;
}

export const REASONS = {
  hand: "changed by hand, or by another program",
  conversation: "changed by another conversation",
  several: "changed while another conversation's command ran too",
  background: "changed while a command ran in the background",
  commit: "changed by a later commit",
  branch: "belongs to another branch",
  staged: "staged by somebody else",
  database: "its database has changed since",
  obstacle: "someone else's file is in its way",
  unsaved: "was not saved",
  moved: "may be a moved file that was not saved",
} as const;

export interface LeftAlone {
  path: string;
  why: keyof typeof REASONS;
}

/** `--all` does not help with these. */
export const isBeyondUndo = ({ why }: LeftAlone): boolean => why === "unsaved" || why === "moved";

/** A repository that is gone: a submodule's, which is still at `gitDir`, or one whose `commits` are saved, newest first. */
export type LostRepository = { root: string } & ({ gitDir: string } | { commits: string[] });

export interface Plan {
  changes: Restoration[];
  left: LeftAlone[];
  /** The turn's new files, which stay without `--clean`. */
  made: string[];
  /** They come back first, and their committed files with them. */
  repositories: LostRepository[];
  /** Within these, a file or link that stands where a folder was is replaced. */
  roots: string[];
  /** What keeps the undo from being whole. */
  problems: string[];
  /** What the user should know of git's state. */
  notes: string[];
}

export const emptyPlan = (roots: string[]): Plan => ({
  changes: [],
  left: [],
  made: [],
  repositories: [],
  roots,
  problems: [],
  notes: [],
});

/** A new link or owner leaves it as it is, unlike the change time. */
export const seenAs = (info: FileInfo | undefined): string =>
  !info || info.kind === "folder" ? (info?.kind ?? "") : `${info.kind} ${info.size} ${info.modifiedMs} ${info.mode}`;

export function restorationOf(world: World, file: SavedFile): Restoration {
  const info = world.files.info(file.path);
  const seen = seenAs(info);
  if (file.type === "staged") return { file, does: "stage", seen };
  if (file.type === "absent") return { file, does: "remove", seen };
  return { file, does: info ? "overwrite" : "create", seen };
}

/** Whether a path is at or below one of those that the user named, or belongs to a database that is. With none, all are. */
export function selector(paths: readonly string[]): (path: string) => boolean {
  const named = paths.flatMap((path) => [path, databaseOf(path)]);
  return (path) => named.length === 0 || named.some((folder) => isWithin(databaseOf(path), folder));
}

/** The logs on disk that would corrupt the databases among `files`, since `files` has no version of them. */
export function staleLogsOf(world: World, files: readonly SavedFile[]): SavedFile[] {
  const listed = new Set(files.map(({ path }) => path));
  const databases = files.filter(
    ({ path, type }) => (type === "file" || type === "tracked") && databaseOf(path) === path,
  );
  return unique(databases.flatMap(({ path }) => partsOfDatabase(path)))
    .filter((path) => !listed.has(path) && world.files.info(path)?.kind === "file")
    .map((path) => ({ path, type: "absent" }));
}

/** The files and links at or below a path. */
export function filesAt(world: World, path: string): string[] {
  const { files } = world;
  const kind = files.info(path)?.kind;
  if (kind !== "folder") return kind ? [path] : [];
  return files.list(path).flatMap((name) => filesAt(world, `${path}/${name}`));
}
