/** Begins a turn, and brings work trees and single files into it. */

import { messageOf } from "../../system/data.js";
import { ancestors, dirname } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { checkpointTree, type Occasion, type Taken, unsavedFile } from "../snapshots/checkpoint.js";
import { newId, timeOfId } from "../snapshots/store.js";
import { withStore } from "../snapshots/writer.js";
import type { World } from "../world.js";
import { currentTurn, type CurrentTurn, setCurrentTurn, updateCurrentTurn } from "./current.js";
import { addEntry, createJournal, placeOf, type PromptEntry, type Sighting } from "./journal.js";
import { listTurn } from "./project-index.js";
import { saveChangesLater } from "./save-changes.js";
import { sightingBefore } from "./timeline.js";

const withSubmodules = (taken: Taken): Taken[] => [taken, ...taken.submodules.flatMap(withSubmodules)];

/** Takes a checkpoint of `occasion.project`, unless the turn has one. Throws if that fails, and the journal then says so. */
export function coverTree(
  world: World,
  turn: CurrentTurn,
  occasion: Occasion & { id?: string },
  maxBytes: number,
): Taken | undefined {
  const { project: root, session } = occasion;
  const ref = { place: turn.place, id: turn.id };
  const addRoots = (roots: string[]): void =>
    void updateCurrentTurn(world, session, turn, (latest) => ({ roots: [...latest.roots, ...roots] }));
  if (turn.roots.includes(root)) return undefined;
  addRoots([root]);
  try {
    listTurn(world, root, { ...ref, session });
    const taken = withStore(world, (store) => checkpointTree(store, { ...occasion, turn: turn.id }, maxBytes));
    const trees = withSubmodules(taken);
    for (const tree of trees)
      addEntry(world, ref, { is: "tree", time: world.now(), root: tree.root, checkpoint: tree.id });
    for (const submodule of trees.slice(1)) listTurn(world, submodule.root, { ...ref, session });
    if (trees.length > 1) addRoots(trees.slice(1).map((tree) => tree.root));
    if (!taken.commits) saveChangesLater(world, ref);
    return taken;
  } catch (error) {
    bestEffort(() => addEntry(world, ref, { is: "tree", time: world.now(), root, failure: messageOf(error) }));
    throw error;
  }
}

/** Throws if the turn cannot be recorded. It is on record even so that there was one. */
export function beginTurn(world: World, opening: Omit<PromptEntry, "is">): Taken | undefined {
  const { project, session, prompt, maxBytes } = opening;
  const id = newId(world.now());
  const turn = { place: placeOf(project), id, roots: [], edited: currentTurn(world, session)?.edited ?? [] };
  setCurrentTurn(world, session, turn);
  createJournal(world, turn);
  addEntry(world, turn, { is: "prompt", time: timeOfId(id), ...opening });
  return coverTree(world, turn, { id, project, session, command: prompt }, maxBytes);
}

function absenceOf(world: World, path: string): Sighting {
  const [folder] = ancestors(dirname(path)).flatMap((above) => world.files.info(above) ?? []);
  const changed = folder?.changedMs;
  return { version: { path, type: "absent" }, at: changed ?? 0, changed, changedAfter: changed, from: "call" };
}

/** Saves a file that a call names, just before or after the call. A content that was saved last time gets no new snapshot. */
export function sightFile(
  world: World,
  occasion: Occasion & { turn?: string },
  path: string,
  maxBytes: number,
): Sighting[] {
  const info = world.files.info(path);
  if (!info) return [absenceOf(world, path)];
  if (info.kind !== "file") return [];
  if (info.size > maxBytes) return [sightingBefore(unsavedFile(path, info), world.now())];
  const [state, key] = [world.state(occasion.session), `saved ${path}`];
  return withStore(world, (store) => {
    const file = store.saveFile(path);
    if (file?.type !== "file") return [];
    const mark = `${occasion.turn} ${file.object}`;
    if (state.get(key) !== mark) {
      store.record({ ...occasion, kind: "version", files: [file] });
      state.set(key, mark);
    }
    return [sightingBefore(file, world.now())];
  });
}
