import { asArray, asRecord, type Json } from "../../system/data.js";
import type { Wire } from "../adapter.js";
import { callBy, callsOfPatch, pathFrom, readOf, textOfOutput, type ToolCall, type ToolTable } from "../tool-calls.js";
import { inPlaceOfOutput, nested, sameNames } from "../wire-parts.js";

const TOOLS: ToolTable = {
  view_image: ["Read", { path: "file_path" }],
  exec_command: ["Bash", { cmd: "command", workdir: "cwd" }],
  shell_command: ["Bash", { workdir: "cwd" }],
  read_mcp_resource: ["ReadMcpResourceTool"],
  // A hook gets a namespace and a tool as one word.
  image_genimagegen: ["SendFile", { referenced_image_paths: "files" }],
};

/** A message to another agent can carry images and sound from the disk. */
const attachmentsOf = ({ items }: Json, folder: string): ToolCall[] =>
  asArray(items)
    .map(asRecord)
    .filter(({ type }) => type === "local_image" || type === "local_audio")
    .map(({ path }) => readOf(pathFrom(folder, String(path))));

export function codexCalls(name: string, input: Json, folder: string): ToolCall[] {
  if (name === "apply_patch") return callsOfPatch(String(input.command), folder);
  const call = callBy(TOOLS, name, input, folder);
  return /(?:spawn_agent|send_input)$/.test(name) ? [call, ...attachmentsOf(input, folder)] : [call];
}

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
