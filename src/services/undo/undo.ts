/** Which turn or snapshot a user means, and what undoing it comes to. */

import { messageOf, UserError } from "../../system/data.js";
import { plural } from "../../system/format.js";
import { isWithin } from "../../system/paths.js";
import { claimAlone } from "../snapshots/claims.js";
import { databaseOf } from "../snapshots/databases.js";
import { keepFromExpiring } from "../snapshots/expire.js";
import { KEPT_DAYS, ranAt, savedWork, type Snapshot, snapshotPath } from "../snapshots/store.js";
import { type Turn, turnOfCheckpoint } from "../turns/turn.js";
import { emptyPlan, type Plan, selector } from "./plan.js";
import { planSnapshot } from "./plan-snapshot.js";
import { planTurn, type TurnScope } from "./plan-turn.js";
import { type FoundTurn, ProjectTurns } from "./project-turns.js";
import { restoreRepository } from "./repository.js";
import { type Outcome, restore } from "./restore.js";
import { SavedProject } from "./saved-project.js";

export interface Undoing {
  snapshot: Snapshot;
  plan: Plan;
  /** The plan again, once lost repositories are back. */
  replan?(recreated: string[]): Plan;
}

export class Undo {
  readonly turns: ProjectTurns;

  constructor(readonly project: SavedProject) {
    this.turns = new ProjectTurns(project);
  }

  /** A turn that only edited files needs no checkpoint, and may have none. */
  snapshotOf(turn: Turn): Snapshot {
    const { id, start, session, opening } = turn;
    const header = { id, time: new Date(start).toISOString(), session, command: opening?.prompt ?? "" };
    return (
      this.project.read(id) ?? {
        version: 3,
        kind: "turn",
        project: opening?.project ?? this.project.root,
        files: [],
        ...header,
      }
    );
  }

  private ofTurn(found: FoundTurn, scope: TurnScope, otherwise: string): Undoing {
    const turn = found.read();
    const damage = this.turns.damageOf(turn);
    const prompt = turn.opening ? ` "${turn.opening.prompt}"` : "";
    if (damage)
      throw new UserError(
        `The turn ${turn.id}${prompt} cannot be undone: ${damage}. Nothing was changed. ${otherwise}`,
      );
    const replan = (recreated: string[]): Plan =>
      planTurn(new ProjectTurns(this.project), turn, { ...scope, recreated });
    return { snapshot: this.snapshotOf(turn), plan: planTurn(this.turns, turn, scope), replan };
  }

  /** The conversation whose id is, or starts with, this text. */
  sessionNamed(text: string): string {
    const all = new Set(
      [...this.turns.all(), ...this.project.headers().filter(({ project }) => project === this.project.root)].flatMap(
        ({ session }) => session ?? [],
      ),
    );
    const [first, second] = all.has(text) ? [text] : [...all].filter((session) => session.startsWith(text));
    if (first !== undefined && second === undefined) return first;
    const problem = first
      ? `"${text}" fits several conversations`
      : `No conversation "${text}" has worked in ${this.project.root}`;
    throw new UserError(`${problem}. \`policy undo --list\` shows them.`);
  }

  /** Newest first: the turns that changed something, and those of which damage keeps us from knowing. */
  *changingTurns(session?: string): Generator<FoundTurn> {
    const own = this.turns.all().filter((found) => session === undefined || (found.session ?? session) === session);
    for (const found of own) if (this.turns.mayHaveChanged(found)) yield found;
  }

  nthTurn(count: number, session: string | undefined): FoundTurn | undefined {
    let seen = 0;
    for (const found of this.changingTurns(session)) if (++seen === count) return found;
    return undefined;
  }

  /** Where no turn has changed anything, the latest one still has the files that have vanished since. */
  ofNthTurn(count: number, session: string | undefined, scope: TurnScope): Undoing {
    const otherwise = `\`policy undo <path>\` finds a file's saved versions, and \`policy undo --turn ${count + 1}\` takes the turn before.`;
    const found = this.nthTurn(count, session);
    if (found) return this.ofTurn(found, scope, otherwise);
    const latest = this.turns.all().find((turn) => session === undefined || turn.session === session);
    if (latest && count === 1) return this.ofTurn(latest, scope, otherwise);
    const turns = plural([...this.changingTurns(session)].length, "turn");
    throw new UserError(
      `${this.project.root} has ${turns} that changed something. Each is kept for ${KEPT_DAYS} days.`,
    );
  }

  /** Undefined if there never was such a snapshot, or it has expired. */
  ofId(id: string, scope: TurnScope): Undoing | undefined {
    const { world, root } = this.project;
    const header = this.project.header(id);
    if (header?.kind === "turn" && header.project !== root)
      return new Undo(new SavedProject(world, header.project)).ofId(id, scope);
    const found =
      header && header.kind !== "turn" ? undefined : this.turns.all().find((turn) => turn.id === (header?.turn ?? id));
    if (found) return this.ofTurn(found, scope, "`policy undo <path>` finds a file's saved versions.");
    const snapshot = this.project.read(id);
    if (snapshot) return { snapshot, plan: planSnapshot(world, snapshot, scope.paths) };
    if (/^\w+$/.test(id) && world.files.info(snapshotPath(world, id)))
      throw new UserError(`Snapshot ${id} is damaged. Nothing was changed.`);
    return undefined;
  }

