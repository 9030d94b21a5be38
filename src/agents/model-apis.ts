/** One answer of a scripted model, in the APIs that the agents speak. */

import type { ServerResponse } from "node:http";
import { asArray, asRecord, type Json } from "../system/data.js";
import { type Rehearsal, sendEvents } from "./scripted-model.js";

/** A text, or a tool call. A call whose input is a text is a free-form tool's. */
export type Move = string | { tool: string; input: Json | string; namespace?: string };

export type ModelApi = (response: ServerResponse, move: Move, id: string, request: Json) => void;

export const responsesApi: ModelApi = (response, move, id) => {
  const item =
    typeof move === "string"
      ? { type: "message", role: "assistant", id: `msg_${id}`, content: [{ type: "output_text", text: move }] }
      : {
          name: move.tool,
          namespace: move.namespace,
          call_id: `call_${id}`,
          ...(typeof move.input === "string"
            ? { type: "custom_tool_call", input: move.input }
            : { type: "function_call", arguments: JSON.stringify(move.input) }),
        };
  const usage = { input_tokens: 10, input_tokens_details: { cached_tokens: 4 }, output_tokens: 1, total_tokens: 11 };
  sendEvents(response, [
    { type: "response.created", response: { id } },
    { type: "response.output_item.done", item },
    { type: "response.completed", response: { id, usage } },
  ]);
};

export const geminiApi: ModelApi = (response, move) => {
  const part = typeof move === "string" ? { text: move } : { functionCall: { name: move.tool, args: move.input } };
  const usageMetadata = {
    promptTokenCount: 10,
    cachedContentTokenCount: 4,
    candidatesTokenCount: 1,
    totalTokenCount: 11,
  };
  sendEvents(response, [
    { candidates: [{ content: { role: "model", parts: [part] }, finishReason: "STOP" }], usageMetadata },
  ]);
};

export const chatApi: ModelApi = (response, move, id, { stream, model }) => {
  const isText = typeof move === "string";
  const message = isText
    ? { role: "assistant", content: move }
    : {
        role: "assistant",
        content: null,
        tool_calls: [
          {
            index: 0,
            id: `call_${id}`,
            type: "function",
            function: { name: move.tool, arguments: JSON.stringify(move.input) },
          },
        ],
      };
  const choice = { index: 0, finish_reason: isText ? "stop" : "tool_calls" };
  const common = { id, model, created: 0, usage: { prompt_tokens: 10, completion_tokens: 1, total_tokens: 11 } };
  if (stream) sendEvents(response, [{ ...common, choices: [{ ...choice, delta: message }] }, "[DONE]"]);
  else
    response
      .writeHead(200, { "content-type": "application/json" })
      .end(JSON.stringify({ ...common, choices: [{ ...choice, message }] }));
};

export const offersTools = (request: Json): boolean =>
  asArray(request.tools).length > 0 ||
  asArray(request.input).some((item) => asRecord(item).type === "additional_tools");

/** A rehearsal's answers: the test call, to any request that offers tools. */
export const answersWith =
  (api: ModelApi, call: Move): Rehearsal["answer"] =>
  (_, request, response) =>
    api(response, offersTools(request) ? call : "ok", "doctor", request);
