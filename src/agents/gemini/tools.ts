import { isCatchAll, isGitIgnored, type SecretFinder, secretFinder } from "../../effects/secret-search.js";
import { textsIn } from "../../effects/tool-paths.js";
import type { World } from "../../services/world.js";
import { asRecord, asString, type Json, unique } from "../../system/data.js";
import { globMatcher, isGlob } from "../../system/globs.js";
import { relativeTo, resolve } from "../../system/paths.js";
import { callBy, pathFrom, readOf, showingLines, type ToolCall, type ToolTable } from "../tool-calls.js";
import { decodedPath, editedPaths, filePath } from "./paths.js";

const TOOLS: ToolTable = {
  run_shell_command: ["Bash", { dir_path: "cwd", is_background: "run_in_background" }],
  read_file: ["Read"],
  write_file: ["Write"],
  replace: ["Edit", { allow_multiple: "replace_all" }],
  grep_search: ["Grep", { dir_path: "path", include_pattern: "glob" }],
  search_file_content: ["Grep", { dir_path: "path", include_pattern: "glob" }],
  glob: ["Glob", { dir_path: "path" }],
  list_directory: ["LS", { dir_path: "path" }],
  web_fetch: ["WebFetch"],
  google_web_search: ["WebSearch"],
  read_mcp_resource: ["ReadMcpResourceTool"],
  // Its browser agent's.
  upload_file: ["SendFile", { filePath: "files" }],
};

const patternsOf = (name: string, input: Json): string[] => (name === "read_many_files" ? textsIn(input.include) : []);

function callOf(name: string, input: Json, folder: string): ToolCall {
  const call = callBy(TOOLS, name, input, folder);
  return call.tool === "Grep" && !input.names_only ? showingLines(call) : call;
}

/** A past call, with its paths as they were written: the disk has changed since. */
export function recordedCalls(name: string, input: Json, folder: string): ToolCall[] {
  const patterns = patternsOf(name, input);
  return patterns.length > 0 ? patterns.map((path) => readOf(pathFrom(folder, path))) : [callOf(name, input, folder)];
}

/** The pattern itself, and the files of secrets that it takes in. */
function filesOfPattern(given: string, input: Json, folder: string, world: World, find: SecretFinder): string[] {
  const pattern = given.replaceAll("\\", "/");
  const path = filePath(world.files, folder, pattern);
  if (world.files.info(path)) return [path];
  const names = pattern.split("/");
  const firstGlob = names.findIndex(isGlob);
  const fixed = firstGlob < 0 ? names.length - 1 : firstGlob;
  const root = resolve(folder, [...names.slice(0, fixed), ""].join("/"));
  const exclusions = textsIn(input.exclude).map((glob) => globMatcher(glob));
  const skipsIgnored = isCatchAll(pattern) && asRecord(input.file_filtering_options).respect_git_ignore !== false;
  const secrets = find(root, names.slice(fixed).join("/"))
    .filter((file) => !exclusions.some((excludes) => excludes(relativeTo(folder, file))))
    .filter((file) => !(skipsIgnored && isGitIgnored(world, file)));
  return [path, ...secrets];
}

/** The call with another path in one field. If a policy leaves that alone, Gemini gets its own spelling back. */
function withPath(call: ToolCall, field: string, path: string, spelling: string): ToolCall {
  const restore = (changed: Json): Json => {
    const input = changed[field] === path ? { ...changed, [field]: spelling } : changed;
    return call.restore?.(input) ?? input;
  };
  return { ...call, input: { ...call.input, [field]: path }, restore };
}

/** A call as Gemini would carry it out now. */
export function geminiCalls(name: string, input: Json, folder: string, world: World): ToolCall[] {
  const patterns = patternsOf(name, input);
  if (patterns.length > 0) {
    const find = secretFinder(world);
    return unique(patterns.flatMap((pattern) => filesOfPattern(pattern, input, folder, world, find))).map(readOf);
  }
  const call = callOf(name, input, folder);
  const file = asString(input.file_path);
  const place = asString(input.dir_path);
  if (file && call.tool === "Edit" && input.old_string !== "")
    return editedPaths(world.files, folder, file).map((path) => withPath(call, "file_path", path, file));
  if (file && ["Read", "Write", "Edit"].includes(call.tool))
    return [withPath(call, "file_path", filePath(world.files, folder, file), file)];
  if (place?.includes("%") && ["Grep", "Glob", "LS"].includes(call.tool))
    return [withPath(call, "path", decodedPath(folder, place), place)];
  return [call];
}
