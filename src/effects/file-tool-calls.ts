/** Claude Code's own file tools, in the same terms as shell commands. */
import { asArray, asRecord, asString, entryOf, type Json } from "../system/data.js";
import { join } from "../system/paths.js";
import type { Call } from "./call.js";
import { applyGrep } from "./grep-tool.js";
import { fileInUrl, toolPath } from "./tool-paths.js";
import { applyTransferTool } from "./transfer-tools.js";
import { EMPTY, literal, type Value } from "./values.js";

export const EDIT_TOOLS = ["Write", "Edit", "MultiEdit", "NotebookEdit"];

export const filePathOf = (input: Json): string | undefined =>
  asString(input.file_path) ?? asString(input.notebook_path);

/** The replacements of an Edit or MultiEdit. */
export const editsOf = (input: Json): Json[] =>
  Array.isArray(input.edits) ? asArray(input.edits).map(asRecord) : [input];

/** The text that a file tool would put into its file. */
export const newTextOf = (input: Json): string =>
  asString(input.content) ??
  asString(input.new_source) ??
  editsOf(input)
    .map((edit) => asString(edit.new_string) ?? "")
    .join("\n");

/** Tools that take in the file that one field names. A script that does not parse may be quoted in the error. */
const READERS: Record<string, { field: string; shows: boolean }> = {
  LSP: { field: "filePath", shows: false },
  Workflow: { field: "scriptPath", shows: true },
  ReadMcpResourceTool: { field: "uri", shows: true },
  ReadMcpResourceDirTool: { field: "uri", shows: false },
  self_hosted_runner_tail_log: { field: "log_path", shows: true },
  self_hosted_runner_spawn_local: { field: "secret_file_path", shows: false },
};

function applyReader(toolName: string, input: Json, call: Call): Value {
  const reader = entryOf(READERS, toolName);
  const given = reader && asString(input[reader.field]);
  const named = given && reader.field === "uri" ? fileInUrl(given) : given;
  if (!reader || !named) return EMPTY;
  call.command.args = [named];
  call.command.text = `${toolName} ${named}`;
  const content = call.read(toolPath(call, named));
  return reader.shows ? content : EMPTY;
}

export function applyFileTool(toolName: string, input: Json, call: Call): Value {
  const named = filePathOf(input) ?? asString(input.path) ?? ".";
  const path = toolPath(call, named);
  call.command.args = [named];
  call.command.text = `${toolName} ${named}`;

  if (toolName === "Read" || toolName === "NotebookRead") return call.read(path);
  if (EDIT_TOOLS.includes(toolName))
    call.write(path, toolName === "Write" ? "overwrite" : "edit", literal(newTextOf(input)));
  const worktree =
    toolName === "ExitWorktree" && input.action === "remove"
      ? call.trace.world.git(call.trace.real(call.scope.cwd))
      : undefined;
  if (worktree && worktree.commonDir !== join(worktree.root, ".git")) {
    const { root } = worktree;
    call.emit({
      kind: "discard",
      folder: root,
      paths: [{ path: root, named: root }],
      states: ["modified", "staged", "untracked", "ignored"],
    });
  }
  if (toolName === "Glob" || toolName === "LS") {
    const pattern = asString(input.pattern) ?? "";
    call.read(/^(?:\/|\.\.)/.test(pattern) ? literal(pattern.replace(/[*?[{].*/s, "")) : path);
  }
  if (toolName === "Grep") return applyGrep(input, path, call);
  if (toolName === "self_hosted_runner_spawn_local")
    call.write(toolPath(call, asString(input.log_path) ?? ""), "append");
  applyTransferTool(toolName, input, call);
  return applyReader(toolName, input, call);
}