  /**
   * The snapshots of calls that really ran, and of undos, newest first. One with no mark was declined, unless its work is all
   * gone, or its conversation leaves no marks and its files have changed.
   */
  *calls(): Generator<Snapshot> {
    const { world } = this.project;
    const all = [...this.project.snapshots(["call", "undo"])];
    const marking = new Set(all.flatMap(({ id, session }) => (ranAt(world, id) ? [session] : [])));
    function hasRun(snapshot: Snapshot): boolean {
      const work = savedWork(snapshot);
      if (snapshot.kind === "undo") return work.length > 0;
      if (ranAt(world, snapshot.id) || (work.length > 0 && work.every(({ path }) => !world.files.info(path))))
        return true;
      return !marking.has(snapshot.session) && planSnapshot(world, snapshot).changes.length > 0;
    }
    for (const snapshot of all) if (hasRun(snapshot)) yield snapshot;
  }

  /** The latest call, or with none the latest turn. */
  ofLatest(): Undoing {
    const { world, root } = this.project;
    const [snapshot] = this.calls();
    const damaged = this.project.damaged("call").find(({ id }) => id > (snapshot?.id ?? ""));
    if (damaged)
      throw new UserError(
        `The latest snapshot, ${damaged.id}, is damaged. Nothing was changed. \`policy undo --list\` shows the others.`,
      );
    if (snapshot) return { snapshot, plan: planSnapshot(world, snapshot) };
    if (this.turns.all().length > 0) return this.ofNthTurn(1, undefined, {});
    throw new UserError(
      `There is no snapshot for ${root} of a call that ran. One is taken before a command destroys uncommitted work, and kept for ${KEPT_DAYS} days.`,
    );
  }

  private planPath(snapshot: Snapshot, path: string): Plan {
    const { world } = this.project;
    if (snapshot.kind !== "turn") return planSnapshot(world, snapshot, [path]);
    const turn = turnOfCheckpoint(world, { ...snapshot, parts: undefined }, Infinity);
    return {
      ...planTurn(this.turns, turn, { paths: [path], all: true, alone: true }),
      notes: [],
      repositories: [],
      made: [],
    };
  }

  /**
   * The newest saved version of a path that differs from what is on disk. A folder's files may have been saved by several calls,
   * so those are gathered back to the turn's checkpoint.
   */
  private ofPath(path: string): Undoing | undefined {
    const isWanted = selector([path]);
    const tried = new Set<string>();
    let found: Undoing | undefined;
    for (const snapshot of this.project.holding(path)) {
      const content = JSON.stringify([snapshot.tree?.head, snapshot.files.filter((file) => isWanted(file.path))]);
      if (tried.has(content)) continue;
      tried.add(content);
      const plan = this.planPath(snapshot, path);
      const taken = new Set(found?.plan.changes.map(({ file }) => databaseOf(file.path)));
      const changes = plan.changes.filter(
        ({ file, does }) =>
          !taken.has(databaseOf(file.path)) && (does !== "remove" || file.path !== databaseOf(file.path)),
      );
      if (found) found.plan.changes.push(...changes);
      else if (changes.length > 0) found = { snapshot, plan: { ...plan, changes } };
      const isDone =
        found?.snapshot.kind !== "version" ||
        snapshot.kind === "turn" ||
        changes.some(({ file }) => file.path === path && file.type !== "folder");
      if (found && isDone) break;
    }
    return found;
  }

  ofPaths(paths: readonly string[]): Undoing {
    const { world, root } = this.project;
    const found = paths.flatMap((path) => this.ofPath(path) ?? []);
    const changes = [
      ...new Map(
        found.flatMap(({ plan }) => plan.changes).map((change) => [change.does + change.file.path, change]),
      ).values(),
    ];
    const [snapshot] = found.length > 0 ? found.map((one) => one.snapshot) : this.project.holding(paths[0] ?? root);
    const unheld = paths.find(
      (path) => !world.files.info(path) && !changes.some(({ file }) => isWithin(file.path, path)),
    );
    if (!snapshot || unheld)
      throw new UserError(`No snapshot holds ${unheld ?? paths[0]}. \`policy undo --list\` shows what there is.`);
    return {
      snapshot,
      plan: {
        ...emptyPlan(found.flatMap(({ plan }) => plan.roots)),
        changes,
        left: found.flatMap(({ plan }) => plan.left),
      },
    };
  }

  /** Returns the plan that was carried out, which has grown if a repository came back. */
  carryOut({ snapshot, plan, replan }: Undoing): Outcome & { plan: Plan } {
    const { world } = this.project;
    const releaseUndo = claimAlone(world, "undo");
    if (!releaseUndo) throw new UserError("Another undo is under way. Nothing was changed.");
    const release = keepFromExpiring(world);
    try {
      const recreated: string[] = [];
      const failed: Outcome["failed"] = [];
      for (const lost of plan.repositories) {
        try {
          if (restoreRepository(world, lost)) recreated.push(lost.root);
        } catch (error) {
          failed.push({ path: `${lost.root}/.git`, cause: messageOf(error) });
        }
      }
      const whole =
        plan.repositories.length > failed.length && replan
          ? { ...replan(recreated), repositories: plan.repositories }
          : plan;
      const outcome = restore(world, snapshot, whole);
      return { plan: whole, saved: outcome.saved, failed: [...failed, ...outcome.failed] };
    } finally {
      release();
      releaseUndo();
    }
  }
}
