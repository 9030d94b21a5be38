/** Other agents' tool calls under Claude Code's names, which are the ones that policies know. */

import { asRecord, asString, entryOf, isRecord, type Json } from "../system/data.js";
import { portable, resolve } from "../system/paths.js";
import { quoteWord } from "../system/text.js";

export interface ToolCall {
  tool: string;
  input: Json;
  /** The call's own folder. */
  cwd?: string;
  /** Puts a changed input back into the agent's terms. A part of a patch has no way back. */
  restore?(input: Json): Json;
}

/** For each of an agent's tools, our name for it and for its fields. A field named `cwd` is the call's folder. */
export type ToolTable = Record<string, readonly [tool: string, fields?: Record<string, string>]>;

const renamed = (input: Json, names: Record<string, string>): Json =>
  Object.fromEntries(Object.entries(input).map(([key, value]) => [entryOf(names, key) ?? key, value]));

/** A tool that the table lacks keeps its name. */
export function callBy(table: ToolTable, name: string, given: unknown, folder: string): ToolCall {
  const [tool, names = {}] = entryOf(table, name) ?? [name];
  const input = renamed(asRecord(given), names);
  const cwd = entryOf(table, name) && asString(input.cwd) ? resolve(folder, portable(String(input.cwd))) : undefined;
  if (entryOf(table, name) && typeof input.file_path === "string" && !input.file_path.startsWith("~"))
    input.file_path = resolve(folder, portable(input.file_path));
  const back = Object.fromEntries(Object.entries(names).map(([own, ours]) => [ours, own]));
  return { tool, input, cwd, restore: (changed) => renamed(changed, back) };
}

export const mcpName = (server: unknown, tool: unknown): string => `mcp__${String(server)}__${String(tool)}`;

/** `<server><separator><tool>`, where both parts may hold the separator. The known servers decide, or else its first place. */
export function mcpNameBy(name: string, separator: string, servers: readonly string[]): string {
  const server =
    servers.filter((known) => name.startsWith(known + separator)).sort((a, b) => b.length - a.length)[0] ??
    name.split(separator, 1)[0]!;
  return server === name ? name : mcpName(server, name.slice(server.length + 1));
}

/** An `apply_patch` text as a Write, an Edit, an `rm` or an `mv` for each of its files. */
export function callsOfPatch(patch: string, folder: string): ToolCall[] {
  const parts = patch.replaceAll("\r\n", "\n").split(/^[ \t]*\*\*\* (Add|Update|Delete) File: *(.*)\n?/m);
  const absolute = (path: string): string => resolve(folder, portable(path.trim()));
  const shell = (...words: string[]): ToolCall => ({
    tool: "Bash",
    input: { command: words.map(quoteWord).join(" ") },
  });
  const calls: ToolCall[] = [];
  for (let at = 1; at < parts.length; at += 3) {
    const [action, file_path, body] = [parts[at], absolute(parts[at + 1]!), parts[at + 2]!];
    const side = (signs: RegExp): string =>
      body
        .split("\n")
        .flatMap((line) => (signs.test(line) ? line.slice(1) : []))
        .join("\n");
    const destination = /^[ \t]*\*\*\* Move to: *(.*)/m.exec(body)?.[1];
    if (action === "Add") calls.push({ tool: "Write", input: { file_path, content: `${side(/^\+/)}\n` } });
    else if (action === "Delete") calls.push(shell("rm", "--", file_path));
    else calls.push({ tool: "Edit", input: { file_path, old_string: side(/^[ -]/), new_string: side(/^[ +]/) } });
    if (destination) calls.push(shell("mv", "--", file_path, absolute(destination)));
  }
  return calls.length > 0 ? calls : [{ tool: "apply_patch", input: { patch } }];
}

/** The text of an output: a text, a list of parts, or an MCP result. */
export function textOfOutput(output: unknown): string {
  if (Array.isArray(output)) return output.map(textOfOutput).filter(Boolean).join("\n");
  if (!isRecord(output)) return asString(output) ?? "";
  const { text, content, stdout, stderr, file, resource, structuredContent } = output;
  return textOfOutput([
    text,
    content,
    stdout,
    stderr,
    file,
    resource,
    structuredContent && JSON.stringify(structuredContent),
  ]);
}

/** An output's text in the shape that Claude Code gives this tool's. */
export function responseOf({ tool, input }: ToolCall, text: string): unknown {
  if (tool === "Bash") return { stdout: text, stderr: "" };
  if (tool === "Read") return { type: "text", file: { filePath: input.file_path, content: text } };
  return tool.startsWith("mcp__") ? [{ type: "text", text }] : text;
}

/** The id of a call's nth part. */
export const partId = (id: string, part: number): string => (part === 0 ? id : `${id}-${part}`);
