/** The plan for a turn: its conversation's changes go back, and everybody else's are named and stay. */

import { groupBy, unique, UserError } from "../../system/data.js";
import { gitDirOf } from "../../system/git.js";
import { ancestors, dirname, innermostFinder, isBelow, isWithin } from "../../system/paths.js";
import { databaseOf } from "../snapshots/databases.js";
import type { Checkpoint, SavedFile } from "../snapshots/store.js";
import type { Survey } from "../snapshots/survey.js";
import type { Step, Track } from "../turns/timeline.js";
import type { Turn } from "../turns/turn.js";
import { isSame, sizeOf, type Version } from "../turns/versions.js";
import type { World } from "../world.js";
import { GitMoves } from "./branches.js";
import { goneInside, movedSubmodule, noteOnGone, notesOn } from "./git-notes.js";
import {
  emptyPlan,
  filesAt,
  type LeftAlone,
  type Plan,
  type Restoration,
  restorationOf,
  selector,
  staleLogsOf,
} from "./plan.js";
import type { ProjectTurns, Story } from "./project-turns.js";
import { lostRepositoryOf } from "./repository.js";
import { rewind, type Rewound } from "./rewind.js";
import type { SavedProject } from "./saved-project.js";
import { asInHead, unlikeIndex } from "./staging.js";

export interface TurnScope {
  /** Only at or below these. */
  paths?: readonly string[];
  /** Also remove the files that were made. */
  clean?: boolean;
  /** Also take back what others changed. */
  all?: boolean;
  /** Go by the turn's checkpoint alone, whatever other turns saw. */
  alone?: boolean;
  /** Repositories that were brought back just now, so that their index is nobody's. */
  recreated?: readonly string[];
}

/** Every reader of a database makes these, and they hold none of its data. */
const isNoise = ({ path, first, last }: Track): boolean =>
  path !== databaseOf(path) && (path.endsWith("-shm") || !(sizeOf(first.version) || sizeOf(last.version)));

/** A database goes back to the turn's start with all its parts, or stays as it is. */
function asOneDatabase(world: World, parts: Rewound[]): Rewound[] {
  if (parts.every(({ track }) => track.path === databaseOf(track.path))) return parts;
  const telling = parts.filter(({ track }) => !isNoise(track));
  if (telling.every(({ target }) => !target)) return telling;
  const isBlocked = telling.some(({ why }) => why);
  const isUnsaved = telling.some(({ track }) => track.first.version.type === "unsaved");
  if (isBlocked || isUnsaved)
    return telling.map(({ track, why }) => ({ track, why: isUnsaved ? "unsaved" : (why ?? "database") }));
  return parts.map(({ track }) => {
    const { first, last } = track;
    const target: Version = first.version.type === "unsaved" ? { path: track.path, type: "absent" } : first.version;
    return { track, target: isSame(world, target, last.version) ? undefined : target };
  });
}

class TurnPlanner {
  private readonly plan: Plan;
  private readonly moves = new Map<string, GitMoves>();
  private readonly ownTurns: Set<string>;
  private readonly rootOf: (path: string) => string | undefined;

  constructor(
    private readonly world: World,
    private readonly story: Story,
    private readonly scope: TurnScope,
  ) {
    this.plan = { ...emptyPlan(story.trees.map(({ root }) => root)), problems: story.problems };
    this.rootOf = innermostFinder(this.plan.roots);
    this.ownTurns = new Set(story.turns.map(({ id }) => id));
    for (const { root, checkpoint, survey } of story.trees)
      if (checkpoint && survey) this.moves.set(root, new GitMoves(world, checkpoint, survey));
  }

  private readonly isOwn = ({ cause }: Step): boolean => cause.by === "call" && this.ownTurns.has(cause.call.turn);

  private rewound(track: Track): Rewound {
    const { clean = false, all = false, recreated = [] } = this.scope;
    const root = this.rootOf(track.path) ?? "";
    const takesAll = all || (track.inIndex && recreated.includes(root));
    return rewind(track, { world: this.world, isOwn: this.isOwn, git: this.moves.get(root), all: takesAll, clean });
  }

  private leave(path: string, why: LeftAlone["why"]): void {
    this.plan.left.push({ path, why });
  }

  private restore(file: SavedFile, { steps }: Track): void {
    const own = steps.findLast(this.isOwn)?.cause;
    const [, ...changes] = steps;
    const isOthersToo =
      this.scope.all &&
      file.type !== "folder" &&
      !changes.every((step) => this.isOwn(step) || step.version.type === "absent");
    const restoration: Restoration = {
      ...restorationOf(this.world, file),
      by: own?.by === "call" ? own.call.what || undefined : undefined,
      editedSince: (isOthersToo && file.type !== "staged") || undefined,
    };
    this.plan.changes.push(restoration);
  }

  /** Whether restoring this would replace a file that is not the conversation's to remove. */
  private isObstructed(file: SavedFile, removable: ReadonlySet<string>): boolean {
    const { files } = this.world;
    const root = this.rootOf(file.path);
    const above = root ? ancestors(dirname(file.path)).filter((folder) => isBelow(folder, root)) : [];
    const blocker = above.findLast((folder) => (files.info(folder)?.kind ?? "folder") !== "folder");
    const replacesFolder = !blocker && file.type !== "folder" && files.info(file.path)?.kind === "folder";
    const obstacles = replacesFolder ? filesAt(this.world, file.path) : [blocker ?? []].flat();
    return !this.scope.all && obstacles.some((path) => !removable.has(path));
  }

