/** The turn that a conversation is in, kept with its state, so that it goes when the conversation ends. */

import { readSnapshot } from "../snapshots/store.js";
import type { World } from "../world.js";
import { journalPath, type TurnRef } from "./journal.js";
import { type ListedTurn, turnsAround } from "./project-index.js";
import { Timeline } from "./timeline.js";
import { readTurn, turnsSince } from "./turn.js";

export interface CurrentTurn extends TurnRef {
  /** The trees that have a checkpoint in this turn, or were tried. */
  roots: string[];
  /** Other repositories that the conversation has edited. Its commands may change them too. */
  edited: string[];
}

const KEY = "turn";
/** A conversation that has been silent for longer counts as left. */
export const LIVE_MS = 3_600_000;

export const currentTurn = (world: World, session: string | undefined): CurrentTurn | undefined =>
  world.state(session).get<CurrentTurn>(KEY);

export const setCurrentTurn = (world: World, session: string | undefined, turn: CurrentTurn): void =>
  world.state(session).set(KEY, turn);

export function updateCurrentTurn(
  world: World,
  session: string | undefined,
  known: CurrentTurn,
  change: (turn: CurrentTurn) => Partial<CurrentTurn>,
): CurrentTurn {
  return world.state(session).update<CurrentTurn>(KEY, (turn = known) => ({ ...turn, ...change(turn) }));
}

export const lastHeardOf = (world: World, ref: TurnRef): number =>
  world.files.info(journalPath(world, ref))?.modifiedMs ?? 0;

/** Those of the listed turns that can have run beside one that began at `start`, or since. */
export const turnsBeside = (world: World, listed: readonly ListedTurn[], start: number): ListedTurn[] =>
  turnsSince(listed, start).filter((other) => lastHeardOf(world, other) > start - LIVE_MS);

/** A turn's timeline, with what other conversations did in its places meanwhile. */
export function timelineOf(world: World, ref: TurnRef): Timeline {
  const turn = readTurn(world, ref);
  const others = turnsBeside(world, turnsAround(world, turn.places), turn.start)
    .filter(({ id }) => id !== ref.id)
    .map((other) => readTurn(world, other));
  return new Timeline(world, turn, (id) => readSnapshot(world, id), others);
}
