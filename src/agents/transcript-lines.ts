/** Builds lines in Claude Code's form, which is the one that the history reads. */

import type { Json } from "../system/data.js";
import { partId, type ToolCall } from "./tool-calls.js";

export const lineOf = (role: "user" | "assistant", content: unknown, more: Json = {}): Json => ({
  type: role,
  message: { role, content, ...more },
});

export const callLine = (id: string, calls: readonly ToolCall[]): Json =>
  lineOf(
    "assistant",
    calls.map(({ tool, input }, part) => ({ type: "tool_use", id: partId(id, part), name: tool, input })),
  );

/** Each part of a call gets the same result. */
export const resultLine = (id: string, parts: number, text: string, failed: boolean): Json =>
  lineOf(
    "user",
    Array.from({ length: parts }, (_, part) => ({
      type: "tool_result",
      tool_use_id: partId(id, part),
      content: text,
      is_error: failed,
    })),
  );

/** Both agents count the cached tokens among the input. */
export const usageLine = (id: string, model: unknown, input: unknown, cached: unknown, output: number): Json =>
  lineOf("assistant", [], {
    id,
    model,
    usage: {
      input_tokens: Number(input) - Number(cached ?? 0),
      cache_read_input_tokens: cached,
      output_tokens: output,
    },
  });
