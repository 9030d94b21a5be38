/** What other conversations that are still going on have changed. */

import { bestEffort } from "../../system/store.js";
import { timeOfId } from "../snapshots/store.js";
import type { World } from "../world.js";
import { causeOf } from "./calls.js";
import { currentTurn, lastHeardOf, LIVE_MS, timelineOf } from "./current.js";
import { type ListedTurn, turnsAbove } from "./project-index.js";
import { readTurn } from "./turn.js";

export interface SharedFile {
  path: string;
  /** The other conversation, and the prompt of the turn in which it changed the file. */
  session: string;
  prompt: string;
  changedMs: number;
}

function isUncommitted(world: World, path: string): boolean {
  const repo = world.git(path);
  return !repo || Boolean(bestEffort(() => repo.changes({ paths: [path], ignored: true }))?.length);
}

function liveTurns(world: World, paths: readonly string[], own: string | undefined): ListedTurn[] {
  const others = turnsAbove(world, paths).filter(({ session }) => session !== own);
  const latest = new Map(others.map((turn) => [turn.session, turn]));
  const live = [...latest.values()].filter(
    (turn) => lastHeardOf(world, turn) > world.now() - LIVE_MS && currentTurn(world, turn.session) !== undefined,
  );
  return others.filter((turn) => live.some(({ session }) => session === turn.session));
}

/** Those of the paths that hold another live conversation's uncommitted change. */
export function sharedFiles(world: World, own: string | undefined, paths: readonly string[]): SharedFile[] {
  const turns = liveTurns(world, paths, own);
  return paths.flatMap((path) => {
    const info = world.files.info(path);
    if (info?.kind !== "file") return [];
    const { changedMs } = info;
    const ref = turns.findLast(({ id }) => timeOfId(id) <= changedMs);
    if (!ref) return [];
    const { calls } = timelineOf(world, ref);
    const cause = causeOf({ version: { path, type: "unsaved" }, at: changedMs, changed: changedMs }, calls);
    const theirs = cause.by === "call" ? turns.find(({ id }) => id === cause.call.turn) : undefined;
    if (!theirs?.session || !isUncommitted(world, path)) return [];
    return [{ path, session: theirs.session, prompt: readTurn(world, theirs).opening?.prompt ?? "", changedMs }];
  });
}
