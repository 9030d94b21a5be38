/** One hook call of an agent other than Claude Code: its payload as our events, and their verdicts as its answer. */

import { eventOf, type HookEvent } from "../engine/context/event.js";
import type { Verdict } from "../engine/verdict.js";
import type { State } from "../services/state.js";
import type { World } from "../services/world.js";
import { asString, entryOf, type Json, messageOf, unique } from "../system/data.js";
import type { Env } from "../system/exec.js";
import { bestEffort } from "../system/store.js";
import { fingerprint } from "../system/text.js";
import type { Heard, Reply, Wire } from "./adapter.js";
import { Arrival } from "./arrivals.js";
import { type Answer, SILENCE } from "./claude-code/answer.js";
import { inProjectFolder } from "./claude-code/environment.js";
import { codexWire } from "./codex/wire.js";
import { copilotWire, isFromCopilot } from "./copilot/wire.js";
import { cursorWire, isFromCursor } from "./cursor/wire.js";
import { geminiWire } from "./gemini/wire.js";
import { openCodeWire } from "./opencode/wire.js";
import { DOCTOR_VARIABLE } from "./scripted-model.js";
import { partId, responseOf, textOfOutput, type ToolCall } from "./tool-calls.js";
import { instructionsOf, objectionOf } from "./wording.js";

const WIRES = [codexWire, geminiWire, copilotWire, openCodeWire, cursorWire];

/** Undefined for Claude Code. `named` is the agent that the hook was registered for. */
export function wireFor(named: string | undefined, payload: Json, env: Env): Wire | undefined {
  if (named === undefined || named === "claude")
    return isFromCursor(payload) ? cursorWire : isFromCopilot(payload, env) ? copilotWire : undefined;
  const wire = WIRES.find(({ name }) => name === named);
  if (!wire) throw new Error(`this version knows no agent "${named}"`);
  return wire;
}

export interface Judged {
  event: HookEvent;
  verdict: Verdict;
  /** For the user. */
  messages: string[];
}

const ASK_INSTEAD =
  "If it did not run, tell the user: they can let exactly this call pass by running `policy allow` in their own terminal.";

export class Exchange {
  /** Empty for an event that we do not register. */
  readonly events: HookEvent[];
  readonly world: World;
  private readonly calls: ToolCall[];
  private readonly state: State;
  private readonly faults: string[] = [];

  constructor(
    readonly wire: Wire,
    private readonly payload: Json,
    named: string | undefined,
    world: World,
  ) {
    const own = named ?? asString(payload.hook_event_name) ?? "";
    const type = entryOf(wire.events, own) ?? Object.values(wire.events).find((ours) => ours === own);
    const { folder, fields, calls = [], output = "" } = this.read(world);
    const common: Json = { ...payload, ...fields, hook_event_name: type };
    this.calls = calls;
    this.state = world.state(world.env[DOCTOR_VARIABLE] ? undefined : asString(common.session_id));
    // A call in another folder is still judged by the config of the project that the conversation started in.
    const start = folder || this.state.get<string>("folder") || this.state.update("folder", () => asString(common.cwd));
    this.world = { ...world, env: inProjectFolder(world.env, start) };
    const id = asString(payload.tool_use_id);
    const payloads = calls.map((call, part) => ({
      ...common,
      cwd: call.cwd ?? common.cwd,
      tool_name: call.tool,
      tool_input: call.input,
      tool_use_id: id && partId(id, part),
      tool_response: type === "PostToolUse" ? responseOf(call, part === 0 ? output : "") : undefined,
      ...(calls.length > 1 && { part, whole_input: payload.tool_input }),
    }));
    this.events = type ? (calls.length > 0 ? payloads : [common]).map((one) => eventOf(one)) : [];
  }

