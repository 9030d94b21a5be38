/** Each path's versions since a turn began, in order, and who made each. It merges what several turns saw. */

import { dirname, innermostFinder, isRoot, join } from "../../system/paths.js";
import { timeOfStamp } from "../snapshots/stamps.js";
import { savedWork, type Snapshot } from "../snapshots/store.js";
import type { World } from "../world.js";
import { type Call, callsOf, type Cause, causeOf } from "./calls.js";
import type { Sighting } from "./journal.js";
import type { Turn } from "./turn.js";
import { isReformatted, isSame, type Version } from "./versions.js";

export interface Step {
  version: Version;
  at: number;
  cause: Cause;
  isCommitted: boolean;
}

export interface Track {
  path: string;
  inIndex: boolean;
  /** As the turn began. */
  first: Step;
  last: Step;
  /** From `first` to `last`. Neighbours differ. */
  steps: Step[];
}

/** An editor or a hook that formats a file does so within this time of the change. */
const FORMATTING_MS = 60_000;

const keyOf = (path: string, inIndex?: boolean): string => (inIndex ? `index ${path}` : path);

/** What was saved just before a call. */
export function sightingBefore(version: Version, time: number): Sighting {
  const stamp = "stamp" in version ? version.stamp : undefined;
  const changed = timeOfStamp(stamp);
  return { version, at: changed ?? time, changed, stamp, from: "call" };
}

/** A new file that a call wrote by name, and that one removed without naming it. That is a loss, and no scratch file. */
export function wasWrittenAndLost(steps: readonly Step[]): boolean {
  const isNamed = ({ cause }: Step): boolean => cause.by === "call" && cause.isNamed;
  const [first, last] = [steps[0], steps.at(-1)];
  return first?.version.type === "absent" && last?.version.type === "absent" && !isNamed(last) && steps.some(isNamed);
}

/** Returns a test of whether a path lies in one of the `own` trees, and not in another's tree inside it. */
function treeTest({ files }: World, own: readonly Turn[], others: readonly Turn[]): (path: string) => boolean {
  const rootsOf = (turns: readonly Turn[]): Set<string> => new Set(turns.flatMap(({ roots }) => roots));
  const [ownRoots, otherRoots] = [rootsOf(own), rootsOf(others)];
  const known = new Map<string, boolean>();
  function isOwn(folder: string): boolean {
    if (ownRoots.has(folder)) return true;
    const isTree = (): boolean => otherRoots.has(folder) || files.info(join(folder, ".git"))?.kind === "file";
    if (!known.has(folder)) known.set(folder, !isRoot(folder) && !isTree() && isOwn(dirname(folder)));
    return known.get(folder) === true;
  }
  return (path) => isOwn(dirname(path));
}

export class Timeline {
  readonly calls: Call[];
  /** What other conversations saw. */
  readonly borrowed: ReadonlySet<Sighting>;
  private readonly sightings = new Map<string, Sighting[]>();
  /** The keys whose version at the turn's checkpoint is among the sightings. */
  private readonly based = new Set<string>();

  /** `others` ran beside the turn or after it. With `forgetsBase`, the next look reads the checkpoint afresh. */
  constructor(
    private readonly world: World,
    readonly turn: Turn,
    private readonly readSnapshot: (id: string) => Snapshot | undefined,
    others: readonly Turn[] = [],
    { forgetsBase = false } = {},
  ) {
    const all = [turn, ...others];
    const nextStart = ({ session, start }: Turn): number =>
      Math.min(...all.flatMap((other) => (other.session === session && other.start > start ? other.start : [])));
    const rootOf = innermostFinder(all.flatMap(({ roots }) => roots));
    const worksAt =
      ({ session, roots }: Turn) =>
      (path: string): boolean =>
        session === turn.session || roots.length === 0 || roots.includes(rootOf(path) ?? "");
    this.calls = all.flatMap((one) => callsOf(one, nextStart(one), worksAt(one))).sort((a, b) => a.start - b.start);
    this.add(this.seenBy(turn).filter(({ from }) => !forgetsBase || from !== "checkpoint"));
    const later = others.filter(({ session, start }) => session === turn.session && start > turn.start);
    const beside = others.filter((other) => !later.includes(other));
    const isInOwnTree = treeTest(world, [turn, ...later], beside);
    const matters = ({ version: { path } }: Sighting): boolean => this.of(path).length > 0 || isInOwnTree(path);
    for (const sighting of later.flatMap((other) => this.seenBy(other))) this.insert(sighting);
    this.borrowed = new Set(beside.flatMap((other) => this.seenBy(other)).filter(matters));
    for (const sighting of this.borrowed) this.insert(sighting);
  }

