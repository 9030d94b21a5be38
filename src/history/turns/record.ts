/** Turns hook events into the record that `policy undo --turn` works from. */

import { hasOtherHooks } from "../../agents/claude-code/entries.js";
import { isTypedPrompt } from "../../services/conversation/prompts.js";
import { isAgentOutput } from "../../agents/places.js";
import { EDIT_TOOLS } from "../../effects/file-tool-calls.js";
import { type Reach, reachOf } from "../../effects/reach.js";
import { isBeforeCall } from "../../engine/api/events.js";
import type { Context } from "../../engine/api/policy.js";
import { subjectOf } from "../../engine/context/event.js";
import { arrivalOf } from "../../engine/context/scene.js";
import type { Occasion, Taken } from "../../services/snapshots/checkpoint.js";
import { markRan, timeOfId } from "../../services/snapshots/store.js";
import { beginTurn, coverTree, sightFile } from "../../services/turns/begin.js";
import { currentTurn, type CurrentTurn, updateCurrentTurn } from "../../services/turns/current.js";
import { addEntry, type Entry, placeOf } from "../../services/turns/journal.js";
import { findLosses, type Losses } from "../../services/turns/losses.js";
import { type SharedFile, sharedFiles } from "../../services/turns/neighbours.js";
import { listTurn, readIndex, workedFolderOf } from "../../services/turns/project-index.js";
import { catchUp, saveChangesLater, saveChangesNow } from "../../services/turns/save-changes.js";
import { readTurn } from "../../services/turns/turn.js";
import { asRecord, asString, once, unique } from "../../system/data.js";
import { isWithin, relativeTo } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { fingerprint } from "../../system/text.js";
import { argumentsOf, repositoryOf, treesOf } from "./trees.js";

export interface TurnOptions {
  /** The most that one checkpoint holds. */
  maxBytes: number;
  /** Whether a path outside the project may hold the user's work, as a temp or system folder does not. */
  mayHoldWork?: (path: string) => boolean;
}

/** What is worth telling after one event. */
export interface TurnNews {
  /** The trees that were saved just now, and what is not covered in each. */
  checkpoints?: { root: string; left: string[]; complete: boolean; lacksCommits: boolean }[];
  /** The files that the call is about to change, and that hold another live conversation's uncommitted change. */
  shared?: SharedFile[];
  /** At the end of a turn. */
  losses?: Losses;
}

const MOST_NAMED = 50;
const SMALL_BYTES = 1 << 20;
const MOST_EDITED_TREES = 5;
const SHELL_LIMIT_MS = 120_000;
const EDIT_LIMIT_MS = 2000;

function coverageOf({ root, left, complete, commits }: Taken): NonNullable<TurnNews["checkpoints"]>[number] {
  return {
    root,
    left,
    complete,
    lacksCommits: commits !== undefined && "unsaved" in commits && commits.unsaved === "too large",
  };
}

class Recorder {
  private readonly session: string | undefined;
  private readonly turn: CurrentTurn | undefined;

  constructor(
    private readonly ctx: Context<unknown>,
    private readonly options: Required<TurnOptions>,
  ) {
    this.session = ctx.session.sessionId;
    this.turn = currentTurn(ctx.world, this.session);
  }

  private add(entry: Entry): void {
    if (this.turn) addEntry(this.ctx.world, this.turn, entry);
  }

  private masked(text: string): string {
    return this.ctx.cite(text).slice(1, -1);
  }

  private get what(): string {
    const { ctx } = this;
    return this.masked(
      asString(ctx.toolInput?.command) ?? `${ctx.toolName} ${relativeTo(ctx.projectRoot, subjectOf(ctx))}`,
    );
  }

  private get key(): string {
    return asString(this.ctx.payload.tool_use_id) ?? fingerprint(JSON.stringify(this.ctx.toolInput ?? {}));
  }

  private occasion(command: string, project = this.ctx.projectRoot): Occasion & { turn?: string } {
    return { project, session: this.session, turn: this.turn?.id, command };
  }

