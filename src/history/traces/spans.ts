/** A conversation as OpenTelemetry spans, one trace a turn, named after the GenAI conventions. */

import { createHash } from "node:crypto";
import { hostname } from "node:os";
import {
  type Attributes,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace as tracing,
} from "@opentelemetry/api";
import { resourceFromAttributes } from "@opentelemetry/resources";
import { AlwaysOnSampler, BasicTracerProvider, type ReadableSpan } from "@opentelemetry/sdk-trace-base";
import { asString, groupBy, unique } from "../../system/data.js";
import { VERSION } from "../../system/package.js";
import { maskedExcerpt } from "../../services/secrets/excerpt.js";
import type { TraceEntry } from "../sessions/model.js";
import { type ModelCall, SessionTrace } from "../sessions/trace.js";

export interface SpanOptions {
  previewChars: number;
  /** The conversation has ended, so what is unfinished will stay so. */
  isFinal: boolean;
  /** The client's own span for the last turn. */
  traceparent?: string;
}

const PROVIDERS: Record<string, string> = { claude: "anthropic", codex: "openai", gemini: "gcp.gemini" };

const idOf = (name: string, length: number): string => createHash("sha256").update(name).digest("hex").slice(0, length);
const endOf = ({ time = 0, result }: TraceEntry): number => result?.time ?? time;

/** Ids derive from the transcript's own, so the same turn is always the same trace. */
export function spansOf(trace: SessionTrace, { previewChars, isFinal, traceparent }: SpanOptions): ReadableSpan[] {
  const { agent, project } = trace.record;
  const spans: ReadableSpan[] = [];
  const next = { trace: "", span: "" };
  const tracer = new BasicTracerProvider({
    resource: resourceFromAttributes({
      "service.name": "hook-policy",
      "service.version": VERSION,
      "host.name": hostname(),
    }),
    sampler: new AlwaysOnSampler(),
    idGenerator: { generateTraceId: () => idOf(next.trace, 32), generateSpanId: () => idOf(next.span, 16) },
    spanProcessors: [
      { onStart() {}, onEnd: (span) => void spans.push(span), forceFlush: async () => {}, shutdown: async () => {} },
    ],
  }).getTracer("hook-policy", VERSION);
  const preview = (text: string | undefined): string | undefined =>
    text && previewChars > 0 ? maskedExcerpt(trace.masker, text, previewChars) : undefined;
  const start = (
    id: string,
    name: string,
    parent: Span | undefined,
    startTime: number,
    attributes: Attributes,
    kind = SpanKind.INTERNAL,
  ): Span => {
    next.span = `${next.trace} ${id}`;
    return tracer.startSpan(
      name,
      {
        kind,
        startTime: new Date(startTime),
        attributes: {
          "gen_ai.operation.name": name.split(" ", 1)[0],
          "gen_ai.conversation.id": trace.id,
          ...attributes,
        },
      },
      parent ? tracing.setSpan(ROOT_CONTEXT, parent) : ROOT_CONTEXT,
    );
  };
  const bySource = groupBy(trace.entries, ({ source }) => source);
  const modelCalls = groupBy(trace.modelCalls.values(), ({ source }) => source);
  const provider = { "gen_ai.provider.name": PROVIDERS[agent] };

  function addCall(call: TraceEntry, parent: Span): void {
    const {
      id,
      tool,
      input,
      result,
      time = 0,
      guard = [],
      verdict,
      subagent = "",
    } = trace.masked(call, previewChars + 1);
    const span = start(id, `execute_tool ${tool}`, parent, time, {
      "gen_ai.tool.name": tool,
      "gen_ai.tool.call.id": id,
      "gen_ai.tool.call.arguments": preview(JSON.stringify(input)),
      "gen_ai.tool.call.result": preview(result?.text),
      "error.type": result?.failed ? (result.refused ? "refused" : "tool_error") : undefined,
      "policy.verdict": verdict ?? undefined,
      "policy.names": guard.some(({ policies }) => policies.length > 0)
        ? unique(guard.flatMap(({ policies }) => policies))
        : undefined,
      "policy.reason": preview(guard.flatMap(({ reason }) => reason ?? []).join("\n")),
    });
    if (result?.failed) span.setStatus({ code: SpanStatusCode.ERROR, message: preview(result.text) });
    const entries = bySource.get(subagent);
    if (entries && bySource.delete(subagent)) {
      const type = trace.subagents.get(subagent)?.type ?? asString(input?.subagent_type) ?? "subagent";
      const inner = start(subagent, `invoke_agent ${type}`, span, entries[0]?.time ?? time, {
        ...provider,
        "gen_ai.agent.id": subagent.slice("agent-".length),
        "gen_ai.agent.name": type,
      });
      addWork(entries, modelCalls.get(subagent) ?? [], inner);
      // One that runs in the background goes once it has reported.
      if (isFinal || entries.findLast(({ kind }) => kind !== "system")?.kind === "reply")
        inner.end(new Date(endOf(entries.at(-1)!)));
    }
    if (result || isFinal) span.end(new Date(endOf(call)));
  }

  function addWork(entries: readonly TraceEntry[], calls: readonly ModelCall[], parent: Span): void {
    const inputs = entries.flatMap((entry) => (entry.kind === "prompt" || entry.result ? endOf(entry) : []));
    for (const { id, model, time = 0, input, output, cacheRead, cacheWrite } of calls) {
      // A transcript has the time of the answer. The request left when its last input was there.
      const attributes = {
        ...provider,
        "gen_ai.request.model": model,
        "gen_ai.response.id": id,
        "gen_ai.usage.input_tokens": input + cacheRead + cacheWrite,
        "gen_ai.usage.output_tokens": output,
        "gen_ai.usage.cache_read.input_tokens": cacheRead,
        "gen_ai.usage.cache_creation.input_tokens": cacheWrite,
      };
      start(id, `chat ${model}`, parent, inputs.findLast((at) => at < time) ?? time, attributes, SpanKind.CLIENT).end(
        new Date(time),
      );
    }
    for (const entry of entries) if (entry.kind === "call") addCall(entry, parent);
  }

  const main = bySource.get("session") ?? [];
  const prompts = main.filter(({ kind }) => kind === "prompt");
  for (const [index, prompt] of prompts.entries()) {
    const following = prompts[index + 1];
    const entries = main.slice(main.indexOf(prompt), following && main.indexOf(following));
    const calls = (modelCalls.get("session") ?? []).filter(
      ({ time = 0 }) => time >= (prompt.time ?? 0) && time < (following?.time ?? Infinity),
    );
    next.trace = `${trace.id} ${prompt.id}`;
    const root = start("turn", `invoke_agent ${agent}`, undefined, prompt.time ?? 0, {
      ...provider,
      "gen_ai.agent.name": agent,
      "gen_ai.request.model": calls.at(-1)?.model,
      "session.id": trace.id,
      "policy.turn": index + 1,
      "policy.folder": project,
      "policy.permission_mode": trace.permissionMode,
      "policy.prompt": preview(prompt.text),
      "policy.reply": preview(entries.findLast(({ kind }) => kind === "reply")?.text),
    });
    const [, traceId, spanId] = (!following && /^\w\w-([\da-f]{32})-([\da-f]{16})-\w\w$/.exec(traceparent ?? "")) || [];
    if (traceId && spanId) root.addLink({ context: { traceId, spanId, traceFlags: 1 } });
    addWork(entries, calls, root);
    root.end(
      new Date(
        entries.reduce((latest, entry) => (entry.kind === "system" ? latest : Math.max(latest, endOf(entry))), 0),
      ),
    );
  }
  return spans;
}
