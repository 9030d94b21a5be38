/** The public API. The builtin policies use nothing else; docs/api.md describes each part. */
import { createRegistry } from "./engine/api/registry.js";

export const customPolicies = createRegistry();

/** The name under which claudeye's policy files know `customPolicies`. */
export const customHooks = customPolicies;

// Policies
export { definePolicy } from "./engine/api/policy.js";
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
export type { EventType } from "./engine/api/events.js";
export type { ParamSpec, ParamSpecs } from "./engine/api/params.js";
export type { Builtin, Context, Example, ExampleCall, Policy, Session } from "./engine/api/policy.js";
export type { Decision, Result } from "./engine/api/results.js";

// Calls
export { EDIT_TOOLS, newTextOf } from "./effects/file-tool-calls.js";
export { isKnown, SHELL_TOOLS, UNKNOWN } from "./effects/model.js";
export { parseOptions } from "./effects/options.js";
export { isAllowed, matchesWords } from "./effects/patterns.js";
export { givesLeave } from "./engine/passes.js";
export { reportsFailure, runsTests } from "./effects/test-commands.js";
export { subjectOf } from "./engine/context/event.js";
export { lastTurn, stepsOf } from "./engine/context/journal.js";
export type { Analysis, Command, Effect, EffectOf, Origin, Target } from "./effects/model.js";
export type { Step } from "./engine/context/journal.js";

// The conversation
export { ACTS } from "./effects/acts/model.js";
export { unlessRequested } from "./engine/api/requested.js";
export type { Act, ActKind } from "./effects/acts/model.js";
export type { Conversation } from "./services/conversation/conversation.js";
export type { Wish } from "./services/conversation/wish.js";

// Evals
export { createApp } from "./history/evals/app.js";
export type {
  ActionOutcome,
  Aggregate,
  App,
  CachedItem,
  EnrichResult,
  EvalContext,
  EvalOutcome,
  EvalResult,
  EvalSummary,
  EvalView,
  ItemOptions,
  SessionSummaries,
} from "./history/evals/types.js";
export type { GuardNote, TraceEntry } from "./history/sessions/model.js";

// Secrets
export { isCredentialFile, isEnvFile } from "./effects/secret-names.js";
export { mapTexts } from "./services/secrets/fields.js";
export { findKnownSecrets, knownSecrets } from "./services/secrets/known.js";
export { findLabelledSecrets } from "./services/secrets/labelled.js";
export { createMasker, kindsIn } from "./services/secrets/masker.js";
export { exactValues } from "./services/secrets/occurrences.js";
export { findPrivateKeys } from "./services/secrets/private-keys.js";
export { createTagger, PLACEHOLDER_START, placeholdersIn, replaceMatches } from "./services/secrets/replace.js";
export {
  findBearerTokens,
  findConnectionPasswords,
  findJwts,
  findVendorTokens,
  userPatterns,
} from "./services/secrets/tokens.js";
export type { Masker } from "./services/secrets/masker.js";
export type { Detector, Match } from "./services/secrets/match.js";

// Services
export { deliverLater } from "./services/notify/delivery.js";
export { recordTurn } from "./history/turns/record.js";
export type { TurnNews, TurnOptions } from "./history/turns/record.js";
export { saveVersion, takeCheckpoint } from "./services/snapshots/checkpoint.js";
export { endTurn } from "./services/snapshots/lost-work.js";
export { markRan } from "./services/snapshots/store.js";
export { isFirstEver } from "./services/state.js";
export type { Occasion } from "./services/snapshots/checkpoint.js";
export { findStake } from "./services/snapshots/stake.js";
export { takeSnapshot } from "./services/snapshots/take.js";
export { findWorkflows } from "./history/workflows/library.js";
export type { WorkflowMatch } from "./history/workflows/record.js";
export { backUpTranscript } from "./services/transcripts/backup.js";
export type { Llm, LlmMessage } from "./services/llm/client.js";
export type { Delivery } from "./services/notify/delivery.js";
export type { State } from "./services/state.js";
export type { TranscriptItem } from "./services/transcripts/items.js";
export type { Transcript } from "./services/transcripts/transcript.js";
export type { World } from "./services/world.js";
export type { Change, Repo } from "./system/git.js";

// Agents

export { guardSettings, loosensSettings, rememberSettings } from "./agents/claude-code/settings-guard.js";
export {
  agentJobFolders,
  agentTempFolders,
  isAgentFolder,
  isAgentHookFile,
  isAgentOutput,
  isSettingsFile,
  sessionEnvFile,
  startsUnguardedAgent,
} from "./agents/places.js";

// Paths, text and data
export { asArray, asRecord, asString, codeOf, entryOf, messageOf, once, tryJson, unique } from "./system/data.js";
export { tryYaml } from "./system/yaml.js";
export { inShell } from "./system/exec.js";
export { plural } from "./system/format.js";
export { globMatcher, ignoreMatcher, isGlob, matchesFile, matchesWildcard } from "./system/globs.js";
export { packageFolder } from "./system/package.js";
export {
  ancestors,
  basename,
  dirname,
  isAbsolute,
  isBelow,
  isRoot,
  isWithin,
  join,
  portable,
  relativeTo,
  resolveUserPath,
} from "./system/paths.js";
export { clip, escapeRegExp, fingerprint, listSome, oneLine, quoteWord, splitWords } from "./system/text.js";
export type { Json } from "./system/data.js";
export type { Env, ExecResult } from "./system/exec.js";
