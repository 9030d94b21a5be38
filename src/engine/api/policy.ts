import type { Act } from "../../effects/acts/model.js";
import type { Conversation } from "../../services/conversation/conversation.js";
import type { Change, Repo } from "../../system/git.js";
import type { Llm } from "../../services/llm/client.js";
import type { Match } from "../../services/secrets/match.js";
import type { State } from "../../services/state.js";
import type { Analysis, Command, Effect, EffectOf } from "../../effects/model.js";
import type { Json } from "../../system/data.js";
import type { Transcript } from "../../services/transcripts/transcript.js";
import type { World } from "../../services/world.js";
import type { EventType } from "./events.js";
import type { ParamsOf, ParamSpecs } from "./params.js";
import type { Decision, Result } from "./results.js";

export interface Session {
  sessionId?: string;
  transcriptPath?: string;
  cwd?: string;
  permissionMode?: string;
  hookEventName?: string;
}

/** One policy's result, after its `action` and `hint` have been applied. */
export interface Finding {
  policy: string;
  decision: Decision;
  reason: string;
  /** Logged, and otherwise without effect. */
  observed?: boolean;
  snapshot?: string;
  /** What the policy would have said with no conversation to go by, if that differs. */
  withoutContext?: Result["withoutContext"];
  habit?: string;
}

export interface Context<Params = Json> {
  eventType: EventType;
  toolName: string | undefined;
  toolInput: Json | undefined;
  /** The agent that makes the call: `claude`, `codex`, `gemini`, `copilot`, `opencode` or `cursor`. */
  agent: string;
  /** failproofai's name for `agent`. */
  cli: string;
  /** All that the agent sent, in Claude Code's terms. */
  payload: Json;
  params: Params;
  session: Session;
  /** The git work tree that the conversation started in, or else its folder. */
  projectRoot: string;
  /** The commands that the call would run, wrappers and the commands inside them alike. */
  readonly commands: readonly Command[];
  readonly effects: readonly Effect[];
  effectsOf<Kind extends Effect["kind"]>(kind: Kind): EffectOf<Kind>[];
  /** The call in the terms in which a user asks for things: push, deploy, send and the like. */
  readonly acts: readonly Act[];
  /** What the user has asked for and ruled out. Undefined until they have said something. */
  readonly conversation: Conversation | undefined;
  /** The commands and effects of another call, such as one from the transcript. */
  analyze(toolName: string, input: Json, cwd?: string): Analysis;
  /** The repository of the current folder. */
  readonly git: Repo | undefined;
  /** This policy's own values for this conversation. */
  readonly state: State;
  readonly transcript: Transcript;
  readonly llm: Llm;
  /** Home, environment, files and processes. In tests they are made up, and in dry runs nothing starts. */
  readonly world: World;
  /** Whether commands that the project's files name may be run. */
  readonly trusted: boolean;
  /** The files of users' own policies. */
  readonly policyFiles: readonly string[];
  /** What earlier policies have said about this event. Empty for users' own code. */
  readonly findings: readonly Finding[];
  /** The sanitize policies that are on and do more than observe, with their parameters. */
  readonly sanitizers: Readonly<Record<string, Json>>;
  /** Where a text holds secrets, of any kind that the sanitizers know. */
  findSecrets(text: string): Match[];
  /** The text with its secrets hidden. */
  mask(text: string): string;
  /** A command or other text as a reason should quote it: masked, short and on one line. */
  cite(subject: Command | string): string;
  /** How long until the client stops waiting, less a margin. */
  timeLeftMs(): number;
}

/** A call to try a policy on, in a made-up environment. A string is a Bash command. */
export type Example = string | ExampleCall;

export interface ExampleCall {
  command?: string;
  tool?: string;
  input?: Json;
  /** The tool's output. It makes the event PostToolUse. */
  output?: unknown;
  /** The user's prompt. It makes the event UserPromptSubmit. */
  prompt?: string;
  event?: EventType;
  payload?: Json;
  params?: Json;
  /** Contents by path. Relative paths start at the project, `/home/dev/project`; a path that ends in `/` is a folder. */
  files?: Record<string, string>;
  env?: Record<string, string>;
  git?: false | { branch?: string; changes?: Record<string, Change["state"]>; answers?: Record<string, string> };
  /** Programs' results, by the start of their command line. Any other program is missing. */
  programs?: Record<string, { status?: number; stdout?: string; stderr?: string }>;
  /** Calls that the policy sees first, in the same conversation. */
  after?: Example[];
  /** Shown in the docs in place of the call. */
  title?: string;
}

export interface Policy<Params = Json> {
  name: string;
  description?: string;
  /** With no list, every event or tool matches. A tool name may hold `*`. */
  match?: { events?: readonly EventType[]; toolNames?: readonly string[] };
  params?: ParamSpecs;
  examples?: { fires?: readonly Example[]; passes?: readonly Example[] };
  fn(ctx: Context<Params>): Result | void | Promise<Result | void>;
}

export const CATEGORIES = [
  "System",
  "Git",
  "Data and infrastructure",
  "Secrets and files",
  "Packages and habits",
  "Workflow",
] as const;

export interface BuiltinTraits {
  description: string;
  category: (typeof CATEGORIES)[number];
  defaultOn?: boolean;
  /** A default that came after the first release. Those who chose the earlier defaults get it too. */
  since?: 2 | 3;
  beta?: boolean;
  aliases?: readonly string[];
  /** @deprecated It has no effect: every policy needs trust unless it is listed as one that only judges. */
  needsTrust?: boolean;
  /** It acts on the other policies' verdict, and so runs after users' own. */
  late?: boolean;
  /** It needs the record of what the conversation has done. */
  usesJournal?: boolean;
}

export type Builtin = Policy & BuiltinTraits;

/** Gives `ctx.params` the types that `params` declares. */
export function definePolicy<const Specs extends ParamSpecs = Record<never, never>>(
  policy: Policy<ParamsOf<Specs>> & BuiltinTraits & { params?: Specs },
): Builtin {
  return policy as unknown as Builtin;
}