  /** If finding the files that a call means fails, it is judged by its paths as they are written. */
  private read(world: World): Heard {
    try {
      return this.wire.read(this.payload, world);
    } catch (error) {
      this.faults.push(`The paths of a call were judged as they are written: ${messageOf(error)}`);
      return this.wire.read(this.payload, {
        ...world,
        files: { ...world.files, info: () => undefined, list: () => [] },
      });
    }
  }

  /** Undefined for a payload that is nested too deeply to be told from another. */
  arrivalAt(registration: string): Arrival | undefined {
    const call = bestEffort(() => fingerprint(JSON.stringify({ ...this.payload, timestamp: undefined })));
    return call === undefined ? undefined : new Arrival(this.state, this.world.now, call, registration);
  }

  answer(judged: readonly Judged[]): Answer {
    const text = JSON.stringify(this.wire.answer(this.replyTo(judged)));
    return text === "{}" ? SILENCE : { exitCode: 0, stdout: `${text}\n`, stderr: "" };
  }

  private replyTo(judged: readonly Judged[]): Reply {
    const { abilities, title } = this.wire;
    const { event, verdict } = judged[0]!;
    const { type } = event;
    const textOf = (parts: readonly (string | false | undefined)[]): string | undefined =>
      unique(parts).filter(Boolean).join("\n") || undefined;
    const messages = [...this.faults, ...judged.flatMap((one) => one.messages)];
    let objection = textOf(judged.map((one) => objectionOf(one.event, one.verdict)));
    let context = textOf(judged.map((one) => instructionsOf(one.verdict)));

    const restore = judged.length === 1 ? this.calls[0]?.restore : undefined;
    const isLost = !restore && judged.some((one) => one.verdict.input);
    if (isLost)
      objection ??= `A policy would change this call, which ${title} gives no way to do. Make the change with another tool.`;
    const asks =
      abilities.asks &&
      !isLost &&
      judged.every((one) => one.verdict.decision !== "deny" && one.verdict.decision !== "halt");
    if (type === "PreToolUse" && judged.some((one) => one.verdict.decision === "ask"))
      objection = textOf([objection, ASK_INSTEAD]);

    const canReplace = abilities.replacesOutput === "all" || event.toolName?.startsWith("mcp__");
    if (verdict.output !== undefined && !canReplace)
      messages.push(
        `${title} lets no hook replace this output, so the model has seen it as it was. If it held a secret, consider rotating that.`,
      );
    if (type === "Stop") [objection, context] = [textOf([objection, context]), undefined];
    else if (type !== "PreToolUse" && type !== "UserPromptSubmit")
      [objection, context] = [undefined, textOf([objection, context])];
    if (type === "Stop" && objection && !abilities.sendsBackAtStop)
      messages.push(`${title} cannot be sent back to work. ${objection}`);

    const message = textOf(messages.map((text) => `hook-policy: ${text}`));

    if (!abilities.tellsUser && message && type === "PreToolUse" && objection)
      objection = textOf([objection, `Pass this on to the user: ${message}`]);
    else if (!abilities.tellsUser && message) context = textOf([context, `Pass this on to the user: ${message}`]);
    return {
      type,
      objection,
      asks,
      context: this.withWaiting(context, abilities.takesContext.includes(type) && !objection),
      input: verdict.input && (!objection || asks) ? restore?.(verdict.input) : undefined,
      output:
        verdict.output !== undefined && canReplace
          ? textOfOutput(verdict.output) || JSON.stringify(verdict.output)
          : undefined,
      message,
    };
  }

  /** Text for the model waits until an answer has room for it. */
  private withWaiting(context: string | undefined, hasRoom: boolean): string | undefined {
    if (!context && !(hasRoom && this.state.get("waiting"))) return undefined;
    let all = "";
    this.state.update<string>(
      "waiting",
      (waiting) => ((all = [waiting, context].filter(Boolean).join("\n")), hasRoom ? "" : all.slice(-20_000)),
    );
    return hasRoom ? all : undefined;
  }
}
