/** Keeps the picture of a conversation. It is built as each prompt comes, so that a call only reads it. */
import { maySelect } from "../../effects/acts/selections.js";
import type { Selection } from "../../effects/trace.js";
import { offersIn } from "../../services/conversation/reading/answers.js";
import { afterApproval, hear, type Picture } from "../../services/conversation/picture.js";
import { speaksForUser } from "../../services/conversation/prompts.js";
import { type Spoken, spokenIn } from "../../services/conversation/spoken.js";
import { readStandingRules, ruleFiles } from "../../services/conversation/standing-rules.js";
import type { ActsOfLine } from "../../services/conversation/reading/statements.js";
import type { Wish } from "../../services/conversation/wish.js";
import type { ToldSecret } from "../../services/secrets/told.js";
import { endSession, forgetState, isStateReadOnly, type State } from "../../services/state.js";
import { openTranscript } from "../../services/transcripts/transcript.js";
import type { World } from "../../services/world.js";
import { stampOf } from "../../system/cache.js";
import { asString, entryOf } from "../../system/data.js";
import { bestEffort, sleepSync } from "../../system/store.js";
import { fingerprint } from "../../system/text.js";
import { TIMED_OUT, withinTime } from "../../system/time-limit.js";
import { isBeforeCall } from "../api/events.js";
import type { HookEvent } from "./event.js";
import type { Scene } from "./scene.js";

export interface Heard {
  /** Absent until the user has said something. */
  picture?: Picture;
  promptId?: string;
  /** The standing rules, and what tells whether their files have changed. */
  rules?: Wish[];
  rulesStamp?: string;
  /** It goes on from another conversation, whose prompts the client has yet to copy into its transcript. */
  isForked?: boolean;
  /** What could not be read in time. */
  problem?: string;
}

const KEY = "conversation";
const QUESTION = "question";
const TOLD = "told-secrets";
const SELECTIONS = "selections";
const READING_TIME_MS = 2000;
const FORK_WAIT_MS = 1000;
const POLL_MS = 25;
const LONGEST_QUESTION = 1500;

/** A subagent that has a session of its own works under its parent's words. */
const ownerOf = ({ payload, sessionId }: HookEvent): string | undefined =>
  asString(payload.parent_session_id) ?? sessionId;

const stateOf = (world: World, event: HookEvent): State => world.state(ownerOf(event));

const masked = ({ mask }: Scene, wishes: readonly Wish[]): Wish[] =>
  wishes.map((wish) => ({ ...wish, quote: mask(wish.quote), names: wish.names?.map(mask) }));

const actsIn =
  (scene: Scene): ActsOfLine =>
  (command) =>
    scene.analyze("Bash", { command }).acts;

function withRules(scene: Scene, heard: Heard): Heard {
  const { world, place, cwd } = scene;
  const paths = ruleFiles(world, place.projectRoot, cwd).filter((path) => world.files.info(path));
  const rulesStamp = fingerprint(paths.map((path) => path + stampOf(world.files, path)).join());
  if (rulesStamp === heard.rulesStamp || paths.length === 0)
    return { ...heard, rulesStamp, rules: paths.length > 0 ? heard.rules : [] };
  const rules = withinTime(READING_TIME_MS, () => readStandingRules(world, place.projectRoot, paths));
  if (rules !== TIMED_OUT) return { ...heard, rulesStamp, rules: masked(scene, rules) };
  return {
    ...heard,
    rulesStamp,
    problem: `The standing rules in ${paths.join(", ")} took too long to read, and do not count.`,
  };
}

function withPrompt(
  scene: Scene,
  picture: Picture | undefined,
  prompt: { text: string; time?: number; branch?: string },
  reply: () => string,
): Picture {
  const actsOf = actsIn(scene);
  const { text, time = scene.world.now(), branch } = prompt;
  const next = hear(picture, { text, time, branch, offers: () => offersIn(reply(), actsOf) }, actsOf);
  return { ...next, requests: masked(scene, next.requests), prohibitions: masked(scene, next.prohibitions) };
}

/** The client copies a fork's history into its transcript a moment after the first prompt, and a call may come sooner. */
function promptsOfFork({ world, session }: Scene): Spoken["prompts"] {
  for (let waited = 0; ; waited += POLL_MS) {
    const { prompts } = spokenIn(openTranscript(world.files, session.transcriptPath).text());
    if (prompts.length > 0 || !session.transcriptPath || waited >= FORK_WAIT_MS) return prompts;
    sleepSync(POLL_MS);
  }
}

const pictureOf = (scene: Scene, prompts: Spoken["prompts"]): Picture | undefined =>
  prompts.reduce<Picture | undefined>(
    (earlier, prompt) => withPrompt(scene, earlier, prompt, () => prompt.reply),
    undefined,
  );

/** A record that cannot be changed may have missed later prompts. What it rules out counts only if the transcript says nothing. */
function inPlaceOfStale(scene: Scene, stale: Heard): Heard {
  const told = pictureOf(scene, spokenIn(scene.transcript().text()).prompts);
  return withRules(scene, { picture: told ?? (stale.picture && { ...stale.picture, requests: [] }) });
}

