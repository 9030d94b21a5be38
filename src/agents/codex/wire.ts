import { asRecord, type Json } from "../../system/data.js";
import type { Wire } from "../adapter.js";
import { callBy, callsOfPatch, textOfOutput, type ToolCall, type ToolTable } from "../tool-calls.js";
import { inPlaceOfOutput, nested, sameNames } from "../wire-parts.js";

const TOOLS: ToolTable = {
  view_image: ["Read", { path: "file_path" }],
  exec_command: ["Bash", { cmd: "command", workdir: "cwd" }],
  shell_command: ["Bash", { workdir: "cwd" }],
};

export const codexCalls = (name: string, input: Json, folder: string): ToolCall[] =>
  name === "apply_patch" ? callsOfPatch(String(input.command), folder) : [callBy(TOOLS, name, input, folder)];

export const codexWire: Wire = {
  name: "codex",
  title: "Codex",
  abilities: {
    asks: false,
    replacesOutput: "all",
    takesContext: ["SessionStart", "UserPromptSubmit", "PreToolUse", "PostToolUse"],
    tellsUser: true,
    sendsBackAtStop: true,
  },
  events: sameNames("SessionStart", "UserPromptSubmit", "PreToolUse", "PostToolUse", "Stop", "SessionEnd"),
  read: ({ tool_name, tool_input, tool_response, cwd }) =>
    typeof tool_name === "string"
      ? { calls: codexCalls(tool_name, asRecord(tool_input), String(cwd)), output: textOfOutput(tool_response) }
      : {},
  // One unknown key makes Codex ignore the whole answer.
  answer({ type, objection, context, input, output, message }) {
    const isCall = type === "PreToolUse";
    const reason = isCall ? undefined : output === undefined ? objection : inPlaceOfOutput(output);
    const specific = {
      additionalContext: context,
      ...(isCall &&
        (objection
          ? { permissionDecision: "deny", permissionDecisionReason: objection }
          : input && { permissionDecision: "allow", updatedInput: input })),
    };
    return { ...(reason && { decision: "block", reason }), ...nested(type, specific), systemMessage: message };
  },
};
