/** Reads the lines of Claude Code's transcripts, in the forms of versions 1 and 2. */
import { asArray, asRecord, asString, type Json, tryJson } from "../../system/data.js";

export type TranscriptItem = {
  time: number | undefined;
  cwd: string | undefined;
  branch: string | undefined;
  subagent: boolean;
} & (
  | { kind: "prompt" | "reply"; text: string }
  | { kind: "call"; id: string; tool: string; input: Json }
  | { kind: "result"; id: string; failed: boolean; text: string; response: unknown }
);

/** Text that the client puts into the user's role itself. */
const NOT_TYPED =
  /^\s*(?:<(?:system-reminder|local-command-\w+|task-notification)>|Stop hook feedback:|\[Request interrupted)/;

const textOf = (content: unknown): string =>
  asString(content) ??
  asArray(content)
    .flatMap((block) => asString(asRecord(block).text) ?? [])
    .join("\n");

function itemsOfEntry(entry: Json, inherited?: Json): TranscriptItem[] {
  if (entry.type === "progress" && !inherited) return itemsOfEntry(asRecord(asRecord(entry.data).message), entry);
  if (entry.type !== "user" && entry.type !== "assistant") return [];
  const time = Date.parse(asString(entry.timestamp) ?? "") || undefined;
  const common = {
    time,
    cwd: asString(entry.cwd ?? inherited?.cwd),
    branch: asString(entry.gitBranch ?? inherited?.gitBranch),
    subagent: entry.isSidechain === true || inherited !== undefined,
  };
  const { content } = asRecord(entry.message);
  const items = asArray(content)
    .map(asRecord)
    .flatMap((block): TranscriptItem[] => {
      if (block.type === "tool_use" && typeof block.name === "string") {
        return [
          { ...common, kind: "call", id: asString(block.id) ?? "", tool: block.name, input: asRecord(block.input) },
        ];
      }
      if (block.type !== "tool_result") return [];
      const id = asString(block.tool_use_id) ?? "";
      return [
        {
          ...common,
          kind: "result",
          id,
          failed: block.is_error === true,
          text: textOf(block.content),
          response: entry.toolUseResult,
        },
      ];
    });
  const text = textOf(content);
  if (text === "" || entry.isMeta || entry.isCompactSummary) return items;
  if (entry.type === "assistant") return [{ ...common, kind: "reply", text }, ...items];
  return items.length > 0 || NOT_TYPED.test(text) ? items : [{ ...common, kind: "prompt", text }];
}

/** Undefined for a line that is not JSON. */
export function itemsOfLine(line: string): TranscriptItem[] | undefined {
  const entry = tryJson(line.replace(/^\uFEFF/, ""));
  return entry === undefined ? undefined : itemsOfEntry(asRecord(entry));
}
