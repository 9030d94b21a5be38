/** Judges one event, logs it, and works out what the user is told. */
import { catalogue } from "../../../policies/index.js";
import { canTellUser } from "../../agents/claude-code/answer.js";
import { projectFolder } from "../../agents/claude-code/environment.js";
import type { Judged } from "../../agents/exchange.js";
import { DOCTOR_DENIAL, DOCTOR_VARIABLE } from "../../agents/scripted-model.js";
import { isBeforeCall } from "../../engine/api/events.js";
import { ask, deny, tellUser } from "../../engine/api/results.js";
import { type HookEvent, subjectOf } from "../../engine/context/event.js";
import { answerDirectly, evaluate, type Evaluation, tooLarge } from "../../engine/evaluate.js";
import { recordStop } from "../../engine/passes.js";
import { Receipts } from "../../engine/receipts.js";
import { Setup } from "../../engine/setup.js";
import { withRunner } from "../../engine/user-code/runner.js";
import { Spares } from "../../engine/user-code/spares.js";
import { outcomeOf } from "../../engine/verdict.js";
import { appendEntry } from "../../history/activity/write.js";
import { sendTracesLater } from "../../history/traces/settings.js";
import { endSession } from "../../services/state.js";
import type { World } from "../../services/world.js";
import { asString, unique } from "../../system/data.js";
import { packageFolder } from "../../system/package.js";
import { dirname, join } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { clip, fingerprint, quoteWord } from "../../system/text.js";
import { steadyNow } from "../../system/time-limit.js";
import { attendResident } from "../server/client.js";
import { allow } from "../user-process/failproofai.js";
import { diagnose } from "./diagnostics.js";
import type { HookOptions } from "./options.js";
import type { RawPayload } from "./payload.js";
import { announcements, orphanNotice, startSession } from "./session-start.js";

/** What outlasts the call. */
export interface Keepers {
  receipts: Receipts;
  spares?: Spares;
}

/** The session id of `policy doctor`'s test call, which is not activity. */
export const DOCTOR_SESSION = "policy-doctor";

const isDoctors = ({ sessionId }: HookEvent, { env }: World): boolean =>
  sessionId === DOCTOR_SESSION || Boolean(env[DOCTOR_VARIABLE]);

async function judge(
  event: HookEvent,
  raw: RawPayload,
  setup: Setup,
  { receipts, spares }: Keepers,
): Promise<Evaluation> {
  const scene = setup.sceneOf(event);
  const limit = "the limit of 64 MB for a payload";
  if (isDoctors(event, setup.world))
    return answerDirectly(scene, isBeforeCall(event.type) ? deny(DOCTOR_DENIAL) : allow());
  if (raw.tooLarge)
    return answerDirectly(
      scene,
      event.type === "PreToolUse"
        ? ask(tooLarge(limit))
        : tellUser(`A ${event.type} event went past ${limit}, and no policy saw it.`),
    );
  return withRunner(
    setup.world,
    async (runner) => {
      const evaluation = await evaluate(scene, setup, runner, receipts);
      if (event.type === "SessionStart") evaluation.verdict.failures.push(...(await startSession(setup, runner)));
      return evaluation;
    },
    spares,
  );
}

function log(
  setup: Setup,
  event: HookEvent,
  { verdict, scene }: Evaluation,
  durationMs: number,
  stop: string | undefined,
): boolean {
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
    call: asString(event.payload.tool_use_id)?.slice(0, 200),
    stop,
    agent: scene.place.agent ?? "claude",
    failures: failures.length > 0 ? failures.slice(0, 5).map(({ message }) => message) : undefined,
  };
  return appendEntry(setup.world, entry, setup.retention);
}

/** `notes` are diagnostics for stderr. */
export async function handleEvent(
  event: HookEvent,
  raw: RawPayload,
  world: World,
  options: HookOptions,
  keepers: Keepers,
): Promise<Judged & { notes: string }> {
  const started = steadyNow();
  const { receipts } = keepers;
  const setup = new Setup(world, catalogue, projectFolder(world.env) ?? event.cwd ?? world.cwd, options);
  const evaluation = await judge(event, raw, setup, keepers);
  const { verdict } = evaluation;
  const residentProblem = options.resident ? await attendResident(world, event) : undefined;
  if (residentProblem) verdict.notices.push(residentProblem);

  const isTest = isDoctors(event, world);
  if (!isTest && /^(?:SessionStart|UserPromptSubmit)$/.test(event.type))
    verdict.notices.push(...(await receipts.once("announcements", () => announcements(setup))));
  if (!isTest && canTellUser(event, verdict)) verdict.notices.push(...orphanNotice(world));
  const isStopped =
    !isTest && isBeforeCall(event.type) && !raw.tooLarge && /^(?:deny|ask|halt)$/.test(verdict.decision);
  const stop = isStopped
    ? await receipts.once("stop", () => bestEffort(() => recordStop(setup.sceneOf(event), verdict)))
    : undefined;
  const command = options.plugin ? quoteWord(join(dirname(packageFolder()), "bin/policy")) : "policy";
  if (stop) verdict.notices.push(`To let exactly this call pass, run \`${command} allow\`.`);
  const logged =
    isTest ||
    (await receipts.once("log", () => bestEffort(() => log(setup, event, evaluation, steadyNow() - started, stop))));
  const state = world.state(isTest ? undefined : event.sessionId);
  const news =
    verdict.failures.length > 0 && canTellUser(event, verdict)
      ? await receipts.once("news", () => verdict.failures.filter(({ key }) => state.first(`told-${fingerprint(key)}`)))
      : [];
  // A turn that a gate sends back has not ended.
  if (!isTest && /^(?:Stop|Session)/.test(event.type) && (event.type !== "Stop" || canTellUser(event, verdict)))
    await receipts.once("traces", () => sendTracesLater(setup, event));
  if (event.type === "SessionEnd" && event.sessionId) bestEffort(() => endSession(world.dataDir, event.sessionId!));

  const messages = [...verdict.notices, ...news.map(({ message }) => message)];
  const notes = [
    diagnose(world, "info", `${event.type} ${event.toolName ?? ""}: ${outcomeOf(verdict)}`),
    ...verdict.failures.map(({ key, message }) =>
      diagnose(world, news.some((told) => told.key === key) ? "warn" : "info", message),
    ),
    logged ? "" : diagnose(world, "warn", `the activity log under ${world.dataDir} cannot be written`),
  ];
  return { event, verdict, messages, notes: notes.join("") };
}
