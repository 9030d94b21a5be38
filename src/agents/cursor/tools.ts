/** Cursor's tools. Its hooks and its model have different names for some, and both are listed. */

import { secretsSearched } from "../../effects/grep-tool.js";
import { isGitIgnored } from "../../effects/secret-search.js";
import { textsIn } from "../../effects/tool-paths.js";
import type { World } from "../../services/world.js";
import { asRecord, asString, type Json, tryJson } from "../../system/data.js";
import { resolveUserPath } from "../../system/paths.js";
import { quoteWord } from "../../system/text.js";
import { callBy, callsOfPatch, mcpName, pathFrom, showingLines, type ToolCall, type ToolTable } from "../tool-calls.js";

const TOOLS: ToolTable = {
  Shell: ["Bash", { working_directory: "cwd" }],
  WriteShellStdin: ["Bash", { chars: "command" }],
  Read: ["Read", { path: "file_path" }],
  Write: ["Write", { path: "file_path", contents: "content" }],
  StrReplace: ["Edit", { path: "file_path" }],
  EditNotebook: ["NotebookEdit", { target_notebook: "notebook_path", new_string: "new_source" }],
  Grep: ["Grep", { file_path: "path" }],
  Glob: ["Glob", { target_directory: "path", glob_pattern: "pattern" }],
  List: ["LS", { file_path: "path" }],
  LS: ["LS", { target_directory: "path" }],
  Fetch: ["WebFetch"],
  FetchMcpResource: ["ReadMcpResourceTool"],
  generateImage: ["SendFile", { reference_image_paths: "files" }],
  Task: ["Agent"],
  task: ["Agent"],
};

/** No hook can mask what Cursor's search shows. So a file of secrets that it would come upon counts as named. */
function searchesOf(call: ToolCall, folder: string, world: World): ToolCall[] {
  const { output_mode, path, pattern } = call.input;
  if (output_mode === "files_with_matches" || output_mode === "count") return [call];
  const search = showingLines(call);
  const glob = asString(call.input.glob) ?? "";
  // What a glob lets in is judged with the call itself.
  if (glob !== "" && !glob.startsWith("!")) return [search];
  const root = resolveUserPath(asString(path) ?? ".", folder, world.home);
  const matching = secretsSearched(world, root, `* ${glob}`, asString(pattern) ?? "");
  const secrets = matching.filter((file) => !isGitIgnored(world, file));
  return [search, ...secrets.map((file) => ({ tool: "Grep", input: { ...search.input, path: file } }))];
}

function removalOf({ file_path, path }: Json, folder: string, { home }: World): ToolCall {
  const target = resolveUserPath(pathFrom(folder, String(file_path ?? path)), folder, home);
  return { tool: "Bash", input: { command: `rm -r -- ${quoteWord(target)}` } };
}

export function cursorCalls(name: string, given: unknown, folder: string, world: World): ToolCall[] {
  const input = asRecord(typeof given === "string" ? tryJson(given) : given);
  if (name.startsWith("MCP:")) return [callBy({}, mcpName("cursor", name.slice(4)), input, folder)];
  if (name === "Delete") return [removalOf(input, folder, world)];
  if (name === "ApplyPatch") return callsOfPatch(textsIn(Object.values(input)).join("\n") || String(given), folder);
  const call = callBy(TOOLS, name, input, folder);
  if (name === "Grep") return searchesOf(call, folder, world);
  const downloads = name === "FetchMcpResource" ? textsIn([input.download_path, input.downloadPath]) : [];
  return [call, ...downloads.map((path) => ({ tool: "Write", input: { file_path: pathFrom(folder, path) } }))];
}
