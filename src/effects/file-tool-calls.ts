/** Claude Code's own file tools, in the same terms as shell commands. */
import { asArray, asRecord, asString, type Json } from "../system/data.js";
import { escapeGlob } from "../system/globs.js";
import { join } from "../system/paths.js";
import type { Call } from "./call.js";
import { concat, EMPTY, literal, type Value } from "./values.js";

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

export function applyFileTool(toolName: string, input: Json, call: Call): Value {
  const named = filePathOf(input) ?? asString(input.path) ?? ".";
  const path = literal(named.replace(/^~(?=\/|$)/, () => call.trace.world.home));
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
  if (toolName === "Grep") {
    const glob = asString(input.glob);
    const filtered =
      glob && !glob.startsWith("!")
        ? call.read({ ...literal(`${path.text}/**/${glob}`), glob: `${escapeGlob(path.text)}/**/${glob}` })
        : EMPTY;
    const content = concat([call.read(path), filtered]);
    if (input.output_mode === "content") return content;
  }
  return EMPTY;
}
