import {
  type Act,
  allow,
  ask,
  asString,
  codeOf,
  type Context,
  definePolicy,
  dirname,
  findStake,
  fingerprint,
  isKnown,
  listSome,
  markRan,
  messageOf,
  plural,
  SHELL_TOOLS,
  subjectOf,
  takeSnapshot,
  tellUser,
  unlessRequested,
} from "../../src/index.js";
import { isStopped } from "../support/calls.js";
import { shown } from "../support/paths.js";
import { scratchRootOf, workTreeOf } from "../support/places.js";

const dirty = { git: { changes: { "src/app.ts": "modified", "notes.md": "untracked" } } } as const;
const INSTEAD = "To keep the work, commit it or run `git stash -u` first.";

/** Git's discards count in any repository but a throwaway one. Elsewhere outside the project, single files do. */
function guardedRootOf(path: string, byGit: boolean, ctx: Context<unknown>): string | undefined {
  const own = workTreeOf(path, ctx);
  if (own || scratchRootOf(path, ctx)) return own;
  return byGit
    ? ctx.world.git(path)?.root
    : /^(?:file|link)$/.test(ctx.world.files.info(path)?.kind ?? "") && !/^\/(?:proc|sys|dev)\//.test(path)
      ? dirname(path)
      : undefined;
}

/** The acts that a request must cover. None can, if ignored files go too: `.env` is nobody's "changes". */
function discardsOf(ctx: Context<unknown>): Act[] {
  const takesIgnored = ctx.effectsOf("discard").some(({ states }) => states.includes("ignored"));
  return takesIgnored ? [] : ctx.acts.filter(({ kind }) => kind === "discard");
}

export default definePolicy({
  name: "protect-uncommitted-work",
  category: "Git",
  description:
    "Saves a snapshot before a command destroys work that git cannot give back; asks when it discards the whole tree",
  defaultOn: true,
  late: true,
  match: {
    events: ["PreToolUse", "PostToolUse", "PostToolUseFailure"],
    toolNames: [...SHELL_TOOLS, "Write", "ExitWorktree", "Artifact", "ArtifactData", "mcp__*"],
  },
  params: {
    maxSnapshotMb: {
      type: "number",
      default: 100,
      description: "Above this size nothing is saved, and the user is asked",
    },
  },
  examples: {
    fires: [
      { command: "git reset --hard", ...dirty },
      { command: "git checkout .", ...dirty },
      { command: "git clean -fd", ...dirty },
    ],
    passes: [
      { title: "git reset --hard  # on a clean tree", command: "git reset --hard" },
      { title: "git checkout -- src/app.ts  # saved first", command: "git checkout -- src/app.ts", ...dirty },
      { command: "git stash -u && git reset --hard", ...dirty },
    ],
  },
  fn(ctx) {
    const { world, params } = ctx;
    const key = asString(ctx.payload.tool_use_id) ?? fingerprint(JSON.stringify(ctx.toolInput));
    if (ctx.eventType.startsWith("Post")) {
      const taken = ctx.state.get<string>(key);
      return void (taken && markRan(world, taken));
    }
    if (isStopped(ctx) || !ctx.effects.some(({ kind }) => /^(?:discard|delete|write|unpack)$/.test(kind))) return;
    const blind = ctx
      .effectsOf("discard")
      .find(({ folder, paths, command }) => !isKnown(folder) && !paths && !command.script);
    if (blind)
      return ask(
        `${ctx.cite(blind.command)} would discard all uncommitted work in a folder that cannot be known beforehand, so this cannot be undone. Spell the folder out.`,
      );
    const call = (): string => ctx.cite(asString(ctx.toolInput?.command) ?? `${ctx.toolName} ${subjectOf(ctx)}`);
    let stake: ReturnType<typeof findStake>;
    try {
      stake = findStake(ctx.effects, world, {
        maxBytes: params.maxSnapshotMb * 2 ** 20,
        session: ctx.session.sessionId,
        rootOf: (path, byGit) => guardedRootOf(path, byGit, ctx),
      });
      if (!stake) return;
      const names = stake.unsaved.map((path) => shown(path, ctx));
      const what = `${plural(names.length, "file")} that git cannot give back (${listSome(names)})`;
      const snapshot = world.dryRun
        ? undefined
        : takeSnapshot(world, {
            project: ctx.projectRoot,
            session: ctx.session.sessionId,
            command: call().slice(1, -1),
            ...stake,
          });
      if (snapshot) ctx.state.set(key, snapshot);
      if (stake.quiet) return snapshot ? { ...allow("Saved what it replaces."), snapshot } : undefined;
      const undo = snapshot ? `\`policy undo ${snapshot}\`` : "`policy undo`";
      const saved = snapshot && `Saved ${what} before ${call()}. To bring them back: ${undo}`;
      if (stake.treeWide) {
        const question = ask(
          `${ctx.cite(stake.treeWide)} would discard ${what}. A snapshot is saved first: ${undo} brings them back. ${INSTEAD}`,
        );
        const result = unlessRequested(ctx, discardsOf(ctx), { ...question, snapshot });
        return saved && result.decision === "allow" ? tellUser(saved, result) : result;
      }
      if (!saved) return allow(`Would save ${what} first.`);
      return {
        ...tellUser(saved, allow(`Saved ${what}.`)),
        snapshot,
      };
    } catch (error) {
      const cause =
        codeOf(error) === "TOO_LARGE"
          ? `it is more than the ${params.maxSnapshotMb} MB that a snapshot may hold (maxSnapshotMb)`
          : `the snapshot failed (${messageOf(error)})`;
      if (stake?.quiet)
        return ctx.state.first("failed") ? tellUser(`${call()} cannot be undone: ${cause}.`) : undefined;
      return ask(`${call()} would destroy uncommitted work, and this cannot be undone: ${cause}. ${INSTEAD}`);
    }
  },
});
