/** Tells the files that a conversation made in this very turn from the user's. */

import { tickOf } from "../../system/cache.js";
import { isBelow } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { isCheckpoint, readSnapshot } from "../snapshots/store.js";
import type { World } from "../world.js";
import { Base } from "./base.js";
import { type Cause, causeOf } from "./calls.js";
import { currentTurn, timelineOf } from "./current.js";
import type { Timeline } from "./timeline.js";

function wereAbsent(world: World, timeline: Timeline, paths: readonly string[]): boolean {
  const unsighted = paths.filter((path) => timeline.track(path)?.first.version.type !== "absent");
  const trees = timeline.turn.all("tree").sort((a, b) => b.root.length - a.root.length);
  const tree = trees.find(({ root }) => unsighted.every((path) => isBelow(path, root)));
  const checkpoint = unsighted.length > 0 && tree?.checkpoint ? readSnapshot(world, tree.checkpoint) : undefined;
  if (!isCheckpoint(checkpoint)) return unsighted.length === 0;
  const base = new Base(world, checkpoint);
  base.load(unsighted);
  return unsighted.every((path) => base.versionOf(path).type === "absent");
}

/** Whether the conversation's own calls made each of these in its current turn, and nobody else has touched them. */
export function isMadeInTurn(world: World, session: string | undefined, paths: readonly string[]): boolean {
  const current = currentTurn(world, session);
  if (!current) return false;
  const timeline = bestEffort(() => timelineOf(world, current));
  const isOwn = (cause: Cause): boolean => cause.by === "call" && cause.call.session === session;
  function isOwnWork(path: string): boolean {
    const info = world.files.info(path);
    // A file that was only renamed keeps the time of its content.
    if (!timeline || !info || info.modifiedMs < timeline.turn.start - tickOf(info.modifiedMs)) return false;
    const now = causeOf({ version: { path, type: "unsaved" }, at: 0, changed: info.changedMs }, timeline.calls);
    return isOwn(now) && (timeline.track(path)?.steps ?? []).slice(1).every(({ cause }) => isOwn(cause));
  }
  return timeline !== undefined && paths.every(isOwnWork) && wereAbsent(world, timeline, paths);
}
