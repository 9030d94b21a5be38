import {
  allow,
  type Context,
  definePolicy,
  isFirstEver,
  listSome,
  messageOf,
  plural,
  recordTurn,
  type Result,
  tellUser,
  type TurnNews,
} from "../../src/index.js";
import { isStopped } from "../support/calls.js";
import { shown } from "../support/paths.js";
import { mayHoldWork } from "../support/places.js";

type Ctx = Context<{ maxMb: number }>;

const filesOf = (paths: readonly string[], ctx: Ctx, most?: number): string =>
  listSome(
    paths.map((path) => shown(path, ctx)),
    most,
  );

function gapNotices({ checkpoints = [] }: TurnNews, ctx: Ctx): string[] {
  const { world, params } = ctx;
  return checkpoints.flatMap(({ root, left, complete, lacksCommits }) => {
    const isNew = (gap: string): boolean => isFirstEver(world, `${gap} ${root}`);
    const gaps = [
      left.length > 0 && isNew("checkpoint") && `${plural(left.length, "file")} (${filesOf(left, ctx)})`,
      !complete && isNew("depth") && "its deepest folders",
      lacksCommits && isNew("commits") && "its unpushed commits, should `.git` be deleted",
      root === world.home && isNew("home") && "home's hidden folders",
    ].filter(Boolean);
    const holds = `what fits in ${params.maxMb} MB (maxMb) and a few seconds, source files first`;
    return gaps.length > 0 ? `Checkpoints of ${root} hold ${holds}. Not covered: ${gaps.join("; ")}.` : [];
  });
}

function lossNotices({ losses }: TurnNews, ctx: Ctx): string[] {
  const { saved, unsaved = [], repositories = [] } = losses ?? {};
  const went = (paths: readonly string[]): string =>
    `${plural(paths.length, "file")} that git cannot give back vanished, became empty or lost uncommitted changes in this turn, and no call named them: ${filesOf(paths, ctx, 8)}.`;
  return [
    ...(saved ? [`${went(saved.paths)} To bring them back: \`policy undo ${saved.id}\``] : []),
    ...(unsaved.length > 0
      ? [`${went(unsaved)} They did not fit into the checkpoint, so undo cannot bring them back.`]
      : []),
    ...repositories.map(
      ({ root, id }) =>
        `The git repository of ${root} is gone. To bring it back with its commits and stashes: \`policy undo ${id}\``,
    ),
  ];
}

function sharedNotes({ shared = [] }: TurnNews, ctx: Ctx): string[] {
  return shared
    .filter(({ path }) => ctx.state.first(`shared ${path}`))
    .map(
      ({ path }) =>
        `Another conversation that is still open has changed ${shown(path, ctx)} and not committed it. Keep its changes, and mention this to the user.`,
    );
}

function resultOf(news: TurnNews, ctx: Ctx): Result | undefined {
  const losses = lossNotices(news, ctx);
  const notice = [...gapNotices(news, ctx), ...losses].join("\n") || undefined;
  const note = sharedNotes(news, ctx).join("\n") || undefined;
  if (!notice && !note) return undefined;
  return { ...allow(losses[0] ?? note), notice, note, snapshot: news.losses?.saved?.id };
}

export default definePolicy({
  name: "save-checkpoints",
  category: "Git",
  description: "Saves what git lacks as each turn begins, and records what each call changes, for `policy undo --turn`",
  defaultOn: true,
  since: 2,
  late: true,
  match: {
    events: ["UserPromptSubmit", "PreToolUse", "PermissionRequest", "PostToolUse", "PostToolUseFailure", "Stop"],
  },
  params: { maxMb: { type: "number", default: 100, description: "The most that one checkpoint holds" } },
  examples: { passes: [{ title: "A prompt goes on once the checkpoint is taken", prompt: "Tidy the repository" }] },
  fn(ctx) {
    // A call that has run is recorded, whatever a policy makes of its output.
    if (isStopped(ctx) && !ctx.eventType.startsWith("Post")) return;
    try {
      const options = { maxBytes: ctx.params.maxMb * 2 ** 20, mayHoldWork: (path: string) => mayHoldWork(path, ctx) };
      return resultOf(recordTurn(ctx, options), ctx);
    } catch (error) {
      if (ctx.state.first("failed"))
        return tellUser(`Work was not saved for \`policy undo\`: ${messageOf(error)}. Earlier snapshots are whole.`);
    }
  },
});
