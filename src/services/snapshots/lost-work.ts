/** Work that went without any call naming it, kept as a snapshot of its own so that one command brings it back. */

import { runGit } from "../../system/git.js";
import { isWithin, relativeTo } from "../../system/paths.js";
import type { World } from "../world.js";
import type { Occasion } from "./checkpoint.js";
import { objectPath } from "./objects.js";
import { markRan, readSnapshot, type SavedAs, type SavedFile } from "./store.js";
import { withStore } from "./writer.js";

/** Files that programs make and remove as they run. */
const FLEETING =
  /\.(?:log|out|tmp|temp|pid|lock|sock|swp|cache|orig|rej)$|-(?:wal|shm|journal)$|~$|\/(?:tmp|temp|logs?|cache|test-results)\//;

const MOST_CONVERTED = 20;

export const isFleeting = (path: string, root: string): boolean => FLEETING.test(`/${relativeTo(root, path)}`);

/** Those whose content git has taken in meanwhile, by a commit or a stash, are not lost. */
export function lackedByGit(world: World, root: string, files: SavedAs<"file">[]): SavedAs<"file">[] {
  if (files.length === 0 || !world.git(root)) return files;
  const git = (args: string[], input?: string): string => runGit(world, root, args, { input }).stdout;
  function lacked(own: SavedAs<"file">[], blobs: string): SavedAs<"file">[] {
    const answers = git(["cat-file", "--batch-check"], blobs).split("\n");
    return own.filter((_, index) => !answers[index]?.includes(" blob "));
  }
  const input = files.map(({ object }) => `${objectPath(world, object)}\n`).join("");
  const asTheyAre = lacked(files, git(["hash-object", "--no-filters", "--stdin-paths"], input));
  if (asTheyAre.length === 0 || asTheyAre.length > MOST_CONVERTED) return asTheyAre;
  // Git may have converted their line endings, which it does only for one path at a time.
  const blobOf = ({ path, object }: SavedAs<"file">): string =>
    git(["hash-object", `--path=${relativeTo(root, path)}`, objectPath(world, object)]) || "\n";
  return lacked(asTheyAre, asTheyAre.map(blobOf).join(""));
}

/** Returns the snapshot's id. */
export function recordLoss(world: World, { project, session, command }: Occasion, files: SavedFile[]): string {
  const id = withStore(world, (store) =>
    store.record({ kind: "call", project, session, command: `a loss in the turn: ${command}`, files }),
  );
  markRan(world, id);
  return id;
}

/** Ends a checkpoint's turn. Returns its files, and those `written` since, that have vanished or been emptied unnamed. */
export function endTurn(
  world: World,
  id: string,
  written: readonly SavedFile[],
  wasNamed: (path: string) => boolean,
): { id: string; paths: string[] } | undefined {
  markRan(world, id);
  const turn = readSnapshot(world, id);
  if (!turn) return undefined;
  const { project } = turn;
  const inSubmodules = (turn.parts ?? []).flatMap((part) => readSnapshot(world, part)?.files ?? []);
  const latest = new Map<string, SavedAs<"file">>();
  for (const file of [...turn.files, ...inSubmodules, ...written])
    if (file.type === "file") latest.set(file.path, file);
  const gone = [...latest.values()].filter(
    ({ path, size }) =>
      size > 0 &&
      !world.files.info(path)?.size &&
      isWithin(path, project) &&
      !isFleeting(path, project) &&
      !wasNamed(path),
  );
  const files = lackedByGit(world, project, gone);
  return files.length > 0 ? { id: recordLoss(world, turn, files), paths: files.map(({ path }) => path) } : undefined;
}
