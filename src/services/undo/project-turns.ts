/** The turns that worked in one project, and what each of them changed. */

import { once, unique } from "../../system/data.js";
import type { FileInfo } from "../../system/file-view.js";
import { hashFile } from "../../system/files.js";
import { isBelow } from "../../system/paths.js";
import { bestEffort, DAY_MS } from "../../system/store.js";
import { unsavedFile } from "../snapshots/checkpoint.js";
import { isFleeting } from "../snapshots/lost-work.js";
import { stampFor } from "../snapshots/stamps.js";
import { type Header, isCheckpoint, KEPT_DAYS, timeOfId } from "../snapshots/store.js";
import { surveyTree } from "../snapshots/survey.js";
import { suspectsOf } from "../turns/calls.js";
import { lastHeardOf, LIVE_MS, turnsBeside } from "../turns/current.js";
import { placeFolder, placeOf, type Sighting } from "../turns/journal.js";
import { Look, type SurveyedTree, type TimedSurvey } from "../turns/look.js";
import { type ListedTurn, readIndex, turnsAround } from "../turns/project-index.js";
import { type Step, Timeline, type Track, wasWrittenAndLost } from "../turns/timeline.js";
import { readTurn, type Turn, turnOfCheckpoint, turnsSince } from "../turns/turn.js";
import { isSame, type Version } from "../turns/versions.js";
import type { World } from "../world.js";
import type { SavedProject } from "./saved-project.js";

export interface FoundTurn {
  id: string;
  session: string | undefined;
  /** Set for a checkpoint that has no journal. */
  header?: Header;
  /** When its journal was last written to. */
  lastHeard(): number;
  read(): Turn;
}

/** A turn's timeline up to this moment. */
export interface Story {
  timeline: Timeline;
  /** The turn, and the later ones of its conversation. */
  turns: Turn[];
  trees: SurveyedTree[];
  /** Why a tree could not be looked at as a whole. */
  problems: string[];
}

const SURVEY_MS = 600_000;

/** It reads the store and the disk once, so it serves one command or request. */
export class ProjectTurns {
  private readonly world: World;
  private readonly surveys = new Map<string, TimedSurvey | Error>();
  private readonly around = new Map<string, ListedTurn[]>();
  private readonly hashed = new Map<string, Version>();

  constructor(readonly project: SavedProject) {
    this.world = project.world;
  }

  /** Newest first. A turn counts if any one trace of it is left, so that damage cannot put another in its place. */
  readonly all = once((): FoundTurn[] => {
    const { world, project } = this;
    const found = new Map<string, FoundTurn>();
    const addRecorded = (id: string, place: string, session?: string): void => {
      const read = once(() => readTurn(world, { place, id }, (entries) => project.relocate(entries)));
      if (!found.has(id))
        found.set(id, {
          id,
          session: session ?? read().session,
          lastHeard: once(() => lastHeardOf(world, { place, id })),
          read,
        });
    };
    for (const place of [project.root, ...project.formerPaths].map(placeOf)) {
      for (const turn of readIndex(world, place).turns) addRecorded(turn.id, turn.place, turn.session);
      for (const name of world.files.list(placeFolder(world, place)))
        if (name.endsWith(".jsonl")) addRecorded(name.replace(".jsonl", ""), place);
    }
    const checkpoints = project.headers().filter(({ kind, project: own }) => kind === "turn" && own === project.root);
    for (const header of checkpoints) {
      const { id, session, turn } = header;
      const nextStart = (): number => this.laterTurns({ id, session }).at(0)?.start ?? Infinity;
      if (turn) addRecorded(turn, placeOf(project.root), session);
      else
        found.set(id, {
          id,
          session,
          header,
          lastHeard: () => 0,
          read: once(() => turnOfCheckpoint(world, header, nextStart())),
        });
    }
    for (const { id, version } of project.damaged("turn")) if (version === 2) addRecorded(id, placeOf(project.root));
    const isExpired = (id: string): boolean => timeOfId(id) < world.now() - KEPT_DAYS * DAY_MS && !project.header(id);
    return [...found.values()].filter(({ id }) => !isExpired(id)).sort((a, b) => (a.id < b.id ? 1 : -1));
  });

  /** Those of the same conversation, oldest first. */
  private laterTurns({ id, session }: Pick<FoundTurn, "id" | "session">): Turn[] {
    const later = this.all().filter((other) => other.id > id && other.session === session);
    return later.reverse().map((other) => other.read());
  }

  /** The turns of other conversations that can have run between this one's start and `until`. */
  private neighboursOf(turn: Turn, until = Infinity): Turn[] {
    const isOthers = ({ id, session }: ListedTurn | FoundTurn): boolean =>
      session !== turn.session && timeOfId(id) <= until;
    const here = turnsSince(this.all().filter(isOthers), turn.start).filter(
      ({ lastHeard }) => lastHeard() > turn.start - LIVE_MS,
    );
    const elsewhere = turnsBeside(this.world, this.listedAround(turn).filter(isOthers), turn.start);
    return [...here.map(({ read }) => read()), ...elsewhere.map((ref) => readTurn(this.world, ref))];
  }

  /** The turns that worked in its other places, and not in this project. */
  private listedAround({ places }: Turn): ListedTurn[] {
    const listed = this.around.get(places.join()) ?? turnsAround(this.world, places);
    this.around.set(places.join(), listed);
    const known = new Set(this.all().map(({ id }) => id));
    return listed.filter(({ id }) => !known.has(id));
  }

