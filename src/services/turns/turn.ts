/** One turn, as read from its journal. */

import { unique } from "../../system/data.js";
import { isWithin } from "../../system/paths.js";
import { type Header, ranAt, readHeader, timeOfId } from "../snapshots/store.js";
import type { World } from "../world.js";
import { type Entry, type EntryOf, readJournal, type TurnRef } from "./journal.js";

const DEFAULT_BYTES = 100 << 20;

export class Turn {
  readonly start: number;

  constructor(
    readonly id: string,
    readonly entries: readonly Entry[],
    /** Its journal has all that was written to it. */
    readonly isWhole: boolean,
  ) {
    this.start = timeOfId(id);
  }

  all<Kind extends Entry["is"]>(kind: Kind): EntryOf<Kind>[] {
    return this.entries.filter((entry): entry is EntryOf<Kind> => entry.is === kind);
  }

  get opening(): EntryOf<"prompt"> | undefined {
    const [first] = this.entries;
    return first?.is === "prompt" ? first : undefined;
  }

  get session(): string | undefined {
    return this.opening?.session;
  }

  /** The work trees that it covers. */
  get roots(): string[] {
    return this.all("tree").map(({ root }) => root);
  }

  /** Those, and the files outside them that its calls name. */
  get places(): string[] {
    const { roots } = this;
    const named = this.all("call").flatMap(({ paths }) => paths);
    return unique([...roots, ...named.filter((path) => !roots.some((root) => isWithin(path, root)))]);
  }

  get maxBytes(): number {
    return this.opening?.maxBytes ?? DEFAULT_BYTES;
  }

  /** When its trees were last looked at. */
  get lastLook(): number {
    return this.all("seen").findLast(({ everywhere }) => everywhere)?.time ?? this.start;
  }

  /** Whatever its calls changed is in the journal. */
  get isSettled(): boolean {
    const [calls, ends] = [this.all("call"), this.all("end")];
    const last = Math.max(...[...calls, ...ends].map(({ time }) => time));
    const hasEnded = ends.length >= calls.length || this.all("stop").some(({ time }) => time >= last);
    return hasEnded && this.lastLook >= last;
  }
}

export function readTurn(world: World, ref: TurnRef, adjust = (entries: Entry[]): Entry[] => entries): Turn {
  const { entries, isWhole } = readJournal(world, ref);
  const lacksEnd = ranAt(world, ref.id) !== undefined && !entries.some(({ is }) => is === "stop");
  return new Turn(ref.id, adjust(entries), isWhole && !lacksEnd);
}

/** A checkpoint with no journal, as format 2 has them. Its turn counts as one call that may have changed anything. */
export function turnOfCheckpoint(world: World, header: Header, nextStart: number): Turn {
  const { id, project, session, command } = header;
  const time = timeOfId(id);
  const parts = (header.parts ?? []).flatMap((part) => readHeader(world, part) ?? []);
  const call = { key: id, tool: "", what: "", paths: [], globs: [], background: false, asked: false, limitMs: 0 };
  const entries: Entry[] = [
    { is: "prompt", time, project, session, prompt: command, maxBytes: DEFAULT_BYTES, hasOtherHooks: false },
    ...[header, ...parts].map((tree): Entry => ({ is: "tree", time, root: tree.project, checkpoint: tree.id })),
    { is: "call", time, ...call, anywhere: true, stages: false },
    { is: "end", time: ranAt(world, id) ?? nextStart, key: id },
  ];
  return new Turn(id, entries, true);
}

/** The turns, out of a project's, that can have run at the same time as one that began at `start`, or since. */
export function turnsSince<Listed extends { id: string; session?: string }>(
  all: readonly Listed[],
  start: number,
): Listed[] {
  const latestBefore = new Map<string | undefined, Listed>();
  const sorted = all.toSorted((a, b) => (a.id < b.id ? -1 : 1));
  for (const turn of sorted) if (timeOfId(turn.id) < start) latestBefore.set(turn.session, turn);
  return [...latestBefore.values(), ...sorted.filter(({ id }) => timeOfId(id) >= start)];
}
