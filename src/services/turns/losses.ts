/** Work that git lacked and that went during a turn, with no call naming it. */

import { groupBy, once } from "../../system/data.js";
import { gitDirOf } from "../../system/git.js";
import { innermostFinder } from "../../system/paths.js";
import { isFleeting, lackedByGit, recordLoss } from "../snapshots/lost-work.js";
import { readHeader, type SavedAs, snapshotIds, withFiles } from "../snapshots/store.js";
import type { World } from "../world.js";
import { timelineOf } from "./current.js";
import { addEntry, type TurnRef } from "./journal.js";
import type { Step, Track } from "./timeline.js";
import { sizeOf, type Version } from "./versions.js";

export interface Losses {
  /** Files that vanished, became empty or went back to their committed version, and the snapshot that has them. */
  saved?: { id: string; paths: string[] };
  /** Such files that were too large to save. */
  unsaved: string[];
  /** Trees whose `.git` is gone, and whose commits are saved. */
  repositories: { root: string; id: string }[];
}

/** The version that is lost, if one is. What commands made in this turn is theirs to remove again. */
function lostIn({ steps, first, last, inIndex }: Track, session: string | undefined): Version | undefined {
  const before = steps.at(-2);
  const isGone = last.version.type === "absent" || sizeOf(last.version) === 0 || last.isCommitted;
  // Another conversation tells of its own losses.
  const isExplained = last.cause.by === "call" && (last.cause.isNamed || last.cause.call.session !== session);
  if (inIndex || !before || !isGone || isExplained || !sizeOf(before.version)) return undefined;
  const isCommandsOwn = ({ cause }: Step): boolean => cause.by !== "nobody" && !(cause.by === "call" && cause.isNamed);
  return first.version.type === "absent" && steps.slice(1, -1).every(isCommandsOwn) ? undefined : before.version;
}

const contentOf = (version: Version): string | undefined =>
  version.type === "file" ? version.object : sizeOf(version)?.toString();

/** The user has chosen to be rid of these. */
function replacedByUndos(world: World, since: string): Version[] {
  const headers = snapshotIds(world).flatMap((id) => (id > since && readHeader(world, id)) || []);
  return headers
    .flatMap((header) => (header.kind === "undo" && withFiles(world, header)?.files) || [])
    .filter(({ type }) => type === "file");
}

/** Each loss is found once. */
export function findLosses(world: World, ref: TurnRef): Losses {
  const timeline = timelineOf(world, ref);
  const { turn } = timeline;
  const told = new Set(turn.all("told").flatMap(({ paths }) => paths));
  const rootOf = innermostFinder(turn.roots);
  const isWork = (path: string): boolean => rootOf(path) !== undefined && !isFleeting(path, rootOf(path) ?? "");
  const tracks = timeline.tracks(isWork);
  const moved = new Set(
    tracks.flatMap(({ first, last }) => (first.version.type === "absent" ? contentOf(last.version) : [])),
  );
  const undone = once(() => new Set(replacedByUndos(world, turn.id).map(contentOf)));
  const lost = tracks
    .flatMap((track) => lostIn(track, turn.session) ?? [])
    .filter(
      (version) => !told.has(version.path) && !moved.has(contentOf(version)) && !undone().has(contentOf(version)),
    );

  const contents = lost.filter((version): version is SavedAs<"file"> => version.type === "file");
  const files = [...groupBy(contents, ({ path }) => rootOf(path) ?? "")]
    .flatMap(([root, own]) => lackedByGit(world, root, own))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
  const paths = files.map(({ path }) => path);
  const unsaved = lost.flatMap(({ type, path }) => (type === "unsaved" ? path : []));
  const repositories = turn
    .all("tree")
    .filter(
      ({ root, checkpoint = "" }) =>
        !told.has(root) && !gitDirOf(world.files, root) && readHeader(world, checkpoint)?.commits,
    )
    .map(({ root }) => ({ root, id: turn.id }));
  const { project = "", session, prompt: command = "" } = turn.opening ?? {};
  const logs = paths
    .flatMap((path) => timeline.track(`${path}-wal`)?.steps.at(-2)?.version ?? [])
    .filter((log) => log.type === "file");
  const saved =
    files.length > 0 ? { id: recordLoss(world, { project, session, command }, [...files, ...logs]), paths } : undefined;
  const news = [...paths, ...unsaved, ...repositories.map(({ root }) => root)];
  if (news.length > 0) addEntry(world, ref, { is: "told", time: world.now(), paths: news });
  return { saved, unsaved, repositories };
}
