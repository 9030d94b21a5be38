/** Runs markdown rules, whose patterns may take for ever. */
import { messageOf } from "../../system/data.js";
import { TIMED_OUT, withinTime } from "../../system/time-limit.js";
import type { Scene } from "../context/scene.js";
import type { Run } from "../setup.js";
import type { Tally } from "../verdict.js";
import type { Rule } from "./rule.js";

const RULE_TIME_MS = 400;
/** More messages than this would only swell the answer. */
const MOST_FIRED = 100;

/** One timer covers many rules, since each timer costs a thread. A rule that it cuts off is skipped, and so are those left at the deadline. */
export function runRules(runs: readonly Run<Rule>[], scene: Scene, tally: Tally, deadline: number): void {
  const results: ReturnType<Rule["fn"]>[] = [];
  const runRest = (): void => {
    for (const { policy, settings, owner } of runs.slice(results.length))
      results.push(policy.fn(scene.contextFor(owner, settings.params)));
  };
  for (let next = runs[0]; next; next = runs[results.length]) {
    const { name, path, conditions } = next.policy.data;
    if (scene.world.now() > deadline) {
      tally.fail("rules", `There was no time left for the rule ${name} (${path}) and those after it.`);
      break;
    }
    const first = results.length;
    let cause = "its pattern took too long and was cut off";
    try {
      if (withinTime(RULE_TIME_MS, runRest) !== TIMED_OUT) break;
    } catch (error) {
      cause = messageOf(error);
    }
    // The rule that was cut off, or threw, gets a full turn of its own.
    if (results.length > first) continue;
    tally.skip(name, `${path}:${conditions[0]?.line}: ${cause}`);
    results.push(undefined);
  }
  const fired = runs.flatMap((run, index) => (results[index] ? { ...run, result: results[index] } : []));
  const strictestFirst = ["deny", "ask", "instruct"].flatMap((decision) =>
    fired.filter(({ result }) => result.decision === decision),
  );
  for (const { policy, settings, result } of fired.length > MOST_FIRED ? strictestFirst.slice(0, MOST_FIRED) : fired)
    tally.add(policy.name, settings, result);
}
