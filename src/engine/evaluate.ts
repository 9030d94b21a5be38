/** Runs the policies that an event concerns and merges their results: the user's own first and by themselves, then a clone's. */
import { groupBy, messageOf } from "../system/data.js";
import { bestEffort } from "../system/store.js";
import { isBeforeCall, isStop, matchesEvent } from "./api/events.js";
import type { Builtin, Policy } from "./api/policy.js";
import { ask, type Result } from "./api/results.js";
import { keepHeard } from "./context/heard.js";
import { recordInJournal } from "./context/journal.js";
import type { Scene } from "./context/scene.js";
import { evaluateAdditions } from "./evaluate-additions.js";
import { takePass } from "./passes.js";
import { Receipts } from "./receipts.js";
import { runRules } from "./rules/run.js";
import type { Run, Setup } from "./setup.js";
import type { CustomRunner } from "./user-code/runner.js";
import { runCustomPolicies } from "./user-code/schedule.js";
import { Tally, toResult, type Verdict } from "./verdict.js";

/** The name under which the engine itself objects. */
const ENGINE = "hook-policy";

const RULES_TIME_MS = 10_000;

export const tooLarge = (limit: string): string =>
  `This call goes past ${limit}, so it could not be judged. Split it into smaller, plainer steps.`;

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
      tally.skip(policy.name, messageOf(error));
    }
  }
}

/** A call that goes past a limit is asked about. One that we fail on is judged by what could be made out. */
function checkAnalysis(tally: Tally): void {
  if (!isBeforeCall(tally.scene.event.type)) return;
  const { limit, failure } = tally.scene.analysis();
  if (limit) tally.add(ENGINE, {}, ask(tooLarge(limit)));
  if (failure)
    tally.fail(`analysis ${failure}`, `A part of a call could not be analysed, and was not judged: ${failure}`);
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

/** The user's own protection. Returns the names that their code registers, unless it was not loaded. */
async function judge(
  setup: Setup,
  tally: Tally,
  runner: CustomRunner,
  receipts: Receipts,
): Promise<string[] | undefined> {
  const { event, world } = tally.scene;
  const concerns = ({ match }: Policy): boolean => matchesEvent(match, event.type, event.toolName);
  const builtins = groupBy(setup.builtinRuns(concerns), ({ policy }) => policy.late === true);
  const judgeAsItStands = async (): Promise<void> => {
    checkAnalysis(tally);
    await runBuiltins(builtins.get(false) ?? [], tally, receipts);
    const ctx = tally.scene.contextFor(ENGINE, {});
    const rules = setup.ruleRuns((rule) => concerns(rule) && rule.mayFire(ctx));
    runRules(rules, tally.scene, tally, world.now() + RULES_TIME_MS);
  };

  await judgeAsItStands();
  let names: string[] | undefined = setup.customFiles.length === 0 ? [] : undefined;
  if (!names && !tally.stopped) {
    const { toolInput } = tally.scene.event;
    names = await runCustomPolicies(setup, runner, tally, receipts);
    if (tally.scene.event.toolInput !== toolInput) await judgeAsItStands();
  }
  await runBuiltins(builtins.get(true) ?? [], tally, receipts);
  return names;
}

/** A prompt that is stopped never reaches the model, so it asks for nothing. */
async function listen(scene: Scene, tally: Tally, receipts: Receipts): Promise<void> {
  const isPrompt = scene.event.type === "UserPromptSubmit";
  if (isBeforeCall(scene.event.type) || (isPrompt && tally.stopped)) return;
  try {
    await receipts.once("heard", () => keepHeard(scene));
    const problem = isPrompt ? scene.heard().problem : undefined;
    if (problem) tally.fail(problem, problem);
  } catch (error) {
    tally.fail("conversation", `What was asked for or ruled out could not be kept: ${messageOf(error)}.`);
  }
}

/** Never rejects, and keeps what was found before a fault of ours. The `runner` keeps users' code loaded until its owner closes it. */
export async function evaluate(
  scene: Scene,
  setup: Setup,
  runner: CustomRunner,
  receipts = new Receipts(),
): Promise<Evaluation> {
  const isAllowed = await receipts.once("pass", () => bestEffort(() => takePass(scene, setup.config)), Boolean);
  const tally = new Tally(scene, isAllowed, setup.habits);
  const wantsJournal = (): boolean => setup.builtinRuns(({ usesJournal }) => usesJournal === true).length > 0;
  await receipts.once("journal", () => bestEffort(() => recordInJournal(scene, wantsJournal)));
  try {
    const names = await judge(setup, tally, runner, receipts);
    const unknown = names ? setup.unknownNames(names) : [];
    for (const problem of [...setup.config.problems, ...setup.ruleProblems, ...unknown]) tally.fail(problem, problem);
    if (setup.hasAdditions) await evaluateAdditions(setup, tally, receipts, names);
  } catch (error) {
    tally.fail("engine", `An internal error kept some policies from running: ${messageOf(error)}`);
  }
  await listen(scene, tally, receipts);
  return { verdict: tally.verdict, scene: tally.scene };
}
