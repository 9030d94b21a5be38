/** Runs the policies that an event concerns, in order, and merges their results. */
import { SHELL_TOOLS } from "../effects/model.js";
import { messageOf } from "../system/data.js";
import { bestEffort } from "../system/store.js";
import { TIMED_OUT, withinTime } from "../system/time-limit.js";
import { isBeforeCall, isStop, matchesEvent } from "./api/events.js";
import type { Builtin, Policy } from "./api/policy.js";
import { ask, type Result } from "./api/results.js";
import { recordInJournal } from "./context/journal.js";
import type { Scene } from "./context/scene.js";
import { takePass } from "./passes.js";
import { Receipts } from "./receipts.js";
import type { Rule } from "./rules/rule.js";
import type { Run, Setup } from "./setup.js";
import type { CustomRunner } from "./user-code/runner.js";
import { runCustomPolicies } from "./user-code/schedule.js";
import { Tally, toResult, type Verdict } from "./verdict.js";

/** The name under which the engine itself objects. */
const ENGINE = "hook-policy";

const RULE_TIME_MS = 400;

export const tooLarge = (limit: string): string =>
  `This call goes past ${limit}, so it could not be judged. Split it into smaller, plainer steps.`;

const reportFailure = (tally: Tally, name: string, cause: string): void =>
  tally.fail(`policy ${name}`, `The policy ${name} failed and was skipped: ${cause}`);

/** An output that is only partly sanitized must not reach the disk. */
const isKept = (result: Result | void): boolean => result?.decision !== "replace-output";

async function runBuiltins(runs: readonly Run<Builtin>[], tally: Tally, receipts: Receipts): Promise<void> {
  for (const { policy, settings, owner } of runs) {
    // Stop gates come in order, and the later ones are slow.
    if (isStop(tally.scene.event.type) && tally.stopped && !policy.late) return;
    try {
      const result = await receipts.once(
        owner,
        () => policy.fn(tally.scene.contextFor(owner, settings.params)),
        isKept,
      );
      if (result) tally.add(policy.name, settings, toResult(result));
    } catch (error) {
      reportFailure(tally, policy.name, messageOf(error));
    }
  }
}

/** One timer covers all the rules, since each timer costs a thread. A rule that it cuts off is skipped. */
function runRules(runs: readonly Run<Rule>[], tally: Tally): void {
  const results: ReturnType<Rule["fn"]>[] = [];
  const runRest = (): void => {
    for (const { policy, settings, owner } of runs.slice(results.length))
      results.push(policy.fn(tally.scene.contextFor(owner, settings.params)));
  };
  while (results.length < runs.length) {
    const first = results.length;
    let cause = "its pattern took too long and was cut off";
    try {
      // A rule that only began late in the time allowed gets a full turn of its own.
      if (withinTime(RULE_TIME_MS, runRest) !== TIMED_OUT || results.length > first) continue;
    } catch (error) {
      cause = messageOf(error);
    }
    const { name, path, conditions } = runs[results.length]!.policy.data;
    reportFailure(tally, name, `${path}:${conditions[0]?.line}: ${cause}`);
    results.push(undefined);
  }
  runs.forEach(({ policy, settings }, index) => results[index] && tally.add(policy.name, settings, results[index]));
}

function checkLimits(tally: Tally): void {
  const { type, toolName = "" } = tally.scene.event;
  if (!isBeforeCall(type) || !(SHELL_TOOLS.includes(toolName) || toolName.startsWith("mcp__"))) return;
  try {
    const { limit } = tally.scene.analysis();
    if (limit) tally.add(ENGINE, {}, ask(tooLarge(limit)));
  } catch (error) {
    tally.fail("analysis", `A command could not be analysed: ${messageOf(error)}`);
  }
}

export interface Evaluation {
  verdict: Verdict;
  /** The event as it was judged last, after any replacement. */
  scene: Scene;
}

/** The engine's own answer, with no policy run. */
export function answerDirectly(scene: Scene, result: Result): Evaluation {
  const tally = new Tally(scene);
  tally.add(ENGINE, {}, result);
  return { verdict: tally.verdict, scene };
}

/** The `runner` keeps users' code loaded until its owner closes it. */
export async function evaluate(
  scene: Scene,
  setup: Setup,
  runner: CustomRunner,
  receipts = new Receipts(),
): Promise<Evaluation> {
  const { event } = scene;
  const tally = new Tally(scene, await receipts.once("pass", () => takePass(scene, setup.config), Boolean));
  const concerns = ({ match }: Policy): boolean => matchesEvent(match, event.type, event.toolName);
  const builtins = setup.builtinRuns(concerns);

  const judge = async (): Promise<void> => {
    checkLimits(tally);
    await runBuiltins(
      builtins.filter(({ policy }) => !policy.late),
      tally,
      receipts,
    );
    const ctx = tally.scene.contextFor(ENGINE, {});
    // A rule that throws here throws again in its run, which reports it.
    runRules(
      setup.ruleRuns((rule) => concerns(rule) && bestEffort(() => rule.mayFire(ctx)) !== false),
      tally,
    );
  };

  await receipts.once("journal", () =>
    recordInJournal(scene, () => setup.builtinRuns(({ usesJournal }) => usesJournal === true).length > 0),
  );
  await judge();
  if (setup.customFiles.length > 0 && !tally.stopped) {
    const { toolInput } = tally.scene.event;
    const names = await runCustomPolicies(setup, runner, tally, receipts);
    for (const problem of setup.unknownNames(names)) tally.fail(problem, problem);
    if (tally.scene.event.toolInput !== toolInput) await judge();
  }
  await runBuiltins(
    builtins.filter(({ policy }) => policy.late),
    tally,
    receipts,
  );

  const problems = [...setup.config.scopes.flatMap((scope) => scope.problems), ...setup.ruleProblems, setup.heldBack()];
  if (setup.allCustomFiles.length === 0) problems.push(...setup.unknownNames());
  for (const problem of problems) if (problem) tally.fail(problem, problem);
  return { verdict: tally.verdict, scene: tally.scene };
}
