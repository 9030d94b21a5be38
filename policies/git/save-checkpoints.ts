import {
  allow,
  ancestors,
  type Context,
  definePolicy,
  EDIT_TOOLS,
  type Effect,
  endTurn,
  globMatcher,
  isFirstEver,
  isGlob,
  listSome,
  messageOf,
  type Occasion,
  plural,
  type Result,
  saveVersion,
  subjectOf,
  takeCheckpoint,
  tellUser,
} from "../../src/index.js";
import { isStopped } from "../support/calls.js";
import { shown } from "../support/paths.js";

/** A path, or a glob, that a call of this turn deleted, moved or wrote over. */
function namedBy(effect: Effect): string[] {
  if (effect.kind === "discard") return effect.paths?.map(({ path, glob }) => glob ?? path) ?? [effect.folder];
  const takes =
    effect.kind === "delete" || effect.kind === "move" || (effect.kind === "write" && effect.mode !== "append");
  return takes && !effect.command.script ? [effect.glob ?? effect.path] : [];
}

type Ctx = Context<{ maxMb: number }>;

const occasionOf = (ctx: Ctx, subject: string): Occasion => ({
  project: ctx.projectRoot,
  session: ctx.session.sessionId,
  command: ctx.cite(subject).slice(1, -1),
});

function beginTurn(ctx: Ctx): Result | undefined {
  const { world, projectRoot, params, state } = ctx;
  state.set("turn", "");
  const { id, left, complete } = takeCheckpoint(world, occasionOf(ctx, subjectOf(ctx)), params.maxMb * 2 ** 20);
  state.set("turn", id);
  const gaps = [
    left.length > 0 && `${plural(left.length, "file")} (${listSome(left.map((path) => shown(path, ctx)))})`,
    !complete && "its deepest folders",
    projectRoot === world.home && "home's hidden folders",
  ].filter(Boolean);
  if (gaps.length === 0 || !isFirstEver(world, `checkpoint ${projectRoot}`)) return undefined;
  return tellUser(
    `Checkpoints of ${projectRoot} hold what fits in ${params.maxMb} MB (maxMb) and a few seconds, source files first. Not covered: ${gaps.join("; ")}.`,
  );
}

function saveEdited(ctx: Ctx): void {
  const { world, state, params } = ctx;
  const before = ctx.eventType === "PreToolUse";
  for (const { path } of ctx.effectsOf("write")) {
    if ((world.files.info(path)?.size ?? Infinity) > params.maxMb * 2 ** 20) continue;
    const file = saveVersion(
      world,
      occasionOf(ctx, `${before ? "before" : "after"} ${ctx.toolName} ${shown(path, ctx)}`),
      path,
      state.get(path),
    );
    state.set(path, file?.object);
    if (file && !before) state.append(`written-${state.get("turn")}`, file);
  }
}

function reportLosses(ctx: Ctx): Result | undefined {
  const { state } = ctx;
  const turn = state.get<string>("turn");
  if (!turn) return undefined;
  const named = state.items<string[]>(`named-${turn}`).flat();
  const globs = named.filter(isGlob).map((glob) => globMatcher(glob));
  const wasNamed = (path: string): boolean =>
    ancestors(path).some((own) => named.includes(own) || globs.some((matches) => matches(own)));
  const loss = endTurn(ctx.world, turn, state.items(`written-${turn}`), wasNamed);
  if (!loss) return undefined;
  state.append(`named-${turn}`, loss.paths);
  const what = `${plural(loss.paths.length, "file")} that git cannot give back vanished or became empty in this turn`;
  const notice = `${what}, and no call named them: ${listSome(
    loss.paths.map((path) => shown(path, ctx)),
    8,
  )}. To bring them back: \`policy undo ${loss.id}\``;
  return { ...tellUser(notice, allow(`${what}.`)), snapshot: loss.id };
}

export default definePolicy({
  name: "save-checkpoints",
  category: "Git",
  description: "Saves what git lacks as each turn begins, and each file that the agent edits, for `policy undo --turn`",
  defaultOn: true,
  since: 2,
  late: true,
  match: { events: ["UserPromptSubmit", "PreToolUse", "PostToolUse", "PostToolUseFailure", "Stop"] },
  params: { maxMb: { type: "number", default: 100, description: "The most that one checkpoint holds" } },
  examples: { passes: [{ title: "A prompt goes on once the checkpoint is taken", prompt: "Tidy the repository" }] },
  fn(ctx) {
    const { eventType, toolName = "", state } = ctx;
    if (ctx.world.dryRun || isStopped(ctx)) return;
    try {
      if (eventType === "UserPromptSubmit") return beginTurn(ctx);
      if (eventType === "Stop") return reportLosses(ctx);
      if (EDIT_TOOLS.includes(toolName)) return saveEdited(ctx);
      const named = eventType === "PreToolUse" ? [] : ctx.effects.flatMap(namedBy);
      if (named.length > 0) state.append(`named-${state.get("turn")}`, named);
    } catch (error) {
      if (state.first("failed"))
        return tellUser(`Work was not saved for \`policy undo\`: ${messageOf(error)}. Earlier snapshots are whole.`);
    }
  },
});
