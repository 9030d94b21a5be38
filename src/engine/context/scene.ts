import { analyze } from "../../effects/analyze.js";
import { type Analysis, type Command, type Effect, type EffectOf, UNKNOWN } from "../../effects/model.js";
import { conversationOf, foldersOf } from "../../services/conversation/conversation.js";
import { createLlm } from "../../services/llm/client.js";
import { llmSettings } from "../../services/llm/settings.js";
import { allSecrets, type SecretsOrigin } from "../../services/secrets/detect.js";
import { createMasker, UNMASKABLE } from "../../services/secrets/masker.js";
import type { Detector } from "../../services/secrets/match.js";
import { createTagger } from "../../services/secrets/replace.js";
import { alsoTold, withToldIn } from "../../services/secrets/told.js";
import { openTranscript } from "../../services/transcripts/transcript.js";
import type { World } from "../../services/world.js";
import { asString, type Json, once } from "../../system/data.js";
import { basename, portable, resolve } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { clip, oneLine, splitWords } from "../../system/text.js";
import { timeoutSeconds } from "../api/events.js";
import type { Context, Finding, Session } from "../api/policy.js";
import type { HookEvent } from "./event.js";
import { type Heard, recall, selectedEarlier, toldSecrets } from "./heard.js";
import { PolicyContext } from "./policy-context.js";

/** What the config says about a conversation, as plain data. */
export interface Place extends SecretsOrigin {
  /** Claude Code, if it is not given. */
  agent?: string;
  /** Another agent writes its prompts, so they can rule out, and ask for nothing. */
  isDelegated?: boolean;
  policyFiles: string[];
  wrappers: string[];
  llm: Json;
  /** The sanitizers that act, with their parameters. */
  sanitizers?: Record<string, Json>;
}

const MARGIN_MS = 5000;
const LONGEST_MASKED = 8000;

const timeAllowedMs = (event: string): number => timeoutSeconds(event) * 1000 - MARGIN_MS;

/** When the event reached us, which is before any policy ran. */
export const arrivalOf = (ctx: Context<unknown>): number =>
  ctx.world.now() + ctx.timeLeftMs() - timeAllowedMs(ctx.eventType);

/** One event in its surroundings. Each fact about it is computed once, when a policy first asks. */
export class Scene {
  readonly cwd: string;
  readonly session: Session;

  constructor(
    readonly event: HookEvent,
    readonly place: Place,
    readonly world: World,
    readonly deadline = world.now() + timeAllowedMs(event.type),
    readonly findings: Finding[] = [],
    /** For a process that has no record of the conversation to read. */
    private readonly given?: Heard,
  ) {
    const { payload } = event;
    this.cwd = resolve(place.projectRoot, portable(event.cwd ?? ".", world.platform));
    this.session = {
      sessionId: event.sessionId,
      transcriptPath: asString(payload.transcript_path),
      cwd: this.cwd,
      permissionMode: asString(payload.permission_mode),
      hookEventName: asString(payload.hook_event_name) ?? event.type,
    };
  }

  readonly git = once(() => this.world.git(this.world.files.real(this.cwd)));

  readonly transcript = once(() => openTranscript(this.world.files, this.session.transcriptPath));

  readonly heard = once(() => this.given ?? recall(this));

  readonly conversation = once(() => {
    const { picture, rules = [] } = this.heard();
    if (!picture) return undefined;
    const requests = this.place.isDelegated ? [] : picture.requests;
    const prohibitions = [...rules, ...picture.prohibitions];
    return conversationOf({ ...picture, requests, prohibitions }, foldersOf(this.world, this.place.projectRoot));
  });

  readonly llm = once(() =>
    createLlm(
      once(() => (this.world.dryRun ? undefined : llmSettings(this.world, this.place.llm))),
      this.mask,
    ),
  );

  readonly effectsOf = <Kind extends Effect["kind"]>(kind: Kind): EffectOf<Kind>[] =>
    this.analysis().effects.filter((effect): effect is EffectOf<Kind> => effect.kind === kind);

  readonly timeLeftMs = (): number => Math.max(0, this.deadline - this.world.now());

  readonly analyze = (toolName: string, input: Json, cwd = this.cwd): Analysis =>
    analyze(toolName, input, {
      world: this.world,
      cwd,
      wrappers: this.place.wrappers.map(splitWords),
      selected: (what) => selectedEarlier(this.world, this.event, what),
    });

  readonly analysis = once((): Analysis => {
    const { toolName, toolInput = {} } = this.event;
    return toolName === undefined ? { commands: [], effects: [], acts: [] } : this.analyze(toolName, toolInput);
  });

  private readonly detect = once(() => allSecrets(this.world, this.place, this.cwd));

  /** The secrets of the conversation's prompts, with this event's if it is one. */
  readonly told = once(() => {
    const earlier = toldSecrets(this.world, this.event);
    const prompt = this.event.type === "UserPromptSubmit" && asString(this.event.payload.prompt);
    return prompt ? withToldIn(prompt, earlier, createMasker(this.detect()), createTagger(this.world)) : earlier;
  });

  private readonly masker = once(() => createMasker(alsoTold(this.detect(), this.told(), createTagger(this.world))));

  readonly secrets = (): Detector => this.masker().find;

  /** Never throws, since a verdict's reason and the report of a failure both pass through it. */
  readonly mask = (text: string): string => bestEffort(() => this.masker().mask(text)) ?? UNMASKABLE;

  /** Masks before it cuts, because half a token is no longer recognised. */
  summarize(text: string, length: number): string {
    return clip(oneLine(this.mask(text.slice(0, LONGEST_MASKED))), length).replaceAll(UNKNOWN, "…");
  }

  readonly cite = (subject: Command | string): string => {
    if (typeof subject === "string") return `\`${this.summarize(subject, 160)}\``;
    return this.cite(subject.text) + (subject.script ? ` (in ${basename(subject.script)})` : "");
  };

  /** The same event after a policy has replaced its input or output. */
  withPayload(changes: Json): Scene {
    const payload = { ...this.event.payload, ...changes };
    const toolInput = (changes.tool_input as Json | undefined) ?? this.event.toolInput;
    return new Scene({ ...this.event, payload, toolInput }, this.place, this.world, this.deadline, this.findings);
  }

  /** `owner` names the part of the conversation's state that the policy gets. */
  contextFor(owner: string, params: Json): Context {
    return new PolicyContext(this, owner, params);
  }
}
