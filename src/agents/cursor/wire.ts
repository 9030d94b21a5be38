/** Built from Cursor's documentation, and never run against it. */

import { asArray, asRecord, asString, type Json, tryJson } from "../../system/data.js";
import { quoteWord } from "../../system/text.js";
import type { Wire } from "../adapter.js";
import { callBy, mcpName, textOfOutput, type ToolCall, type ToolTable } from "../tool-calls.js";

const TOOLS: ToolTable = {
  Shell: ["Bash", { working_directory: "cwd" }],
  Read: ["Read", { path: "file_path" }],
  Write: ["Write", { path: "file_path", contents: "content" }],
  StrReplace: ["Edit", { path: "file_path" }],
  Task: ["Agent"],
};

function cursorCall(name: string, given: unknown, folder: string): ToolCall {
  const input = asRecord(typeof given === "string" ? tryJson(given) : given);
  if (name === "Delete")
    return { tool: "Bash", input: { command: `rm -r -- ${quoteWord(String(input.file_path ?? input.path))}` } };
  return callBy(TOOLS, name.startsWith("MCP:") ? mcpName("cursor", name.slice(4)) : name, input, folder);
}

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
      calls: typeof tool_name === "string" ? [cursorCall(tool_name, tool_input, cwd)] : undefined,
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