  private isWork(path: string): boolean {
    const { world, projectRoot } = this.ctx;
    const isInTree = [projectRoot, ...(this.turn?.roots ?? [])].some((root) => isWithin(path, root));
    return !isAgentOutput(path, world) && (isInTree || this.options.mayHoldWork(path) || world.git(path) !== undefined);
  }

  /** A file that is no work of the user's is still saved, to be found by its path. */
  private sight(paths: readonly string[], when: "before" | "after"): number[] {
    const { world } = this.ctx;
    const occasion = this.occasion(`${when} ${this.what}`);
    const sightings = paths
      .flatMap((path) => sightFile(world, occasion, path, this.options.maxBytes))
      .filter(({ version }) => this.isWork(version.path));
    if (sightings.length > 0) this.add({ is: "seen", time: world.now(), sightings });
    return sightings.flatMap(({ changed }) => changed ?? []);
  }

  private closeIfInterrupted(turn: CurrentTurn): void {
    const { world } = this.ctx;
    if (readTurn(world, turn).isSettled) return;
    this.add({ is: "stop", time: world.now() });
    saveChangesNow(world, turn);
  }

  prompt(): TurnNews {
    const { ctx, turn, session } = this;
    const { world, projectRoot: project } = ctx;
    if (turn && !isTypedPrompt(ctx.payload)) {
      // What the user has edited meanwhile must not pass for the work of the calls that follow.
      saveChangesNow(world, turn);
      return {};
    }
    if (turn) bestEffort(() => this.closeIfInterrupted(turn));
    const hooked = ctx.agent === "claude" && hasOtherHooks(world, project, "PostToolUse");
    const prompt = this.masked(subjectOf(ctx));
    const taken = beginTurn(world, {
      project,
      session,
      prompt,
      maxBytes: this.options.maxBytes,
      hasOtherHooks: hooked,
    });
    return { checkpoints: taken && [coverageOf(taken)] };
  }

  /** Undo finds the turn from every project that it has edited. */
  private listElsewhere({ place, id, roots }: CurrentTurn, paths: readonly string[]): void {
    const { world } = this.ctx;
    const projects = paths.flatMap((path) => world.git(path)?.root ?? workedFolderOf(world, path) ?? []);
    for (const root of projects)
      if (!roots.includes(root) && !readIndex(world, placeOf(root)).turns.some((other) => other.id === id))
        listTurn(world, root, { place, id, session: this.session });
  }

  private noteEditedTrees(turn: CurrentTurn, paths: readonly string[]): void {
    this.listElsewhere(
      turn,
      paths.filter((path) => this.isWork(path)),
    );
    const roots = paths.flatMap((path) => repositoryOf(this.ctx, path, this.options.mayHoldWork));
    const added = roots.filter((root) => root !== this.ctx.projectRoot && !turn.edited.includes(root));
    if (added.length === 0) return;
    updateCurrentTurn(this.ctx.world, this.session, turn, ({ edited }) => ({
      edited: [...edited, ...added].slice(-MOST_EDITED_TREES),
    }));
  }

  /** The small files among these that somebody has saved since the turn last looked. */
  private changedUnseen(turn: CurrentTurn, paths: readonly string[]): string[] {
    const { world } = this.ctx;
    const lastLook = once(() => readTurn(world, turn).lastLook);
    return paths.filter((path) => {
      const info = world.files.info(path);
      const isRecent = info?.kind === "file" && info.size < SMALL_BYTES && info.changedMs > timeOfId(turn.id);
      return isRecent && info.changedMs > lastLook();
    });
  }

