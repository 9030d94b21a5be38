import { timeoutSeconds } from "../api/events.js";
import type { SecretPattern } from "../api/params.js";
import type { Context, Finding } from "../api/policy.js";
import { createLlm } from "../llm/client.js";
import { llmSettings } from "../llm/settings.js";
import { allSecrets, maskWith } from "../secrets/detect.js";
import type { State } from "../session/state.js";
import { analyze } from "../shell/analyze.js";
import { type Analysis, type Command, type Effect, type EffectOf, UNKNOWN } from "../shell/model.js";
import { asString, type Json } from "../system/data.js";
import { once } from "../system/lazy.js";
import { basename, portable, resolve } from "../system/paths.js";
import { clip, oneLine, splitWords } from "../system/text.js";
import { openTranscript } from "../transcripts/transcript.js";
import type { World } from "../world/world.js";
import type { HookEvent } from "./event.js";

/** What the config says about a conversation, as plain data. */
export interface Place {
  projectRoot: string;
  trusted: boolean;
  policyFiles: string[];
  wrappers: string[];
  llm: Json;
  secretPatterns: SecretPattern[];
}

const MARGIN_MS = 5000;
const LONGEST_MASKED = 8000;

const prefixed = (state: State, prefix: string): State => ({
  get: (key) => state.get(prefix + key),
  set: (key, value) => state.set(prefix + key, value),
  update: (key, change) => state.update(prefix + key, change),
  first: (key) => state.first(prefix + key),
  append: (key, item) => state.append(prefix + key, item),
  items: (key) => state.items(prefix + key),
});

/** One event in its surroundings. Each fact about it is computed once, when a policy first asks. */
export class Scene {
  readonly cwd: string;
  readonly findings: Finding[];
  private readonly shared: Omit<Context, "params" | "state">;

  constructor(
    readonly event: HookEvent,
    readonly place: Place,
    readonly world: World,
    readonly deadline = world.now() + timeoutSeconds(event.type) * 1000 - MARGIN_MS,
    findings: Finding[] = [],
  ) {
    const { payload } = event;
    const cwd = (this.cwd = resolve(place.projectRoot, portable(event.cwd ?? ".", world.platform)));
    const { analysis, mask } = this;
    const git = once(() => world.git(world.files.real(cwd)));
    const transcriptPath = asString(payload.transcript_path);
    this.findings = findings;
    this.shared = {
      eventType: event.type,
      toolName: event.toolName,
      toolInput: event.toolInput,
      payload,
      session: {
        sessionId: event.sessionId,
        transcriptPath,
        cwd,
        permissionMode: asString(payload.permission_mode),
        hookEventName: asString(payload.hook_event_name) ?? event.type,
      },
      projectRoot: place.projectRoot,
      get trusted() {
        return place.trusted;
      },
      policyFiles: place.policyFiles,
      findSecrets: (text) => this.secrets()(text),
      world,
      findings,
      get commands() {
        return analysis().commands;
      },
      get effects() {
        return analysis().effects;
      },
      effectsOf: <Kind extends Effect["kind"]>(kind: Kind) =>
        analysis().effects.filter((effect): effect is EffectOf<Kind> => effect.kind === kind),
      get git() {
        return git();
      },
      transcript: openTranscript(world.files, transcriptPath),
      llm: createLlm(
        once(() => (world.dryRun ? undefined : llmSettings(world, place.llm))),
        mask,
      ),
      mask,
      cite: (subject) => this.cite(subject),
      timeLeftMs: () => Math.max(0, deadline - world.now()),
    };
  }

  readonly analysis = once((): Analysis => {
    const { toolName, toolInput = {} } = this.event;
    if (toolName === undefined) return { commands: [], effects: [] };
    return analyze(toolName, toolInput, {
      world: this.world,
      cwd: this.cwd,
      wrappers: this.place.wrappers.map(splitWords),
    });
  });

  readonly secrets = once(() => allSecrets(this.world, this.place.projectRoot, this.cwd, this.place.secretPatterns));

  readonly mask = (text: string): string => maskWith(this.secrets(), text);

  /** Masks before it cuts, because half a token is no longer recognised. */
  summarize(text: string, length: number): string {
    return clip(oneLine(this.mask(text.slice(0, LONGEST_MASKED))), length).replaceAll(UNKNOWN, "…");
  }

  private cite(subject: Command | string): string {
    if (typeof subject === "string") return `\`${this.summarize(subject, 160)}\``;
    return this.cite(subject.text) + (subject.script ? ` (in ${basename(subject.script)})` : "");
  }

  /** The same event after a policy has replaced its input or output. */
  withPayload(changes: Json): Scene {
    const payload = { ...this.event.payload, ...changes };
    const toolInput = (changes.tool_input as Json | undefined) ?? this.event.toolInput;
    return new Scene({ ...this.event, payload, toolInput }, this.place, this.world, this.deadline, this.findings);
  }

  /** `owner` names the part of the conversation's state that the policy gets. */
  contextFor(owner: string, params: Json): Context {
    const { eventType, toolName, toolInput, payload, session } = this.shared;
    const state = once(() => prefixed(this.world.state(this.event.sessionId), `${owner}--`));
    const context = Object.create(this.shared, { state: { get: state } }) as Context;
    return Object.assign(context, { eventType, toolName, toolInput, payload, session, params });
  }
}
