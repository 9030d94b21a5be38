import { matchesEvent } from "../engine/api/events.js";
import { defaultsOf, isFirm } from "../engine/api/params.js";
import type { Example, ExampleCall, Policy } from "../engine/api/policy.js";
import { allow, type Result } from "../engine/api/results.js";
import { eventOf, type HookEvent, subjectOf } from "../engine/context/event.js";
import { Scene } from "../engine/context/scene.js";
import { toResult, withoutContext } from "../engine/verdict.js";
import { keepHeard } from "../engine/context/heard.js";
import { recordInJournal } from "../engine/context/journal.js";
import { memoryState, type State } from "../services/state.js";
import { messageOf } from "../system/data.js";
import { madeUpWorld, PROJECT } from "./world.js";

/** A policy whatever the type of its parameters. */
export type AnyPolicy = Policy<never>;

const callOf = (example: Example): ExampleCall => (typeof example === "string" ? { command: example } : example);

function eventOfExample(example: Example): HookEvent {
  const { command, output, prompt, event, payload, ...call } = callOf(example);
  const input = call.input ?? (command === undefined ? undefined : { command });
  const tool = call.tool ?? (input || output !== undefined ? "Bash" : undefined);
  return eventOf({
    hook_event_name:
      event ?? (prompt !== undefined ? "UserPromptSubmit" : output !== undefined ? "PostToolUse" : "PreToolUse"),
    session_id: "example",
    cwd: PROJECT,
    ...(tool && { tool_name: tool, tool_input: input ?? {} }),
    ...(output !== undefined && {
      tool_response: tool === "Bash" && typeof output === "string" ? { stdout: output, stderr: "" } : output,
    }),
    ...(prompt !== undefined && { prompt }),
    ...payload,
  });
}

/** An example in a few words. */
export function titleOf(example: Example): string {
  const event = eventOfExample(example);
  const subject = subjectOf(event);
  return (
    callOf(example).title ??
    (event.toolName === "Bash" && subject ? subject : `${event.toolName ?? event.type} ${subject}`.trim())
  );
}

async function runOne(policy: AnyPolicy, call: ExampleCall, surroundings: ExampleCall, state: State): Promise<Result> {
  const event = eventOfExample(call);
  const place = { projectRoot: PROJECT, trusted: true, policyFiles: [], wrappers: [], llm: {}, secretPatterns: [] };
  const scene = new Scene(event, place, madeUpWorld({ ...surroundings, ...call }, state));
  recordInJournal(scene, () => true);
  keepHeard(scene);
  if (!matchesEvent(policy.match, event.type, event.toolName)) return allow();
  const params = { ...defaultsOf(policy.params), ...surroundings.params };
  const result = toResult(await (policy as Policy).fn(scene.contextFor(policy.name, params)));
  return isFirm(surroundings.params ?? {}, policy.params) ? withoutContext(result) : result;
}

/** What one policy says about one call. Nothing is run, read or written. */
export async function evaluate(policy: AnyPolicy, example: Example, surroundings: ExampleCall = {}): Promise<Result> {
  const call = { ...surroundings, ...callOf(example) };
  const state = memoryState();
  for (const earlier of call.after ?? []) await runOne(policy, callOf(earlier), call, state);
  return runOne(policy, call, call, state);
}

/** Runs a policy's examples, or the given ones, and returns a line for each that does not behave as it says. */
export async function checkExamples(
  policy: AnyPolicy,
  { fires = [], passes = [] } = policy.examples ?? {},
): Promise<string[]> {
  const failures: string[] = [];
  for (const [examples, expected] of [
    [fires, true],
    [passes, false],
  ] as const) {
    for (const example of examples) {
      try {
        const { decision, reason, instruction } = await evaluate(policy, example);
        if ((decision !== "allow" || instruction !== undefined) === expected) continue;
        failures.push(
          expected
            ? `should fire, but passed: ${titleOf(example)}`
            : `should pass, but got ${decision}: ${titleOf(example)} (${reason})`,
        );
      } catch (error) {
        failures.push(`threw "${messageOf(error)}": ${titleOf(example)}`);
      }
    }
  }
  return failures;
}

/** Rejects unless there are examples and all of them hold. */
export async function assertExamples(policy: AnyPolicy, examples = policy.examples ?? {}): Promise<void> {
  const count = (examples.fires?.length ?? 0) + (examples.passes?.length ?? 0);
  const failures = count === 0 ? ["it has no examples"] : await checkExamples(policy, examples);
  if (failures.length > 0) throw new Error(`${policy.name}:\n  ${failures.join("\n  ")}`);
}