  private seenBy(turn: Turn): Sighting[] {
    return turn.entries.flatMap((entry) => {
      if (entry.is === "seen") return entry.sightings;
      const snapshot = entry.is === "call" && entry.snapshot ? this.readSnapshot(entry.snapshot) : undefined;
      return snapshot ? savedWork(snapshot).map((file) => sightingBefore(file, entry.time)) : [];
    });
  }

  private insert(sighting: Sighting): void {
    const key = keyOf(sighting.version.path, sighting.inIndex);
    const all = this.sightings.get(key) ?? [];
    all.splice(all.findLastIndex(({ at }) => at <= sighting.at) + 1, 0, sighting);
    this.sightings.set(key, all);
  }

  /** Adds what a look on behalf of this turn has seen. */
  add(sightings: readonly Sighting[]): void {
    for (const sighting of sightings) {
      this.insert(sighting);
      if (sighting.from === "checkpoint") this.based.add(keyOf(sighting.version.path, sighting.inIndex));
    }
  }

  of(path: string, inIndex?: boolean): readonly Sighting[] {
    return this.sightings.get(keyOf(path, inIndex)) ?? [];
  }

  isBased(path: string, inIndex?: boolean): boolean {
    return this.based.has(keyOf(path, inIndex));
  }

  paths(inIndex = false): string[] {
    return [...this.sightings.values()].flatMap(([first]) =>
      first && Boolean(first.inIndex) === inIndex ? first.version.path : [],
    );
  }

  private causeAfter(previous: Step | undefined, sighting: Sighting): Cause {
    const cause = causeOf(sighting, this.calls);
    const mayBeFormatted =
      cause.by === "nobody" && previous?.cause.by === "call" && sighting.at - previous.at < FORMATTING_MS;
    return mayBeFormatted && isReformatted(this.world, previous.version, sighting.version) ? previous.cause : cause;
  }

  track(path: string, inIndex = false): Track | undefined {
    const all = this.of(path, inIndex);
    const runs: Sighting[][] = [];
    const start = all.findLastIndex(({ at }) => at <= this.turn.start);
    for (const sighting of all.slice(Math.max(0, start))) {
      const previous = runs.at(-1)?.at(-1);
      if (previous && isSame(this.world, previous.version, sighting.version)) runs.at(-1)?.push(sighting);
      else runs.push([sighting]);
    }
    const steps: Step[] = [];
    for (const run of runs) {
      const dated = run.find(({ changed }) => changed !== undefined) ?? run[0];
      const best = run.find(({ version }) => version.type !== "unsaved") ?? dated;
      if (!dated || !best) continue;
      const cause: Cause = steps.length === 0 ? { by: "nobody" } : this.causeAfter(steps.at(-1), dated);
      steps.push({ version: best.version, at: dated.at, cause, isCommitted: run.some((one) => one.isCommitted) });
    }
    const [first, last] = [steps[0], steps.at(-1)];
    return first && last && { path, inIndex, first, last, steps };
  }

  /** Those that changed. */
  tracks(isWanted: (path: string) => boolean = () => true): Track[] {
    return [false, true]
      .flatMap((inIndex) => this.paths(inIndex).flatMap((path) => (isWanted(path) && this.track(path, inIndex)) || []))
      .filter(({ steps }) => steps.length > 1);
  }
}
