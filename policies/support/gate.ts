/** What the Stop gates share: when they may act, and when they give up. */
import {
  type ActKind,
  allow,
  asArray,
  asRecord,
  asString,
  clip,
  type Context,
  deny,
  type ExampleCall,
  type ExecResult,
  fingerprint,
  lastTurn,
  oneLine,
  type Result,
  type Step,
  stepsOf,
  tellUser,
} from "../../src/index.js";

export const GATE = { category: "Workflow" as const, match: { events: ["Stop"] }, usesJournal: true };

export const remote = { type: "string" as const, default: "origin", description: "The remote that work is pushed to" };
export const baseBranch = {
  type: "string" as const,
  default: "main",
  description: "The branch that work is merged into",
};

const MOST_REFUSALS = 3;
const GAVE_UP = "Gave up";

/** An example: the turn ends after an edit. */
export const afterEdit = (title: string, surroundings: ExampleCall): ExampleCall => ({
  title,
  event: "Stop",
  after: [{ prompt: "Add a search box" }, { tool: "Edit", input: { file_path: "src/app.ts" }, output: {} }],
  ...surroundings,
});

/** With no record of the turn at all, it may have changed anything. */
function changedSomething(turn: readonly Step[], ctx: Context<unknown>): boolean {
  if (turn.length === 0 || turn.some(({ files, usedGit }) => files.length > 0 || usedGit)) return true;
  if (!turn.some(({ commands, tool }) => commands.length > 0 && /Bash|Monitor|PowerShell/.test(tool ?? "")))
    return false;
  // A program such as a code generator does not say what it writes, but the files' times do.
  const since = turn[0]?.tool === undefined ? turn[0]?.time : undefined;
  return (
    since !== undefined &&
    (ctx.git?.changes() ?? []).some(({ path }) => (ctx.world.files.info(path)?.modifiedMs ?? 0) > since)
  );
}

/** A gate does not send the agent back to do what the user has ruled out. */
export const isRuledOut = ({ conversation }: Context<unknown>, ...kinds: ActKind[]): boolean =>
  conversation?.prohibitions.some(
    ({ acts, names, file }) => !file && !names && kinds.some((kind) => acts.includes(kind)),
  ) ?? false;

/** Passes, and tells the user once why the gate could not judge. */
export const cannotCheck = (ctx: Context<unknown>, name: string, cause: string): Result =>
  ctx.state.first(`notice-${fingerprint(cause)}`)
    ? tellUser(`${name} could not check and let the turn end: ${cause}`, allow(cause))
    : allow(cause);

/** `check` returns the reason to go on working, another result, or nothing when it is satisfied. */
export async function gate(
  ctx: Context<unknown>,
  name: string,
  check: (steps: Step[]) => Promise<string | Result | undefined> | string | Result | undefined,
): Promise<Result | undefined> {
  const { payload, state } = ctx;
  const shared = ctx.world.state(ctx.session.sessionId);
  if (
    asArray(payload.background_tasks).some(
      (task) => !/^(?:completed|failed|killed|stopped|cancelled)$/.test(asString(asRecord(task).status) ?? ""),
    )
  )
    return undefined;
  const steps = stepsOf(ctx);
  const turn = lastTurn(steps);
  if (shared.get("gates-gave-up")) {
    if (payload.stop_hook_active === true || ctx.findings.some(({ reason }) => reason.startsWith(GAVE_UP)))
      return undefined;
    shared.set("gates-gave-up", false);
  }
  if (!changedSomething(turn, ctx)) return undefined;

  const outcome = await check(steps);
  const turnId = String(turn[0]?.tool === undefined ? turn[0]?.time : "");
  const earlier = state.get<{ turnId: string; count: number }>("refusals");
  const count = typeof outcome === "string" ? (earlier?.turnId === turnId ? earlier.count : 0) + 1 : 0;
  if (count > 0 || earlier?.count) state.set("refusals", { turnId, count: count > MOST_REFUSALS ? 0 : count });
  if (typeof outcome !== "string") return outcome;
  if (count <= MOST_REFUSALS) return deny(outcome);
  shared.set("gates-gave-up", true);
  return tellUser(
    `${name} gave up after ${MOST_REFUSALS} refusals and let the turn end. It still says: ${clip(outcome, 400)}`,
    allow(`${GAVE_UP} after ${MOST_REFUSALS} refusals.`),
  );
}

export function gh(ctx: Context<unknown>, ...args: string[]): ExecResult {
  const env = { ...ctx.world.env, GH_PROMPT_DISABLED: "1", NO_COLOR: "1" };
  return ctx.world.exec("gh", args, { cwd: ctx.git?.root, env, timeoutMs: Math.min(30_000, ctx.timeLeftMs()) });
}

/** Why a program gave no usable answer. */
export function failureOf(program: string, { outcome, stderr }: ExecResult): string {
  if (outcome === "missing") return `${program} is not installed.`;
  if (outcome === "skipped") return `a dry run does not start ${program}.`;
  if (outcome === "timeout") return `${program} did not answer in time.`;
  return `${program} said: ${clip(oneLine(stderr), 200) || "nothing that could be read."}`;
}

/** Why a gate that needs a branch and a remote cannot work here. */
export function missingForRemote({ git, params }: Context<{ remote: string }>): string | undefined {
  if (!git) return "this is no git repository.";
  if (git.branch === undefined) return "HEAD is not on a branch.";
  return git.query("remote")?.split("\n").includes(params.remote)
    ? undefined
    : `there is no remote named ${params.remote}.`;
}