/** Without a record, as in a fork or a conversation that began before the install, the transcript says what was heard. */
function heardSoFar(scene: Scene, state: State): Heard {
  const { world, event } = scene;
  const stored = state.get<Heard>(KEY);
  if (stored && !world.dryRun && isStateReadOnly(world.dataDir, ownerOf(event) ?? ""))
    return inPlaceOfStale(scene, stored);
  if (stored && !stored.isForked) return stored;
  const isLastChance = stored !== undefined && isBeforeCall(scene.event.type);
  if (!isLastChance && scene.transcript().text() === "") return stored ?? {};
  const prompts = isLastChance ? promptsOfFork(scene) : spokenIn(scene.transcript().text()).prompts;
  const picture = pictureOf(scene, prompts);
  if (stored && !picture && !isLastChance) return stored;
  const requests = stored?.picture?.requests ?? picture?.requests ?? [];
  const heard = picture ? withRules(scene, { picture: { ...picture, requests } }) : { ...stored, isForked: false };
  return state.update<Heard>(KEY, (meanwhile) => (meanwhile && !meanwhile.isForked ? meanwhile : heard));
}

/** What was heard, with this event if it is a prompt. */
export function recall(scene: Scene): Heard {
  const { event, world } = scene;
  const state = stateOf(world, event);
  const heard = heardSoFar(scene, state);
  const promptId = asString(event.payload.prompt_id);
  // A second install hears the same prompt again.
  const isRepeat = promptId !== undefined && promptId === heard.promptId;
  if (event.type !== "UserPromptSubmit" || !speaksForUser(event.payload) || isRepeat) return heard;
  const prompt = { text: asString(event.payload.prompt) ?? "", branch: scene.git()?.branch };
  const reply = (): string => state.get<string>(QUESTION) || spokenIn(scene.transcript().text()).reply;
  return withRules(scene, {
    ...heard,
    picture: withPrompt(scene, heard.picture, prompt, reply),
    promptId,
    problem: undefined,
  });
}

/** For a prompt that goes on to the model. */
function keepPrompt(scene: Scene): void {
  const { world, event } = scene;
  if (!speaksForUser(event.payload)) return;
  const state = stateOf(world, event);
  const heard = scene.heard();
  state.set(KEY, heard);
  if (state.get(QUESTION)) state.set(QUESTION, "");
  if (!event.sessionId || state.get<Heard>(KEY)?.picture?.promptedAt === heard.picture?.promptedAt) return;
  // On a full disk, the last turn's requests must not live on.
  bestEffort(() => forgetState(world.dataDir, event.sessionId ?? "", [KEY, QUESTION]));
  throw new Error(`${world.dataDir} cannot be written, so only what the transcript holds counts`);
}

/** The end of the agent's message, if it asks something. */
export function keepReply(scene: Scene, reply: string): void {
  const state = scene.world.state(scene.event.sessionId);
  const end =
    reply.length > LONGEST_QUESTION ? reply.slice(reply.indexOf("\n\n", reply.length - LONGEST_QUESTION) + 1) : reply;
  const question = end.length <= LONGEST_QUESTION && /\?|let me know/i.test(end) ? scene.mask(end) : "";
  if (question !== (state.get(QUESTION) ?? "")) state.set(QUESTION, question);
}

function keepApproval(scene: Scene): void {
  const heard = scene.heard();
  if (heard.picture) stateOf(scene.world, scene.event).set(KEY, { ...heard, picture: afterApproval(heard.picture) });
}

function keepSelections(scene: Scene): void {
  if (!maySelect(asString(scene.event.toolInput?.command) ?? "")) return;
  const { world, event } = scene;
  for (const { kind, targets } of scene.analysis().acts) {
    const [what, name] = targets;
    if (kind === "select" && what && name)
      stateOf(world, event).update<Record<string, Selection>>(SELECTIONS, (all) => ({
        ...all,
        [what]: { name, time: world.now() },
      }));
  }
}

export const selectedEarlier = (world: World, event: HookEvent, what: string): Selection | undefined =>
  entryOf(stateOf(world, event).get<Record<string, Selection>>(SELECTIONS) ?? {}, what);

export const toldSecrets = (world: World, event: HookEvent): ToldSecret[] =>
  stateOf(world, event).get<ToldSecret[]>(TOLD) ?? [];

function keepToldSecrets({ world, event, told }: Scene): void {
  if (told().length > 0) stateOf(world, event).set(TOLD, told());
}

/** Adds an event that has been judged, and not stopped, to the picture. */
export function keepHeard(scene: Scene): void {
  const { type, toolName, payload } = scene.event;
  if (type === "SessionStart" && /^(?:fork|resume)$/.test(String(payload.source)))
    stateOf(scene.world, scene.event).update<Heard>(KEY, (heard) => heard ?? { isForked: true });
  if (type === "UserPromptSubmit") {
    keepToldSecrets(scene);
    keepPrompt(scene);
  }
  if (type === "Stop") keepReply(scene, asString(payload.last_assistant_message) ?? "");
  if (type === "PostToolUse") keepSelections(scene);
  if (type === "PostToolUse" && toolName === "ExitPlanMode") keepApproval(scene);
}

/** Takes a conversation's state away, but for what was ruled out: it may be resumed. */
export function endConversation(world: World, sessionId: string): void {
  const state = world.state(sessionId);
  const picture = state.get<Heard>(KEY)?.picture;
  endSession(world.dataDir, sessionId);
  if (picture?.prohibitions.length) state.set(KEY, { picture: { ...picture, requests: [] } } satisfies Heard);
}
