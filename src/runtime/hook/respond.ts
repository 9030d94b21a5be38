/** From a payload's bytes to the answer and the log entry. The command and the resident server both use it. */
import { catalogue } from "../../../policies/index.js";
import { appendEntry } from "../../history/activity/write.js";
import { ask, deny, tellUser } from "../../engine/api/results.js";
import { eventOf, type HookEvent, subjectOf } from "../../engine/context/event.js";
import { withRunner } from "../../engine/user-code/runner.js";
import { answerDirectly, evaluate, type Evaluation, tooLarge } from "../../engine/evaluate.js";
import { Setup } from "../../engine/setup.js";
import { outcomeOf } from "../../engine/verdict.js";
import { attendResident } from "../server/client.js";
import { endSession } from "../../services/state.js";
import { messageOf, unique } from "../../system/data.js";
import { bestEffort } from "../../system/store.js";
import { clip, fingerprint } from "../../system/text.js";
import { steadyNow } from "../../system/time-limit.js";
import type { World } from "../../services/world.js";
import { type Answer, answerFor, canTellUser, SILENCE } from "../../agents/claude-code/answer.js";
import { diagnose } from "./diagnostics.js";
import { parsePayload, type RawPayload } from "./payload.js";
import { startSession } from "./session-start.js";

export interface HookOptions {
  event?: string;
  trust?: boolean;
  /** Tool events go to the resident server, which this call must keep informed. */
  resident?: boolean;
}

/** The session id of `policy doctor`'s test call, which is not activity. */
export const DOCTOR_SESSION = "policy-doctor";

/** Kinds of work that run different code, one bit each. The code cache is renewed when a new kind comes up. */
export const WORK = { any: 1, shell: 2, fileTool: 4, rules: 8, custom: 16 };

type Response = Answer & { work?: number };

function workOf({ type, toolName }: HookEvent, { rules, customFiles }: Setup): number {
  const tool = type !== "PreToolUse" ? 0 : toolName === "Bash" ? WORK.shell : WORK.fileTool;
  return WORK.any | tool | (rules.length > 0 ? WORK.rules : 0) | (customFiles.length > 0 ? WORK.custom : 0);
}

async function judge(event: HookEvent, raw: RawPayload, setup: Setup): Promise<Evaluation> {
  const scene = setup.sceneOf(event);
  const limit = "the limit of 64 MB for a payload";
  if (event.sessionId === DOCTOR_SESSION) return answerDirectly(scene, deny("This is the doctor's test call."));
  if (raw.tooLarge)
    return answerDirectly(
      scene,
      event.type === "PreToolUse"
        ? ask(tooLarge(limit))
        : tellUser(`A ${event.type} event went past ${limit}, and no policy saw it.`),
    );
  return withRunner(setup.world, async (runner) => {
    const evaluation = await evaluate(scene, setup, runner);
    if (event.type === "SessionStart") evaluation.verdict.failures.push(...(await startSession(setup, runner)));
    return evaluation;
  });
}

function log(setup: Setup, event: HookEvent, { verdict, scene }: Evaluation, durationMs: number): boolean {
  const { findings, failures } = verdict;
  const reason = findings
    .map((finding) => (findings.length > 1 ? `${finding.policy}: ${finding.reason}` : finding.reason))
    .join("\n");
  const entry = {
    event: clip(event.type, 60),
    tool: event.toolName && clip(event.toolName, 200),
    session: event.sessionId && clip(event.sessionId, 200),
    project: scene.place.projectRoot,
    verdict: outcomeOf(verdict),
    policies: unique(findings.map(({ policy }) => policy)),
    reason: clip(reason, 1500) || undefined,
    summary: scene.summarize(subjectOf(event), 300),
    durationMs: Math.round(durationMs * 10) / 10,
    snapshot: findings.find(({ snapshot }) => snapshot)?.snapshot,
    failures: failures.length > 0 ? failures.slice(0, 5).map(({ message }) => message) : undefined,
  };
  return appendEntry(setup.world, entry, setup.retention);
}

async function handle(event: HookEvent, raw: RawPayload, world: World, options: HookOptions): Promise<Response> {
  const started = steadyNow();
  const setup = new Setup(world, catalogue, world.env.CLAUDE_PROJECT_DIR || event.cwd || process.cwd(), options);
  const evaluation = await judge(event, raw, setup);
  const { verdict } = evaluation;
  const residentProblem = options.resident ? await attendResident(world, event) : undefined;
  if (residentProblem) verdict.notices.push(residentProblem);

  const isTest = event.sessionId === DOCTOR_SESSION;
  const logged = isTest || bestEffort(() => log(setup, event, evaluation, steadyNow() - started));
  const state = world.state(isTest ? undefined : event.sessionId);
  const news =
    verdict.failures.length > 0 && canTellUser(event, verdict)
      ? verdict.failures.filter(({ key }) => state.first(`told-${fingerprint(key)}`))
      : [];
  if (event.type === "SessionEnd" && event.sessionId) bestEffort(() => endSession(world.dataDir, event.sessionId!));

  const answer = answerFor(event, verdict, [...verdict.notices, ...news.map(({ message }) => message)]);
  const notes = [
    diagnose(world, "info", `${event.type} ${event.toolName ?? ""}: ${outcomeOf(verdict)}`),
    ...verdict.failures.map((failure) => diagnose(world, news.includes(failure) ? "warn" : "info", failure.message)),
    logged ? "" : diagnose(world, "warn", `the activity log under ${world.dataDir} cannot be written`),
  ];
  // With exit code 2, the model reads stderr.
  return { ...answer, stderr: answer.exitCode === 2 ? answer.stderr : notes.join(""), work: workOf(event, setup) };
}

/** Never rejects: a fault of ours lets the call through, and says so. */
export async function respond(raw: RawPayload, world: World, options: HookOptions): Promise<Response> {
  let event: HookEvent;
  try {
    event = eventOf(parsePayload(raw), options.event);
    if (event.type === "") throw new Error("the payload has no hook_event_name, and the command line names no event");
  } catch (error) {
    return { ...SILENCE, stderr: diagnose(world, "error", messageOf(error)) };
  }
  try {
    return await handle(event, raw, world, options);
  } catch (error) {
    const message = `an internal error left this ${event.type} event unjudged: ${messageOf(error)}`;
    return {
      ...answerFor(event, { decision: "allow", findings: [], notices: [], failures: [] }, [message]),
      stderr: diagnose(world, "error", message),
    };
  }
}
