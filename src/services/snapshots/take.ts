import type { World } from "../world.js";
import type { Stake } from "./stake.js";
import type { SavedFile, Snapshot } from "./store.js";
import { withStore } from "./writer.js";

/** Saves the files and returns the snapshot's id. It only reads the project. Throws if anything cannot be saved. */
export function takeSnapshot(world: World, stake: Stake & Pick<Snapshot, "project" | "command" | "session">): string {
  const { project, command, session, unsaved, tracked, folders, staged = [], scratch } = stake;
  const modeOf = (path: string): number | undefined => world.files.info(path)?.mode;
  return withStore(world, (store) => {
    const saved = unsaved.flatMap((path) => store.saveFile(path) ?? []);
    const files: SavedFile[] = [
      ...saved,
      ...tracked.flatMap(({ path, repo, mode: gitMode, blob }): SavedFile[] => {
        const mode = modeOf(path);
        return mode === undefined ? [] : [{ path, type: "tracked", mode, repo, gitMode, blob }];
      }),
      ...folders.map((path): SavedFile => ({ path, type: "folder", mode: modeOf(path) ?? 0o755 })),
      ...store.saveStaged(staged, saved),
    ];
    return store.record({ kind: scratch ? "version" : "call", project, command, session, files });
  });
}
