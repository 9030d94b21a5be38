import { asRecord, asString, isRecord, type Json } from "../../system/data.js";
import type { EventType } from "../api/events.js";

/** A payload, read leniently: the client adds events, fields and values often. */
export interface HookEvent {
  type: EventType;
  toolName: string | undefined;
  toolInput: Json | undefined;
  sessionId: string | undefined;
  cwd: string | undefined;
  payload: Json;
}

export function eventOf(payload: Json, type?: string): HookEvent {
  const toolName = asString(payload.tool_name);
  return {
    type: type ?? asString(payload.hook_event_name)?.trim() ?? "",
    toolName,
    toolInput: toolName !== undefined || isRecord(payload.tool_input) ? asRecord(payload.tool_input) : undefined,
    sessionId: asString(payload.session_id),
    cwd: asString(payload.cwd) || undefined,
    payload,
  };
}

/** What a call is about, in its own words. Not yet masked or shortened. */
export function subjectOf({ toolInput = {}, payload }: Pick<HookEvent, "toolInput" | "payload">): string {
  const { command, file_path, notebook_path, url, query, pattern, path, description } = toolInput;
  const candidates = [command, file_path, notebook_path, url, query, pattern, path, description];
  return (
    [...candidates, payload.prompt, payload.message, payload.file_path, payload.agent_type, payload.source]
      .map(asString)
      .find(Boolean) ?? ""
  );
}
