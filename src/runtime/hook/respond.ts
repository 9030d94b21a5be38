/** From a payload's bytes to the answer, in the calling agent's form. The command and the resident server both use it. */

import { type Answer, answerFor, SILENCE, unjudged } from "../../agents/claude-code/answer.js";
import { isCoveredByInstall, noteStart } from "../../agents/claude-code/plugin.js";
import { answerToOldLine } from "../../agents/cursor/mend.js";
import { Exchange, wireFor } from "../../agents/exchange.js";
import { DOCTOR_VARIABLE } from "../../agents/scripted-model.js";
import { SHELL_TOOLS } from "../../effects/model.js";
import { eventOf, type HookEvent } from "../../engine/context/event.js";
import type { World } from "../../services/world.js";
import { messageOf } from "../../system/data.js";
import { bestEffort } from "../../system/store.js";
import { diagnose } from "./diagnostics.js";
import { handleEvent, type Keepers } from "./handle.js";
import type { HookOptions } from "./options.js";
import { parsePayload, type RawPayload } from "./payload.js";

/** `kind` tells apart the calls that run different code. */
type Response = Answer & { kind?: string };

const kindOf = ({ type, toolName = "" }: HookEvent): string =>
  `${type.replace(/\W/g, "").slice(0, 40)} ${SHELL_TOOLS.includes(toolName)}`;

async function respondToClaude(
  event: HookEvent,
  raw: RawPayload,
  world: World,
  options: HookOptions,
  keepers: Keepers,
): Promise<Response> {
  if (event.type === "SessionStart" && !world.env[DOCTOR_VARIABLE])
    noteStart(world, event, options.plugin ? "plugin" : "install");
  if (options.plugin && bestEffort(() => isCoveredByInstall(world, event))) return SILENCE;
  const { verdict, messages, notes } = await handleEvent(event, raw, world, options, keepers);
  const answer = answerFor(event, verdict, messages);
  // With exit code 2, the model reads stderr.
  return { ...answer, stderr: answer.exitCode === 2 ? answer.stderr : notes, kind: kindOf(event) };
}

async function respondToOther(
  exchange: Exchange,
  raw: RawPayload,
  options: HookOptions,
  keepers: Keepers,
): Promise<Response> {
  const { events, world, wire } = exchange;
  const registration = `${options.agent} ${options.scope ?? options.trust} ${options.plugin}`;
  if (events.length === 0) return SILENCE;
  // The end of a conversation takes its state away.
  const arrival = events[0]?.type === "SessionEnd" ? undefined : exchange.arrivalAt(registration);
  if (await arrival?.isAnsweredElsewhere().catch(() => false)) return SILENCE;
  // `--trust` stands for Claude Code's own question about the folder, which no other agent has asked.
  const own = { ...options, agent: wire.name, trust: false, resident: false };
  const handled = [];
  for (const event of events) handled.push(await handleEvent(event, raw, world, own, keepers));
  const answer = exchange.answer(handled);
  arrival?.markAnswered();
  return { ...answer, stderr: handled.map(({ notes }) => notes).join(""), kind: kindOf(events[0]!) };
}

/** Never rejects: a fault of ours lets the call through, and says so. */
export async function respond(
  raw: RawPayload,
  world: World,
  options: HookOptions,
  keepers: Keepers,
): Promise<Response> {
  let event: HookEvent;
  try {
    event = eventOf(parsePayload(raw), options.event);
    if (event.type === "") throw new Error("the payload has no hook_event_name, and the command line names no event");
  } catch (error) {
    const unheard = { ...SILENCE, stderr: diagnose(world, "error", messageOf(error)) };
    return (options.agent === "cursor" && answerToOldLine(world, options)) || unheard;
  }
  try {
    const wire = wireFor(options.agent, event.payload, world.env);
    return await (wire
      ? respondToOther(new Exchange(wire, event.payload, options.event, world), raw, options, keepers)
      : respondToClaude(event, raw, world, options, keepers));
  } catch (error) {
    return { ...unjudged(event.type, error), stderr: diagnose(world, "error", messageOf(error)) };
  }
}
