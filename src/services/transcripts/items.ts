/** Reads the lines of Claude Code's transcripts, in the forms of versions 1 and 2. Other agents' lines are put into this form first. */

import { asArray, asRecord, asString, isRecord, type Json, tryJson } from "../../system/data.js";

interface Common {
  time: number | undefined;
  cwd: string | undefined;
  branch: string | undefined;
  subagent: boolean;
}

export type TranscriptItem = Common &
  (
    | { kind: "prompt" | "reply"; text: string }
    | { kind: "call"; id: string; tool: string; input: Json }
    | { kind: "result"; id: string; failed: boolean; text: string; response: unknown }
  );

export interface Tokens {
  input: number;
  output: number;
  cacheWrite: number;
  /** The part of `cacheWrite` that is kept for an hour, and costs more. */
  cacheWriteHour: number;
  cacheRead: number;
}

/** All that a line can hold. `system` is a note or an event of the client's, which `label` names. */
export type LineItem =
  | TranscriptItem
  | (Common &
      (
        | { kind: "thinking" | "compaction" | "title"; text: string }
        | { kind: "system"; label: string; text: string }
        | ({ kind: "usage"; id: string; model: string; fast: boolean } & Tokens)
        | { kind: "unknown" }
      ));

/** Text that the client puts into the user's role itself. */
const NOT_TYPED =
  /^\s*(?:<(?:system-reminder|local-command-\w+|task-notification|command-\w+|bash-\w+|user-prompt-submit-hook|teammate-message)[ >]|Stop hook feedback:|\[Request interrupted|Caveat: The messages below)/;
/** The client's bookkeeping, which says nothing about the work. */
const BOOKKEEPING =
  /^(?:progress|summary|queue-operation|file-history-\w+|api-request.*|atis-latch|last-prompt|tools-used|call-started|cost-state|permission-mode|mode|tag|agent-\w+|pr-link|worktree-state)$/;

const textOf = (content: unknown): string =>
  asString(content) ??
  asArray(content)
    .map(asRecord)
    .flatMap((block) => asString(block.text) ?? (block.type === "image" ? "[image]" : []))
    .join("\n");

const countOf = (value: unknown): number => (typeof value === "number" && value > 0 ? Math.floor(value) : 0);

function usageOf({ id, model, usage }: Json, fallbackId: unknown, common: Common): LineItem[] {
  if (!isRecord(usage) || model === "<synthetic>") return [];
  const tokens = {
    input: countOf(usage.input_tokens),
    output: countOf(usage.output_tokens),
    cacheWrite: countOf(usage.cache_creation_input_tokens),
    cacheWriteHour: countOf(asRecord(usage.cache_creation).ephemeral_1h_input_tokens),
    cacheRead: countOf(usage.cache_read_input_tokens),
  };
  return [
    {
      ...common,
      kind: "usage",
      id: asString(id) ?? asString(fallbackId) ?? `${common.time} ${tokens.output}`,
      model: asString(model) ?? "unknown",
      fast: usage.speed === "fast",
      ...tokens,
    },
  ];
}

function eventsOf(entry: Json, common: Common): LineItem[] {
  const { type, subtype, content } = entry;
  const title = asString(entry.customTitle) ?? asString(entry.aiTitle);
  if (title) return [{ ...common, kind: "title", text: title }];
  if (type === "system" && subtype === "compact_boundary") {
    const { trigger, preTokens } = asRecord(entry.compactMetadata);
    return [
      {
        ...common,
        kind: "compaction",
        text: [asString(trigger), countOf(preTokens) > 0 && `from ${countOf(preTokens)} tokens`]
          .filter(Boolean)
          .join(", "),
      },
    ];
  }
  if (type === "system") {
    const text =
      asString(content) ?? (entry.error ? JSON.stringify(entry.error) : asArray(entry.hookErrors).join("\n"));
    return text
      ? [{ ...common, kind: "system", label: asString(subtype)?.replaceAll("_", " ") ?? "system", text }]
      : [];
  }
  if (type === "attachment") {
    const attachment = asRecord(entry.attachment);
    const text =
      /^(?:hook_|queued_command|edited_text_file)/.test(String(attachment.type)) &&
      (textOf(attachment.content ?? attachment.prompt) || asString(attachment.filename));
    return text ? [{ ...common, kind: "system", label: String(attachment.type).replaceAll("_", " "), text }] : [];
  }
  return BOOKKEEPING.test(String(type)) ? [] : [{ ...common, kind: "unknown" }];
}

/** Some versions repeat a subagent's entries inside their parent's. */
export const innerEntry = (entry: Json): Json =>
  entry.type === "progress" && isRecord(asRecord(asRecord(entry.data).message).message)
    ? {
        cwd: entry.cwd,
        gitBranch: entry.gitBranch,
        timestamp: entry.timestamp,
        ...asRecord(asRecord(entry.data).message),
        isSidechain: true,
        agentId: asRecord(entry.data).agentId,
      }
    : entry;

export function itemsOfEntry(outer: Json): LineItem[] {
  const entry = innerEntry(outer);
  const common = {
    time: Date.parse(asString(entry.timestamp) ?? "") || undefined,
    cwd: asString(entry.cwd),
    branch: asString(entry.gitBranch),
    subagent: entry.isSidechain === true,
  };
  if (entry.type !== "user" && entry.type !== "assistant") return eventsOf(entry, common);
  const message = asRecord(entry.message);
  const blocks = asArray(message.content).map(asRecord);
  const items = blocks.flatMap((block): LineItem[] => {
    if (block.type === "tool_use" && typeof block.name === "string")
      return [
        { ...common, kind: "call", id: asString(block.id) ?? "", tool: block.name, input: asRecord(block.input) },
      ];
    if (block.type !== "tool_result") return [];
    return [
      {
        ...common,
        kind: "result",
        id: asString(block.tool_use_id) ?? "",
        failed: block.is_error === true,
        text: textOf(block.content),
        response: entry.toolUseResult,
      },
    ];
  });
  const text = textOf(message.content);
  if (entry.type === "assistant") {
    const thinking = blocks.flatMap((block): LineItem[] =>
      asString(block.thinking) ? [{ ...common, kind: "thinking", text: String(block.thinking) }] : [],
    );
    return [
      ...thinking,
      ...(text.trim() === "" ? [] : [{ ...common, kind: "reply" as const, text }]),
      ...items,
      ...usageOf(message, entry.uuid, common),
    ];
  }
  if (text === "" || items.length > 0) return items;
  const label = entry.isCompactSummary
    ? "summary"
    : /^\s*<(?:command|bash|local-command)-/.test(text)
      ? "command"
      : (entry.isMeta || NOT_TYPED.test(text)) && "note";
  return [label ? { ...common, kind: "system", label, text } : { ...common, kind: "prompt", text }];
}

/** Undefined for a line that is not a JSON object. */
export function entryOfText(line: string): Json | undefined {
  const entry = tryJson(line.startsWith("\uFEFF") ? line.slice(1) : line);
  return isRecord(entry) ? entry : undefined;
}

/** The conversation itself, as policies see it. Undefined for a malformed line. */
export function itemsOfLine(line: string): TranscriptItem[] | undefined {
  const entry = entryOfText(line);
  return (
    entry &&
    itemsOfEntry(entry).filter((item): item is TranscriptItem => /^(?:prompt|reply|call|result)$/.test(item.kind))
  );
}

export const startsSubagentCall = (tool: string): boolean => tool === "Task" || tool === "Agent";
