import type { World } from "../../services/world.js";
import { asRecord, asString, type Json, tryJson } from "../../system/data.js";
import type { Env } from "../../system/exec.js";
import { readIfPresent } from "../../system/files.js";
import { join, resolve } from "../../system/paths.js";
import type { Wire } from "../adapter.js";
import { callBy, callsOfPatch, mcpNameBy, pathFrom, type ToolCall, type ToolTable } from "../tool-calls.js";
import { nested, sameNames } from "../wire-parts.js";

const TOOLS: ToolTable = {
  Read: ["Read", { path: "file_path" }],
  Write: ["Write", { path: "file_path", file_text: "content" }],
  Edit: ["Edit", { path: "file_path", old_str: "old_string", new_str: "new_string" }],
  write_bash: ["Bash", { input: "command" }],
  powershell: ["PowerShell"],
  write_powershell: ["PowerShell", { input: "command" }],
};

export const copilotHome = ({ env, home }: World): string => resolve(home, env.COPILOT_HOME || ".copilot");

/** One search for each place. Copilot takes a text that names no file as several paths, with blanks between them. */
function searchesOf(tool: string, input: Json, folder: string, { files }: World): ToolCall[] {
  const given = [input.paths, input.path].flat().filter((path) => typeof path === "string");
  const paths = given.flatMap((path) => (files.info(resolve(folder, path)) ? path : (path.match(/\S+/g) ?? [])));
  const restore = (changed: Json): Json => changed;
  if (paths.length === 0) return [{ tool, input, restore }];
  return paths.map((path) => ({
    tool,
    input: { ...input, path: path.startsWith("~") ? pathFrom(folder, path) : path },
    restore,
  }));
}

function copilotCalls(name: string, input: unknown, folder: string, world: World): ToolCall[] {
  if (typeof input === "string") return callsOfPatch(input, folder);
  if (name === "Grep" || name === "Glob") return searchesOf(name, asRecord(input), folder, world);
  if (!name.includes("-")) return [callBy(TOOLS, name, input, folder)];
  const servers = [join(copilotHome(world), "mcp-config.json"), join(folder, ".mcp.json")].flatMap((path) =>
    Object.keys(asRecord(asRecord(tryJson(readIfPresent(world.files, path))).mcpServers)),
  );
  return [callBy({}, mcpNameBy(name, "-", ["github-mcp-server", ...servers]), input, folder)];
}

/** It runs a project's Claude Code hooks too. Its variable may be inherited, so the payload decides. */
export const isFromCopilot = (payload: Json, env: Env): boolean =>
  "timestamp" in payload &&
  !payload.tool_use_id &&
  (Boolean(env.COPILOT_CLI) || ("tool_name" in payload && !payload.transcript_path));

export const copilotWire: Wire = {
  name: "copilot",
  title: "Copilot CLI",
  abilities: {
    asks: true,
    replacesOutput: "all",
    takesContext: ["SessionStart", "UserPromptSubmit", "PreToolUse", "PostToolUse"],
    tellsUser: false,
    sendsBackAtStop: true,
  },
  events: sameNames(
    "SessionStart",
    "UserPromptSubmit",
    "PreToolUse",
    "PostToolUse",
    "PostToolUseFailure",
    "Stop",
    "SessionEnd",
  ),
  read: ({ tool_name, tool_input, tool_result, cwd }, world) => ({
    folder: world.env.COPILOT_PROJECT_DIR,
    calls: typeof tool_name === "string" ? copilotCalls(tool_name, tool_input, String(cwd), world) : undefined,
    output: asString(asRecord(tool_result).text_result_for_llm),
  }),
  answer: ({ type, objection, asks, context, input, output }) => ({
    ...(type === "PreToolUse"
      ? nested(type, {
          ...(objection && { permissionDecision: asks ? "ask" : "deny", permissionDecisionReason: objection }),
          updatedInput: input,
        })
      : objection && { decision: "block", reason: objection }),
    additionalContext: context,
    modifiedResult: output === undefined ? undefined : { resultType: "success", textResultForLlm: output },
  }),
};
