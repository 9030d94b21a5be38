/** OpenCode has no command hooks. Both ends of this wire are ours: `plugin.ts` is the other. */

import { asArray, asRecord, asString, type Json } from "../../system/data.js";
import type { Wire } from "../adapter.js";
import { callBy, callsOfPatch, mcpNameBy, type ToolCall, type ToolTable } from "../tool-calls.js";
import { sameNames } from "../wire-parts.js";

const TOOLS: ToolTable = {
  bash: ["Bash", { workdir: "cwd" }],
  read: ["Read", { filePath: "file_path" }],
  write: ["Write", { filePath: "file_path" }],
  edit: [
    "Edit",
    { filePath: "file_path", oldString: "old_string", newString: "new_string", replaceAll: "replace_all" },
  ],
  grep: ["Grep", { include: "glob" }],
  glob: ["Glob"],
  webfetch: ["WebFetch"],
  websearch: ["WebSearch"],
  task: ["Agent"],
  todowrite: ["TodoWrite"],
};

function openCodeCalls(name: string, input: Json, folder: string, servers: string[]): ToolCall[] {
  if (name === "apply_patch") return callsOfPatch(String(input.patchText), folder);
  const call = callBy(
    TOOLS,
    servers.some((server) => name.startsWith(`${server}_`)) ? mcpNameBy(name, "_", servers) : name,
    input,
    folder,
  );
  return [call.tool === "Grep" ? { ...call, input: { ...call.input, output_mode: "content" } } : call];
}

export const openCodeWire: Wire = {
  name: "opencode",
  title: "OpenCode",
  abilities: {
    asks: false,
    replacesOutput: "all",
    takesContext: ["UserPromptSubmit", "PostToolUse"],
    tellsUser: true,
    sendsBackAtStop: false,
  },
  events: sameNames("SessionStart", "UserPromptSubmit", "PreToolUse", "PostToolUse", "Stop"),
  read: ({ tool_name, tool_input, tool_response, cwd, mcp_servers }) => ({
    folder: asString(cwd),
    calls:
      typeof tool_name === "string"
        ? openCodeCalls(tool_name, asRecord(tool_input), String(cwd), asArray(mcp_servers).map(String))
        : undefined,
    output: asString(tool_response),
  }),
  answer: ({ objection, context, input, output, message }) => ({
    objection,
    context,
    input,
    output,
    systemMessage: message,
  }),
};