  private surveyOf(root: string): TimedSurvey | Error {
    const time = this.world.now();
    try {
      if (!this.surveys.has(root))
        this.surveys.set(root, {
          time,
          ...surveyTree(this.world, root, { deadline: time + SURVEY_MS, hurried: false }),
        });
    } catch (error) {
      this.surveys.set(root, error as Error);
    }
    return this.surveys.get(root) as TimedSurvey | Error;
  }

  /** A file's version, with nothing saved. */
  private hash(path: string, info: FileInfo, maxBytes: number): Version {
    const known = this.hashed.get(path);
    const object = !known && info.size <= maxBytes ? bestEffort(() => hashFile(path)) : undefined;
    const file = { path, type: "file", mode: info.mode, size: info.size, stamp: stampFor(info) } as const;
    const version = known ?? (object ? { ...file, object } : unsavedFile(path, info));
    this.hashed.set(path, version);
    return version;
  }

  /** No hook sees an undo, so a command that rewrites the file afterwards would get the blame for it. */
  private restoredSince({ start }: Turn): Sighting[] {
    return this.project.headers().flatMap(({ id, restored = [] }) => {
      const at = timeOfId(id);
      return at > start ? restored.map((version) => ({ version, at, changed: at })) : [];
    });
  }

  /** Looks at the disk, at the paths that are wanted. `alone` leaves out all other turns. */
  storyOf(turn: Turn, isWanted?: (path: string) => boolean, { alone = false } = {}): Story {
    const { world, project } = this;
    const turns = alone ? [turn] : [turn, ...this.laterTurns(turn)];
    const others = alone ? [] : [...turns.slice(1), ...this.neighboursOf(turn)];
    const timeline = new Timeline(world, turn, (id) => project.read(id), others, { forgetsBase: true });
    if (!alone) timeline.add(this.restoredSince(turn).filter(({ version }) => timeline.of(version.path).length > 0));
    const entries = turns.flatMap((one) => one.all("tree"));
    const problems: string[] = [];
    const trees = unique(entries.map(({ root }) => root)).map((root): SurveyedTree => {
      const { checkpoint: id, failure } = entries.find((entry) => entry.root === root) ?? {};
      const checkpoint = id ? project.read(id) : undefined;
      if (!isCheckpoint(checkpoint)) {
        problems.push(`The checkpoint of ${root} ${failure ? `failed (${failure})` : "is damaged or has expired"}.`);
        return { root, checkpoint: undefined, survey: undefined };
      }
      const survey = this.surveyOf(root);
      if (survey instanceof Error) problems.push(`Git cannot tell what has changed in ${root} (${survey.message}).`);
      return { root, checkpoint, survey: survey instanceof Error ? undefined : survey };
    });
    const since = turns.at(-1)?.lastLook ?? turn.start;
    const look = new Look(world, timeline, (path, info) => this.hash(path, info, turn.maxBytes), since, isWanted);
    look.atAll(trees);
    return { timeline, turns, trees, problems };
  }

  /** Why a turn cannot be undone at all. */
  damageOf(turn: Turn): string | undefined {
    if (!turn.isWhole) return "its record is damaged or missing";
    const [tree] = turn.all("tree");
    const needsCheckpoint = turn.all("call").some(({ anywhere }) => anywhere);
    if (!needsCheckpoint || (tree?.checkpoint && isCheckpoint(this.project.read(tree.checkpoint)))) return undefined;
    return tree?.checkpoint
      ? "its checkpoint is damaged or has expired"
      : `its checkpoint failed (${tree?.failure ?? "it was cut off"})`;
  }

  private isChangedBy(turn: Turn, { steps }: Track): boolean {
    const isInTurn = ({ cause, version, at }: Step): boolean =>
      suspectsOf(cause).some((call) => call.turn === turn.id) ||
      (cause.by === "nobody" && version.type === "absent" && at <= turn.lastLook);
    const [from, to] = [steps.findIndex((step, at) => at > 0 && isInTurn(step)), steps.findLastIndex(isInTurn)];
    const [before, after] = [steps[from - 1], steps[to]];
    if (
      !before ||
      !after ||
      [before, after].every(({ version }) => /^(?:folder|absent)$/.test(version.type) && from === to)
    )
      return false;
    return !isSame(this.world, before.version, after.version) || wasWrittenAndLost(steps.slice(from - 1, to + 1));
  }

  /** Whether it changed something here, or damage keeps us from knowing. */
  mayHaveChanged({ header, read }: FoundTurn): boolean {
    const { root } = this.project;
    const turn = read();
    if (!turn.isWhole || (!turn.isSettled && this.damageOf(turn))) return true;
    // With no journal, all that shows a change which was changed again is that the next checkpoint differs.
    const next = header && this.all().findLast(({ id }) => id > header.id)?.header;
    if (next && next.list !== header.list) return true;
    return this.changedBy(turn).some((path) => turn.opening?.project === root || isBelow(path, root));
  }

  /** The files that a turn's calls changed or may have, and those that vanished during it. Logs and the like do not count. */
  changedBy(turn: Turn): string[] {
    if (turn.all("call").length + turn.all("end").length === 0) return [];
    const read = this.project.read.bind(this.project);
    const timeline = turn.isSettled
      ? new Timeline(this.world, turn, read, this.neighboursOf(turn, turn.lastLook))
      : this.storyOf(turn).timeline;
    const isWork = ({ path, last }: Track): boolean =>
      !isFleeting(path, this.project.root) || /-wal$/.test(path) || (last.cause.by === "call" && last.cause.isNamed);
    const changed = timeline.tracks().filter((track) => isWork(track) && this.isChangedBy(turn, track));
    return unique(changed.map(({ path }) => path)).sort();
  }
}
