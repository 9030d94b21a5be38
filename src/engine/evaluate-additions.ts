/** Lets an untrusted project add to a verdict that stands already. Whatever it holds, this ends in time and takes nothing away. */
import { messageOf } from "../system/data.js";
import { TIMED_OUT, withinTime } from "../system/time-limit.js";
import type { Additions } from "./additions.js";
import { isStop, matchesEvent } from "./api/events.js";
import type { Policy } from "./api/policy.js";
import { Scene } from "./context/scene.js";
import type { Receipts } from "./receipts.js";
import { runRules } from "./rules/run.js";
import type { Setup } from "./setup.js";
import { type Tally, toResult } from "./verdict.js";

const CALL_TIME_MS = 2000;
/** A gate asks git about the whole tree, and no call waits for it. */
const STOP_TIME_MS = 30_000;
const MOST_PROBLEMS = 5;

type InTime = <T>(work: () => T) => T;

function timerUntil(scene: Scene, deadline: number): InTime {
  return (work) => {
    const timeLeft = Math.round(deadline - scene.world.now());
    const value = timeLeft > 0 ? withinTime(timeLeft, work) : TIMED_OUT;
    if (value === TIMED_OUT) throw new Error("they took too long");
    return value;
  };
}

/** The project's `action` and `hint`, on what the user's own policies have said. */
function raise(additions: Additions, tally: Tally): void {
  for (const finding of tally.scene.findings)
    if (additions.settingsOf(finding.policy)?.isFirm) tally.leaveOutContext(finding);
  for (const finding of tally.objections) {
    const settings = additions.settingsOf(finding.policy);
    if (settings) tally.raise(finding, settings);
  }
}

async function judge(additions: Additions, tally: Tally, receipts: Receipts, deadline: number): Promise<void> {
  const { event, place, world, findings } = tally.scene;
  const inTime = timerUntil(tally.scene, deadline);
  const concerns = ({ match }: Policy): boolean => matchesEvent(match, event.type, event.toolName);
  const wider = event.toolName === undefined ? undefined : additions.widen(place);
  const scene = wider ? new Scene(event, wider, world, deadline, findings) : tally.scene;

  for (const { policy, settings, owner } of additions.builtinRuns(concerns, { again: wider !== undefined })) {
    if (tally.stopped) return;
    try {
      const result = await receipts.once(owner, () =>
        inTime(() => policy.fn(scene.contextFor(owner, settings.params))),
      );
      tally.addObjection(policy.name, settings, toResult(result));
    } catch (error) {
      if (world.now() >= deadline) throw error;
      tally.skip(policy.name, messageOf(error));
    }
  }
  if (additions.rules.length === 0) return;
  const ctx = scene.contextFor("rules", {});
  const runs = inTime(() => additions.ruleRuns((rule) => concerns(rule) && rule.mayFire(ctx)));
  runRules(runs, scene, tally, deadline);
}

/** `customNames` are those of the user's own code, if they are known. */
export async function evaluateAdditions(
  setup: Setup,
  tally: Tally,
  receipts: Receipts,
  customNames: readonly string[] | undefined,
): Promise<void> {
  const { scene } = tally;
  const deadline = Math.min(
    scene.deadline,
    scene.world.now() + (isStop(scene.event.type) ? STOP_TIME_MS : CALL_TIME_MS),
  );
  try {
    const { additions, problems } = timerUntil(
      scene,
      deadline,
    )(() => {
      const read = setup.additions();
      const unknown = customNames ? read.unknownNames(customNames) : [];
      return { additions: read, problems: [read.heldBack() ?? [], read.configProblems, read.ruleProblems, unknown] };
    });
    for (const problem of problems.flat().slice(0, MOST_PROBLEMS)) tally.fail(problem, problem);
    raise(additions, tally);
    if (!tally.stopped) await judge(additions, tally, receipts, deadline);
  } catch (error) {
    const { config, project } = setup.config.roots;
    tally.fail(
      "additions",
      `The config and rules of ${config ?? project} were skipped: ${messageOf(error)}. Your own policies apply as ever.`,
    );
  }
}
