/** Codex's `rollout-<time>-<id>.jsonl`. */

import { asRecord, asString, isRecord, type Json, tryJson } from "../../system/data.js";
import { basename, join } from "../../system/paths.js";
import { fingerprint, quoteWord } from "../../system/text.js";
import { textOfOutput, type ToolCall } from "../tool-calls.js";
import { callLine, lineOf, resultLine, usageLine } from "../transcript-lines.js";
import type { TranscriptFormat } from "../transcripts.js";
import { codexHome } from "./trust.js";
import { codexCalls } from "./wire.js";

/** What Codex puts into the user's role itself. */
const NOT_TYPED =
  /^\s*(?:<(?:environment_context|user_instructions|turn_aborted|hook_prompt|skill|subagent_notification|user_shell_command|recommended_plugins)\b|# AGENTS\.md instructions)/;
const FAILED =
  /^(?:(?:Command|Tool call) blocked by|apply_patch verification failed)|^(?:Process exited with code|Exit code:) -?[1-9]/m;

function callsIn({ name, namespace, arguments: text, input }: Json, folder: string): ToolCall[] {
  const given = typeof input === "string" ? { command: input } : asRecord(tryJson(asString(text)));
  // Older versions give a shell's whole argument list.
  if (Array.isArray(given.command)) return [{ tool: "Bash", input: { command: commandLineOf(given.command) } }];
  return codexCalls(
    String(namespace).startsWith("mcp__") ? `${String(namespace).replace(/__$/, "")}__${String(name)}` : String(name),
    given,
    folder,
  );
}

const commandLineOf = (words: unknown[]): string =>
  /^-l?c$/.test(String(words[1])) ? String(words[2]) : words.map((word) => quoteWord(String(word))).join(" ");

function linesOfItem(item: Json, memo: Json): Json[] {
  const { type, role, content, summary, output } = item;
  const id = String(item.call_id);
  const open = (memo.open ??= {}) as Record<string, number>;
  if (type === "reasoning") return [lineOf("assistant", [{ type: "thinking", thinking: textOfOutput(summary) }])];
  if (type === "message") {
    const text = textOfOutput(content);
    return role === "assistant" || (role === "user" && !NOT_TYPED.test(text)) ? [lineOf(role, text)] : [];
  }
  if (type === "function_call" || type === "custom_tool_call") {
    const calls = callsIn(item, String(memo.cwd));
    open[id] = calls.length;
    return [callLine(id, calls)];
  }
  if (!String(type).endsWith("_call_output")) return [];
  const { output: inner, metadata } = asRecord(tryJson(asString(output)));
  const text = (metadata ? asString(inner) : undefined) ?? textOfOutput(output);
  const parts = open[id] ?? 1;
  delete open[id];
  return [
    resultLine(id, parts, text, Boolean(asRecord(metadata).exit_code) || FAILED.test(text.split("\nOutput:", 1)[0]!)),
  ];
}

function linesOfEvent({ type, info, item }: Json, memo: Json): Json[] {
  const { last_token_usage: last, total_token_usage: total } = asRecord(info);
  // It repeats a count whenever the rate limits change, so the running total is a model call's id.
  if (type === "token_count" && isRecord(last))
    return [
      usageLine(
        `${String(memo.id)} ${JSON.stringify(total ?? last)}`,
        memo.model,
        last.input_tokens,
        last.cached_input_tokens,
        Number(last.output_tokens),
      ),
    ];
  // A command that a script ran is in no call of its own.
  const { type: kind, id, command, aggregated_output, exit_code } = asRecord(item);
  if (kind !== "CommandExecution" || !/^exec-/.test(String(id))) return [];
  return [
    callLine(String(id), callsIn({ arguments: JSON.stringify({ command }) }, "/")),
    resultLine(String(id), 1, asString(aggregated_output) ?? "", Boolean(exit_code)),
  ];
}

export const codexTranscripts: TranscriptFormat = {
  agent: "codex",
  folder: (world) => join(codexHome(world), "sessions"),
  sessionOf: (path) => /\/rollout-(?:\d{4}-\d\d-\d\dT\d\d-\d\d-\d\d-)?([^/]+)\.jsonl$/.exec(path)?.[1],
  translate({ type, timestamp, payload }, memo, path) {
    const own = asRecord(payload);
    memo.id ??= fingerprint(basename(path));
    if (type === "session_meta" || type === "turn_context")
      Object.assign(memo, { cwd: own.cwd ?? memo.cwd, model: own.model ?? memo.model });
    const lines =
      type === "response_item"
        ? linesOfItem(own, memo)
        : type === "event_msg"
          ? linesOfEvent(own, memo)
          : type === "compacted"
            ? [{ type: "system", subtype: "compact_boundary" }]
            : [];
    return lines.map((line) => ({ ...line, timestamp, cwd: memo.cwd }));
  },
};
