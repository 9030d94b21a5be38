/** Judges one event, logs it, and works out what the user is told. */
import { catalogue } from "../../../policies/index.js";
import { canTellUser } from "../../agents/claude-code/answer.js";
import { isStartedByAgent, projectFolder } from "../../agents/claude-code/environment.js";
import type { Judged } from "../../agents/exchange.js";
import { DOCTOR_DENIAL, DOCTOR_VARIABLE } from "../../agents/scripted-model.js";
import { isBeforeCall } from "../../engine/api/events.js";
import { ask, deny, tellUser } from "../../engine/api/results.js";
import { noteAsk, settleAsk } from "../../engine/asks.js";
import type { HookEvent } from "../../engine/context/event.js";
import { endConversation } from "../../engine/context/heard.js";
import type { Scene } from "../../engine/context/scene.js";
import { answerDirectly, evaluate, type Evaluation, tooLarge } from "../../engine/evaluate.js";
import { habitsIn } from "../../engine/habits.js";
import { recordStop } from "../../engine/passes.js";
import { Receipts } from "../../engine/receipts.js";
import { Setup } from "../../engine/setup.js";
import { withRunner } from "../../engine/user-code/runner.js";
import { Spares } from "../../engine/user-code/spares.js";
import { outcomeOf, type Verdict } from "../../engine/verdict.js";
import { sendTracesLater } from "../../history/traces/settings.js";
import type { World } from "../../services/world.js";
import { messageOf, unique } from "../../system/data.js";
import { packageFolder } from "../../system/package.js";
import { dirname, join } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { fingerprint, quoteWord } from "../../system/text.js";
import { steadyNow } from "../../system/time-limit.js";
import { attendResident } from "../server/client.js";
import { allow } from "../user-process/failproofai.js";
import { diagnose } from "./diagnostics.js";
import { logEvent } from "./log-event.js";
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

async function judge(scene: Scene, raw: RawPayload, setup: Setup, { receipts, spares }: Keepers): Promise<Evaluation> {
  const { event } = scene;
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
      if (event.type === "SessionStart")
        await aside(evaluation.verdict, async () =>
          evaluation.verdict.failures.push(...(await startSession(setup, runner))),
        );
      return evaluation;
    },
    spares,
  );
}

/** For the work that goes with a verdict. Its failure is told, and the verdict stands. */
async function aside(verdict: Verdict, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    verdict.failures.push({
      key: "aside",
      message: `An internal error, which changed no verdict: ${messageOf(error)}`,
    });
  }
}

async function addNotices(setup: Setup, event: HookEvent, verdict: Verdict, receipts: Receipts): Promise<void> {
  const { world } = setup;
  const state = world.state(event.sessionId);
  if (/^(?:SessionStart|UserPromptSubmit)$/.test(event.type))
    verdict.notices.push(...(await receipts.once("announcements", () => announcements(setup))));
  if (canTellUser(event, verdict)) verdict.notices.push(...orphanNotice(world));
  if (event.type !== "Stop") return;
  // An answer that sends the agent back has no room for a message, which then waits for the turn's real end.
  const waiting = state.get<string[]>("notices") ?? [];
  verdict.notices = unique([...waiting, ...verdict.notices]);
  const left = canTellUser(event, verdict) ? [] : verdict.notices;
  if (waiting.length + left.length > 0) state.set("notices", left);
}

/** Keeps a stopped call for `policy allow`, and says so. */
async function keepStop(
  scene: Scene,
  verdict: Verdict,
  { plugin }: HookOptions,
  receipts: Receipts,
): Promise<string | undefined> {
  if (!isBeforeCall(scene.event.type) || !/^(?:deny|ask|halt)$/.test(verdict.decision)) return undefined;
  const stop = await receipts.once("stop", () => bestEffort(() => recordStop(scene, verdict)));
  if (!stop) return undefined;
  if (verdict.decision === "ask") bestEffort(() => noteAsk(scene, stop, habitsIn(scene, verdict.findings)));
  const command = `${plugin ? quoteWord(join(dirname(packageFolder()), "bin/policy")) : "policy"} allow`;
  const inClient = scene.place.agent ? "" : `, or type \`!${command}\` here`;
  const lead = verdict.decision === "ask" ? "If it stays stopped: to" : "To";
  verdict.notices.push(`${lead} let exactly this call pass, run \`${command}\`${inClient}.`);
  return stop;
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
  const folder = projectFolder(world.env) ?? event.cwd ?? world.cwd;
  const setup = new Setup(world, catalogue, folder, { ...options, isDelegated: isStartedByAgent(world.env) });
  const scene = setup.sceneOf(event);
  const evaluation = await judge(scene, raw, setup, keepers);
  const { verdict } = evaluation;
  await aside(verdict, async () => {
    const problem = options.resident ? await attendResident(world, event) : undefined;
    if (problem) verdict.notices.push(problem);
  });

  const isTest = isDoctors(event, world);
  let logged = isTest;
  if (!isTest) {
    await aside(verdict, () => addNotices(setup, event, verdict, receipts));
    const stop = raw.tooLarge ? undefined : await keepStop(scene, verdict, options, receipts);
    const approved = /^PostToolUse/.test(event.type) ? bestEffort(() => settleAsk(scene)) : undefined;
    const log = (): boolean =>
      logEvent(setup, event, evaluation, { durationMs: steadyNow() - started, stop, approved });
    logged = (await receipts.once("log", () => bestEffort(log))) === true;
    // A turn that a gate sends back has not ended.
    if (/^(?:Stop|Session)/.test(event.type) && (event.type !== "Stop" || canTellUser(event, verdict)))
      await aside(verdict, () => receipts.once("traces", () => sendTracesLater(setup, event)));
  }
  const state = world.state(isTest ? undefined : event.sessionId);
  const news =
    verdict.failures.length > 0 && canTellUser(event, verdict)
      ? await receipts.once("news", () => verdict.failures.filter(({ key }) => state.first(`told-${fingerprint(key)}`)))
      : [];
  if (event.type === "SessionEnd" && event.sessionId) bestEffort(() => endConversation(world, event.sessionId!));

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
