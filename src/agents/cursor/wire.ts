/** Built from Cursor's documentation, and never run against it. */

import { asArray, asString, type Json, tryJson } from "../../system/data.js";
import type { Wire } from "../adapter.js";
import { textOfOutput } from "../tool-calls.js";
import { cursorCalls } from "./tools.js";

/** It can be set to run Claude Code's hooks too. */
export const isFromCursor = (payload: Json): boolean => "cursor_version" in payload;

export const cursorWire: Wire = {
  name: "cursor",
  title: "Cursor",
  abilities: {
    asks: false,
    replacesOutput: "mcp",
    takesContext: ["SessionStart", "PostToolUse"],
    tellsUser: false,
    sendsBackAtStop: true,
  },
  events: {
    sessionStart: "SessionStart",
    beforeSubmitPrompt: "UserPromptSubmit",
    preToolUse: "PreToolUse",
    postToolUse: "PostToolUse",
    stop: "Stop",
    sessionEnd: "SessionEnd",
  },
  read({ conversation_id, workspace_roots, tool_name, tool_input, tool_output, loop_count, cwd: given }, world) {
    const folder = asString(asArray(workspace_roots)[0]);
    const cwd = asString(given) || folder || world.cwd;
    return {
      folder,
      fields: { session_id: conversation_id, cwd, stop_hook_active: Number(loop_count) > 0 },
      calls: typeof tool_name === "string" ? cursorCalls(tool_name, tool_input, cwd, world) : undefined,
      output: textOfOutput(tryJson(asString(tool_output)) ?? tool_output) || asString(tool_output),
    };
  },
  answer({ type, objection, context, input, output }) {
    if (type === "PreToolUse")
      return objection
        ? { permission: "deny", agent_message: objection, user_message: objection }
        : { updated_input: input };
    if (type === "UserPromptSubmit") return { continue: !objection, user_message: objection };
    if (type === "Stop") return { followup_message: objection };
    return {
      additional_context: context,
      updated_mcp_tool_output: output === undefined ? undefined : { content: [{ type: "text", text: output }] },
    };
  },
};