  /** Before a call that may change anything. */
  private prepareTrees(turn: CurrentTurn, { paths }: Reach): Taken[] {
    const { ctx, options } = this;
    const { world } = ctx;
    bestEffort(() => catchUp(world, turn));
    const roots = unique([...treesOf(ctx, paths, options.mayHoldWork), ...turn.edited]);
    const isInTree = (path: string): boolean => [...turn.roots, ...roots].some((root) => isWithin(path, root));
    const outside = unique(paths).filter((path) => !isInTree(path) && this.isWork(path));
    const mentioned = unique([...paths, ...argumentsOf(ctx)]).filter(isInTree);
    this.sight([...outside, ...this.changedUnseen(turn, mentioned)].slice(0, MOST_NAMED), "before");
    // A folder that is not in git has its checkpoint already if one above it has.
    const isCovered = (root: string): boolean =>
      turn.roots.some((own) => (world.git(root)?.root === root ? own === root : isWithin(root, own)));
    return roots
      .filter((root) => !isCovered(root) && world.files.info(root))
      .flatMap((root) => {
        const occasion = this.occasion(readTurn(world, turn).opening?.prompt ?? "", root);
        return coverTree(world, turn, occasion, options.maxBytes) ?? [];
      });
  }

  beforeCall(reach: Reach): TurnNews {
    const { ctx, turn } = this;
    const { world, toolInput = {}, toolName = "", findings } = ctx;
    const isEdit = EDIT_TOOLS.includes(toolName);
    let taken: Taken[] = [];
    try {
      if (isEdit) this.sight(reach.paths, "before");
      if (turn && isEdit) this.noteEditedTrees(turn, reach.paths);
      if (turn && !isEdit) taken = this.prepareTrees(turn, reach);
    } finally {
      this.add({
        is: "call",
        time: world.now(),
        key: this.key,
        agent: asString(ctx.payload.agent_id),
        tool: toolName,
        what: this.what,
        ...reach,
        background: toolInput.run_in_background === true || toolName === "Monitor",
        asked: findings.some(({ decision, observed }) => decision === "ask" && !observed),
        limitMs: isEdit ? EDIT_LIMIT_MS : Number(toolInput.timeout) || SHELL_LIMIT_MS,
        snapshot: findings.find(({ snapshot }) => snapshot)?.snapshot,
      });
    }
    const shared = bestEffort(() => sharedFiles(world, this.session, reach.paths.slice(0, MOST_NAMED)));
    return { checkpoints: taken.map(coverageOf), shared };
  }

  permissionRequest(): void {
    this.add({ is: "asked", time: this.ctx.world.now(), tool: this.ctx.toolName ?? "" });
  }

  afterCall(reach: Reach): void {
    const { world, payload, toolName = "" } = this.ctx;
    const isEdit = EDIT_TOOLS.includes(toolName);
    // One of our own policies may have formatted the file since.
    const time = Math.max(arrivalOf(this.ctx), ...(isEdit ? this.sight(reach.paths, "after") : []));
    const durationMs = typeof payload.duration_ms === "number" ? payload.duration_ms : undefined;
    const lingers = asRecord(payload.tool_response).backgroundTaskId !== undefined || undefined;
    const failed = (isEdit && this.ctx.eventType === "PostToolUseFailure") || undefined;
    this.add({ is: "end", time, key: this.key, durationMs, lingers, failed });
    if (this.turn && !isEdit) saveChangesLater(world, this.turn);
  }

  stop(): TurnNews {
    const { turn } = this;
    const { world } = this.ctx;
    if (!turn) return {};
    this.add({ is: "stop", time: world.now() });
    markRan(world, turn.id);
    saveChangesNow(world, turn);
    return { losses: findLosses(world, turn) };
  }
}

/** Records one event of a turn: a prompt, a call's start or end, or the stop. Throws if something cannot be saved. */
export function recordTurn(ctx: Context<unknown>, { maxBytes, mayHoldWork = () => true }: TurnOptions): TurnNews {
  const recorder = (): Recorder => new Recorder(ctx, { maxBytes, mayHoldWork });
  const { eventType } = ctx;
  if (ctx.world.dryRun) return {};
  if (eventType === "UserPromptSubmit") return recorder().prompt();
  if (eventType === "Stop") return recorder().stop();
  const reach = reachOf(ctx);
  if (!reach) return {};
  if (isBeforeCall(eventType)) return recorder().beforeCall(reach);
  if (eventType === "PermissionRequest") recorder().permissionRequest();
  else if (eventType.startsWith("PostToolUse")) recorder().afterCall(reach);
  return {};
}
