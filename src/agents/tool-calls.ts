/** Other agents' tool calls under Claude Code's names, which are the ones that policies know. */

import { asRecord, asString, entryOf, isRecord, type Json } from "../system/data.js";
import { isWithin, join, portable, resolve } from "../system/paths.js";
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

/** The agents take `~` for a folder like any other, which `..` leaves. A path that stays in it is judged as meant: as in home. */
export function pathFrom(folder: string, path: string): string {
  const resolved = resolve(folder, portable(path));
  return path.startsWith("~") && isWithin(resolved, join(folder, "~")) ? path : resolved;
}

/** A tool that the table lacks keeps its name. */
export function callBy(table: ToolTable, name: string, given: unknown, folder: string): ToolCall {
  const entry = entryOf(table, name);
  const [tool, names = {}] = entry ?? [name];
  const own = asRecord(given);
  const input = renamed(own, names);
  const cwd = entry && asString(input.cwd) ? resolve(folder, portable(String(input.cwd))) : undefined;
  if (entry && typeof input.file_path === "string") input.file_path = pathFrom(folder, input.file_path);
  if (entry && typeof input.path === "string" && input.path.startsWith("~")) input.path = pathFrom(folder, input.path);
  // Of two names for one field, the one that the call used comes back.
  const pairs = Object.entries(names);
  const used = pairs.filter(([theirs]) => theirs in own);
  const back = Object.fromEntries([...pairs, ...used].map(([theirs, ours]) => [ours, theirs]));
  return { tool, input, cwd, restore: (changed) => renamed(changed, back) };
}

/** For a search that shows the lines that it finds, which Claude Code's does only when asked to. */
export const showingLines = (call: ToolCall): ToolCall => ({
  ...call,
  input: { ...call.input, output_mode: "content" },
});

/** A file that a call reads besides its own work. */
export const readOf = (file_path: string): ToolCall => ({ tool: "Read", input: { file_path } });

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
