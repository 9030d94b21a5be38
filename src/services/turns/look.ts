/** Compares the disk with what a turn knows of it, and says what is different and since when. */

import { readlinkSync } from "node:fs";
import { tickOf } from "../../system/cache.js";
import { entryOf, groupBy, unique } from "../../system/data.js";
import type { FileInfo } from "../../system/file-view.js";
import { gitDirOf } from "../../system/git.js";
import { ancestors, dirname, innermostFinder, isBelow, join } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { plainStamp, stampFor } from "../snapshots/stamps.js";
import type { Checkpoint } from "../snapshots/store.js";
import { infoFinder, type Survey } from "../snapshots/survey.js";
import type { World } from "../world.js";
import { Base, type Known } from "./base.js";
import { changedBetween, type CommittedEntry, entriesOf } from "./committed.js";
import type { Sighting } from "./journal.js";
import type { Timeline } from "./timeline.js";
import { isSame, type Version } from "./versions.js";

/** Gives the version of a regular file, and may save it. */
export type Reader = (path: string, info: FileInfo) => Version;

/** A survey, and when it began. */
export type TimedSurvey = Survey & { time: number };

export interface SurveyedTree {
  root: string;
  checkpoint: Checkpoint | undefined;
  survey: TimedSurvey | undefined;
}

/** Where git cannot be asked, the files that the checkpoint lists can still be compared. */
const withoutGit = ({ tree }: Checkpoint): TimedSurvey => ({
  ...tree,
  time: 0,
  found: [],
  staged: [],
  absent: [],
  folders: [],
  submodules: [],
});

function isStill(known: Known | undefined, info: FileInfo | undefined): boolean {
  if (!known) return false;
  if (!info) return known.version.type === "absent";
  if (known.version.type === "folder") return info.kind === "folder" && info.mode === known.version.mode;
  return known.stamp === plainStamp(info);
}

const isOlderThan = ({ changedMs }: FileInfo, time: number): boolean => changedMs < time - tickOf(changedMs);

export class Look {
  readonly sightings: Sighting[] = [];
  private readonly infoAt: (path: string) => FileInfo | undefined;

  /** `since`: when the turn last looked. */
  constructor(
    private readonly world: World,
    private readonly timeline: Timeline,
    private readonly read: Reader,
    private readonly since: number,
    private readonly isWanted: (path: string) => boolean = () => true,
  ) {
    this.infoAt = infoFinder(world);
  }

  private note(sighting: Sighting): void {
    this.sightings.push(sighting);
    this.timeline.add([sighting]);
  }

  private versionOf(path: string, info: FileInfo | undefined): Version {
    if (!info) return { path, type: "absent" };
    if (info.kind === "folder") return { path, type: "folder", mode: info.mode };
    const target = info.kind === "link" ? bestEffort(() => readlinkSync(path)) : undefined;
    if (target !== undefined) return { path, type: "link", target };
    return info.kind === "file" ? this.read(path, info) : { path, type: "unsaved", stamp: plainStamp(info) };
  }

  /** A file that is gone, or came along with its folder, has no time of its own. A folder above it has the latest possible. */
  private timeOf(path: string, info: FileInfo | undefined, since: number): Pick<Sighting, "changed" | "changedAfter"> {
    if (info && !isOlderThan(info, since)) return { changed: info.changedMs };
    const above = ancestors(dirname(path)).flatMap((folder) => this.world.files.info(folder) ?? []);
    const changed = above.find((folder) => !isOlderThan(folder, since))?.changedMs;
    return changed === undefined ? {} : { changed, changedAfter: Math.min(since, changed) };
  }

  private noteChange(version: Version, info: FileInfo | undefined, since: number, more?: Partial<Sighting>): void {
    const last = this.timeline.of(version.path).at(-1);
    // What only another conversation saw may have been changed back before this one last looked.
    const earliest = info && last && this.timeline.borrowed.has(last) ? Math.min(since, last.at) : since;
    const times = this.timeOf(version.path, info, earliest);
    const at = Math.max(times.changed ?? since, last?.at ?? 0, this.timeline.turn.start + 1);
    this.note({ version, at, ...times, stamp: info && stampFor(info), ...more });
  }

  /** Looks at each tree, and at the known files that lie in none. Without a survey, only known files are looked at. */
  atAll(trees: readonly SurveyedTree[]): void {
    const rootOf = innermostFinder(trees.map(({ root }) => root));
    const [sighted, staged] = [groupBy(this.timeline.paths(), rootOf), groupBy(this.timeline.paths(true), rootOf)];
    for (const { root, checkpoint, survey } of trees) {
      const own = { files: sighted.get(root) ?? [], index: staged.get(root) ?? [] };
      if (checkpoint) this.atTree(checkpoint, survey, own);
      else this.atFiles(own.files);
    }
    this.atFiles(sighted.get(undefined) ?? []);
  }

  private atFiles(paths: readonly string[]): void {
    for (const path of paths) {
      const [info, last] = [this.infoAt(path), this.timeline.of(path).at(-1)];
      if (!isStill(last, info)) this.noteChange(this.versionOf(path, info), info, this.since);
    }
  }

