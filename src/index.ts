/** The public API for policy authors. */
import { createRegistry } from "./engine/api/registry.js";

export const customPolicies = createRegistry();

/** The name under which claudeye's policy files know `customPolicies`. */
export const customHooks = customPolicies;

export {
  allow,
  approve,
  ask,
  deny,
  halt,
  instruct,
  replaceInput,
  replaceOutput,
  tellUser,
} from "./engine/api/results.js";
export { isKnown, UNKNOWN } from "./effects/model.js";

export type { EventType } from "./engine/api/events.js";
export type { ParamSpec, ParamSpecs } from "./engine/api/params.js";
export type { Context, Example, ExampleCall, Policy, Session } from "./engine/api/policy.js";
export type { Decision, Result } from "./engine/api/results.js";
export type { Change, Repo } from "./system/git.js";
export type { Llm, LlmMessage } from "./services/llm/client.js";
export type { State } from "./services/state.js";
export type { Analysis, Command, Effect, EffectOf, Origin, Target } from "./effects/model.js";
export type { TranscriptItem } from "./services/transcripts/items.js";
export type { Transcript } from "./services/transcripts/transcript.js";
export type { World } from "./services/world.js";