  private planFiles(tracks: readonly Track[], everyTrack: readonly Track[]): void {
    const groups = groupBy(tracks, ({ path }) => databaseOf(path));
    const results = [...groups.values()].flatMap((parts) =>
      asOneDatabase(
        this.world,
        parts.map((track) => this.rewound(track)),
      ),
    );
    const removable = new Set(everyTrack.flatMap((track) => (this.isOwn(track.last) ? track.path : [])));
    const isNew = new Set(results.flatMap(({ track, target }) => (target?.type === "absent" ? track.path : [])));
    const lostSizes = new Set(
      everyTrack.flatMap(({ first, last }) =>
        first.version.type === "unsaved" && last.version.type === "absent" ? first.version.size : [],
      ),
    );

    for (const { track, target, why } of results) {
      const { path, first, last } = track;
      const isFolder = [first, last].every(({ version }) => version.type === "folder" || version.type === "absent");
      if (why && !isFolder) this.leave(path, why);
      if (!target) continue;
      // A log goes with its database, whether or not new files do.
      const stays = !this.scope.clean && isNew.has(databaseOf(path));
      if (target.type === "unsaved") this.leave(path, "unsaved");
      else if (target.type === "absent" && stays) this.plan.made.push(...(isFolder ? [] : [path]));
      else if (target.type === "absent" && !isFolder && lostSizes.has(sizeOf(last.version) ?? -1))
        this.leave(path, "moved");
      else if (target.type !== "absent" && this.isObstructed(target, removable)) this.leave(path, "obstacle");
      else this.restore(target, track);
    }
    const outside = this.plan.changes.flatMap(({ file }) => (this.rootOf(file.path) ? [] : file));
    const sighted = new Set(this.story.timeline.paths());
    for (const log of staleLogsOf(this.world, outside))
      if (!sighted.has(log.path)) this.plan.changes.push(restorationOf(this.world, log));
  }

  private planIndex(tracks: readonly Track[]): void {
    const changing = new Set(this.plan.changes.map(({ file }) => file.path));
    const targets = tracks.flatMap((track) => {
      const { target, why } = this.rewound(track);
      // What is staged would bring back the change that the file is about to lose.
      if (why && track.last.version.type === "staged" && changing.has(track.path)) this.leave(track.path, "staged");
      return target ? [{ track, target }] : [];
    });
    for (const [root, own] of groupBy(targets, ({ track }) => this.rootOf(track.path) ?? "")) {
      const unstaged = own.flatMap(({ target }) => (target.type === "absent" ? target.path : []));
      const staged = own.flatMap(({ target }) => (target.type === "staged" ? target : []));
      const trackOf = new Map(own.map(({ track }) => [track.path, track]));
      for (const file of unlikeIndex(this.world, [...staged, ...asInHead(this.world, root, unstaged)])) {
        const track = trackOf.get(file.path);
        if (track) this.restore(file, track);
      }
    }
  }

  make(isWanted: (path: string) => boolean): Plan {
    const { plan } = this;
    const everyTrack = this.story.timeline.tracks().sort((a, b) => (a.path < b.path ? -1 : 1));
    const tracks = everyTrack.filter(({ path }) => isWanted(path));
    this.planFiles(
      tracks.filter(({ inIndex }) => !inIndex),
      everyTrack.filter(({ inIndex }) => !inIndex),
    );
    this.planIndex(tracks.filter(({ inIndex }) => inIndex));
    return plan;
  }
}

/** Adds a tree's repository to the plan if it is lost, and else what the user should know of it. */
function planRepository(project: SavedProject, plan: Plan, checkpoint: Checkpoint, survey: Survey | undefined): void {
  const { world } = project;
  const { project: root, tree } = checkpoint;
  const moved = movedSubmodule(world, checkpoint);
  if (moved)
    throw new UserError(
      `The submodule ${root} is now ${moved}. Move it back with \`git mv\`, or name the paths to undo. Nothing was changed.`,
    );
  const lost = lostRepositoryOf(project, checkpoint);
  const isThere = gitDirOf(world.files, root) !== undefined;
  if (lost) {
    plan.repositories.push(lost);
    // Until it is back, its committed files look unsaved.
    plan.left = plan.left.filter(({ path, why }) => why !== "unsaved" || !isBelow(path, root));
    if (isThere)
      plan.notes.push(
        "Another repository is in its place. A branch whose name is taken comes back as recovered/<name>.",
      );
  } else if (isThere && survey) plan.notes.push(...notesOn(world, checkpoint, survey));
  else if (!isThere && tree.head && plan.changes.some(({ file }) => isBelow(file.path, root)))
    plan.notes.push(noteOnGone(checkpoint));
}

export function planTurn(turns: ProjectTurns, turn: Turn, scope: TurnScope = {}): Plan {
  const { project } = turns;
  const { paths = [], alone } = scope;
  const isWanted = selector(paths);
  const story = turns.storyOf(turn, alone ? isWanted : undefined, { alone });
  const whole = story.trees.filter(({ root }) => paths.length === 0 || paths.some((path) => isWithin(root, path)));
  const roots = story.trees.map(({ root }) => root);
  const gone = whole.flatMap(({ checkpoint }) => (checkpoint ? goneInside(project.world, checkpoint, roots) : []));
  // The new files may be such a repository's, in its new place.
  const clean = scope.clean && gone.length === 0;
  const plan = new TurnPlanner(project.world, story, { ...scope, clean }).make(isWanted);
  plan.problems.push(
    ...gone.map((root) => `The repository ${root} was moved or deleted, and its .git was not saved. New files stay.`),
  );
  if (story.turns.slice(1).some((one) => turns.changedBy(one).length > 0))
    plan.notes.push("This goes back to the turn's start, so it takes back its conversation's later changes too.");
  for (const { checkpoint, survey } of whole) if (checkpoint) planRepository(project, plan, checkpoint, survey);
  return { ...plan, notes: unique(plan.notes) };
}
