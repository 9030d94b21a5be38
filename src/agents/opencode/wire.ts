/** OpenCode has no command hooks. Both ends of this wire are ours: `plugin.ts` is the other. */

import type { World } from "../../services/world.js";
import { asArray, asRecord, asString, type Json, unique } from "../../system/data.js";
import { dirname, resolve, resolveUserPath } from "../../system/paths.js";
import type { Wire } from "../adapter.js";
import { callBy, callsOfPatch, mcpNameBy, readOf, showingLines, type ToolCall, type ToolTable } from "../tool-calls.js";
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
  lsp: ["LSP"],
};

/** Given anything but a folder, OpenCode searches the whole folder around it. */
function searchesOf(call: ToolCall, folder: string, { files }: World): ToolCall[] {
  const search = showingLines(call);
  const path = resolve(folder, asString(call.input.path) ?? ".");
  if (files.info(files.real(path))?.kind === "folder") return [search];
  return [search, { tool: "Grep", input: { ...search.input, path: dirname(files.real(path)) } }];
}

/** A subagent gets the content of each file that its prompt names as @path, with no call of its own. */
function mentionedFiles(prompt: string, folder: string, world: World): string[] {
  const names = unique(prompt.match(/(?<=(?<![\w`])@)[^\s`,]+/g) ?? []);
  if (names.length === 0) return [];
  const root = world.git(folder)?.root ?? "/";
  // A name ends before a full stop that closes a sentence, and before two in a row.
  const paths = names.map((name) => resolveUserPath(name.replace(/(?<=.)\.(?:\..*)?$/, ""), root, world.home));
  return unique(paths).filter((path) => world.files.info(world.files.real(path))?.kind === "file");
}

function openCodeCalls(name: string, input: Json, folder: string, servers: string[], world: World): ToolCall[] {
  if (name === "apply_patch") return callsOfPatch(String(input.patchText), folder);
  const isMcp = servers.some((server) => name.startsWith(`${server}_`));
  const call = callBy(TOOLS, isMcp ? mcpNameBy(name, "_", servers) : name, input, folder);
  if (call.tool === "Grep") return searchesOf(call, folder, world);
  if (call.tool === "Agent") return [call, ...mentionedFiles(asString(input.prompt) ?? "", folder, world).map(readOf)];
  return [call];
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
  read: ({ tool_name, tool_input, tool_response, cwd, mcp_servers }, world) => ({
    folder: asString(cwd),
    calls:
      typeof tool_name === "string"
        ? openCodeCalls(tool_name, asRecord(tool_input), String(cwd), asArray(mcp_servers).map(String), world)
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
