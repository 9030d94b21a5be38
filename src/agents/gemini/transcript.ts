/** Gemini's `<project>/chats/session-<time>-<id>.jsonl`. A message is written again each time that it changes. */

import { entryOfText } from "../../services/transcripts/items.js";
import { asArray, asRecord, asString, isRecord, type Json } from "../../system/data.js";
import { readIfPresent, realFiles } from "../../system/files.js";
import { readLines } from "../../system/lines.js";
import { join } from "../../system/paths.js";
import { mcpName, textOfOutput } from "../tool-calls.js";
import { callLine, lineOf, resultLine, usageLine } from "../transcript-lines.js";
import type { TranscriptFormat } from "../transcripts.js";
import { inPlaceOfOutput } from "../wire-parts.js";
import { geminiHome } from "./registration.js";
import { recordedCalls } from "./tools.js";
import { withoutHookContext } from "./wire.js";

function linesOfCall({ id, name, args, status, result, timestamp }: Json, folder: string, startedAt: unknown): Json[] {
  const [, server, tool] = /^mcp_([^_]+)_(.+)/.exec(String(name)) ?? [];
  const calls = recordedCalls(server ? mcpName(server, tool) : String(name), asRecord(args), folder);
  const started = { ...callLine(String(id), calls), timestamp: startedAt };
  if (!/^(?:success|error|cancelled)$/.test(String(status))) return [started];
  const { output, error } = asRecord(asRecord(asRecord(asArray(result)[0]).functionResponse).response);
  const text = String(output ?? error ?? "").replace(/^Tool execution blocked: /, "");
  const failed = (status !== "success" && !text.startsWith(inPlaceOfOutput(""))) || /^Exit Code: -?[1-9]/m.test(text);
  return [started, { ...resultLine(String(id), calls.length, text, failed), timestamp }];
}

function linesOfMessage(
  { id, type, content, thoughts, toolCalls, tokens, model, timestamp }: Json,
  folder: string,
): Json[] {
  const text = withoutHookContext(textOfOutput(content));
  const own = { uuid: id, timestamp };
  if (type === "user")
    return text === "" || text.startsWith("<session_context>") ? [] : [{ ...lineOf("user", text), ...own }];
  if (type !== "gemini") return text ? [{ type: "system", subtype: type, content: text, ...own }] : [];
  const thinking = asArray(thoughts)
    .map(asRecord)
    .map(({ subject, description }) => [subject, description].filter(Boolean).join(": "))
    .join("\n\n");
  const used = asRecord(tokens);
  return [
    {
      ...lineOf("assistant", [
        { type: "thinking", thinking },
        { type: "text", text },
      ]),
      ...own,
    },
    ...asArray(toolCalls).flatMap((call) => linesOfCall(asRecord(call), folder, timestamp)),
    ...(isRecord(tokens)
      ? [
          {
            ...usageLine(
              String(id),
              model,
              Number(used.input) + Number(used.tool ?? 0),
              used.cached,
              Number(used.output) + Number(used.thoughts ?? 0),
            ),
            timestamp,
          },
        ]
      : []),
  ];
}

export const geminiTranscripts: TranscriptFormat = {
  agent: "gemini",
  folder: (world) => join(geminiHome(world), "tmp"),
  // The file's name has only the start of the id.
  sessionOf(path) {
    if (!/\/chats\/.*\.jsonl$/.test(path)) return undefined;
    for (const line of readLines(path)) return asString(entryOfText(line)?.sessionId);
    return undefined;
  },
  translate(entry, memo, path) {
    memo.cwd ??= readIfPresent(realFiles, path.replace(/\/chats\/.*/, "/.project_root"))?.trim();
    const messages = entry.type ? [entry] : asArray(asRecord(entry.$set).messages).map(asRecord);
    return messages
      .flatMap((message) => linesOfMessage(message, asString(memo.cwd) ?? "/"))
      .map((line) => ({ ...line, cwd: memo.cwd }));
  },
};