  /** `sighted` are the paths in this tree that the timeline has. */
  private atTree(
    checkpoint: Checkpoint,
    surveyed: TimedSurvey | undefined,
    sighted: { files: string[]; index: string[] },
  ): void {
    const survey = surveyed ?? withoutGit(checkpoint);
    const base = new Base(this.world, checkpoint);
    const dirty = new Set([...survey.found.map(({ path }) => path), ...survey.absent]);
    const lastOf = (path: string): Known | undefined => this.timeline.of(path).at(-1) ?? base.listed.get(path);
    const differs = (path: string): boolean => !isStill(lastOf(path), this.infoAt(path));
    const changed = this.candidates(base, survey, sighted.files).filter((path) => this.isWanted(path) && differs(path));
    const folders = unique(changed.map(dirname)).flatMap(ancestors);
    const paths = unique([...changed, ...folders.filter((path) => isBelow(path, base.root) && differs(path))]);
    const unbased = sighted.files.filter((path) => !this.timeline.isBased(path));
    base.load([...paths, ...unbased]);
    const clean = paths.filter((path) => !dirty.has(path));
    const now = survey.head === base.tree.head ? base.committed : entriesOf(this.world, base.root, survey.head, clean);

    for (const path of unbased) this.noteBase(base, path);
    for (const path of paths) {
      const entry = dirty.has(path) ? undefined : now?.get(path);
      this.atPath(base, path, entry, survey.time);
    }
    if (surveyed) this.atIndex(base, survey, sighted.index);
  }

  private candidates(base: Base, survey: Survey, sighted: readonly string[]): string[] {
    const { root, tree } = base;
    const found = survey.found.filter(({ state, info }) => state !== "converted" || !isOlderThan(info, base.time));
    const modes = tree.modes && survey.modes && Object.keys({ ...tree.modes, ...survey.modes });
    const remoded = (modes ?? []).filter(
      (name) => entryOf(tree.modes ?? {}, name) !== entryOf(survey.modes ?? {}, name),
    );
    return unique([
      ...base.listed.keys(),
      ...found.map(({ path }) => path),
      ...survey.absent,
      ...survey.folders,
      ...remoded.map((name) => join(root, name)),
      ...changedBetween(this.world, root, tree.head, survey.head),
      ...sighted,
    ]);
  }

  private noteBase(base: Base, path: string): void {
    const version = base.versionOf(path);
    // What was saved before a call says more than a checkpoint that passed the file over.
    if (version.type === "unsaved" && this.timeline.of(path)[0]?.from === "call") return;
    this.note({ version, at: base.time, stamp: base.listed.get(path)?.stamp, from: "checkpoint" });
  }

  /** `entry`: git says that the file is as in this entry of HEAD. */
  private atPath(base: Base, path: string, entry: CommittedEntry | undefined, surveyTime: number): void {
    const info = this.infoAt(path);
    const sighted = this.timeline.of(path).at(-1);
    const before = sighted?.version ?? base.versionOf(path);
    const isUnknown = before.type === "unsaved" && before.size === undefined;
    if (isUnknown && !sighted && (!info || info.kind === "folder" || isOlderThan(info, base.time))) return;
    // A sparse checkout leaves files out.
    if (entry?.kind === "commit" || (entry?.kind === "blob" && !info && !sighted && !base.listed.has(path))) return;

    const isClean = entry?.kind === "blob" && info?.kind === "file" && isOlderThan(info, surveyTime);
    const version = isClean ? base.trackedAs(path, entry, info.mode) : this.versionOf(path, info);
    if (!sighted && isSame(this.world, before, version)) return;
    if (!sighted) this.noteBase(base, path);
    const committed = base.committedVersionOf(path);
    const isCommitted = committed && before.type === "file" && isSame(this.world, committed, version);
    this.noteChange(version, info, Math.max(this.since, base.time), isCommitted ? { isCommitted } : {});
  }

  private atIndex(base: Base, survey: Survey, sighted: readonly string[]): void {
    const gitDir = gitDirOf(this.world.files, base.root);
    const changed = gitDir ? this.world.files.info(join(gitDir, "index"))?.changedMs : undefined;
    const staged = new Map(survey.staged.map((entry) => [entry.path, entry]));
    for (const path of unique([...base.staged.keys(), ...staged.keys(), ...sighted])) {
      const entry = staged.get(path);
      const version: Version = entry
        ? { path, type: "staged", repo: base.root, gitMode: entry.mode, blob: entry.blob }
        : { path, type: "absent" };
      const first: Version = base.staged.get(path) ?? { path, type: "absent" };
      const last = this.timeline.of(path, true).at(-1);
      const differs = !isSame(this.world, last?.version ?? first, version);
      if ((differs || last) && !this.timeline.isBased(path, true))
        this.note({ version: first, inIndex: true, at: base.time, from: "checkpoint" });
      const at = Math.max(changed ?? this.world.now(), last?.at ?? 0, base.time + 1);
      if (differs) this.note({ version, inIndex: true, at, changed, changedAfter: Math.max(this.since, base.time) });
    }
  }
}
