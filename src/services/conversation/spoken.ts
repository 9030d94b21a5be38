/** What the user and the agent said to each other, in a transcript's lines. */
import { entryOfText, itemsOfEntry, type LineItem, type TranscriptItem } from "../transcripts/items.js";
import { isTypedPrompt } from "./prompts.js";

/** A slash command, and a prompt that was typed in the middle of a turn, reach the hook as prompts too. */
function asPrompt(item: LineItem): string | undefined {
  if (item.kind !== "system") return undefined;
  if (item.label === "queued command") return isTypedPrompt({ prompt: item.text }) ? item.text : undefined;
  const tag = (name: string): string | undefined => new RegExp(`<command-${name}>([^<]*)`).exec(item.text)?.[1];
  return item.label === "command" && tag("name") ? `${tag("name")} ${tag("args") ?? ""}`.trim() : undefined;
}

/** The conversation as the hook would have met it. Undefined for a malformed line. */
export function eventsOfLine(line: string): TranscriptItem[] | undefined {
  const entry = entryOfText(line);
  return (
    entry &&
    itemsOfEntry(entry).flatMap((item): TranscriptItem[] => {
      const text = asPrompt(item);
      if (text !== undefined) return [{ ...item, kind: "prompt", text }];
      return /^(?:prompt|reply|call|result)$/.test(item.kind) ? [item as TranscriptItem] : [];
    })
  );
}

export interface Spoken {
  /** The user's prompts, each with the agent's message before it. */
  prompts: { text: string; time: number | undefined; branch: string | undefined; reply: string }[];
  /** The agent's last message, if nothing has followed it. */
  reply: string;
}

export function spokenIn(transcript: string): Spoken {
  const spoken: Spoken = { prompts: [], reply: "" };
  // Tools' results are most of a transcript.
  const lines = transcript.split("\n").filter((line) => !line.includes('"tool_use_id"'));
  for (const item of lines.flatMap((line) => eventsOfLine(line) ?? [])) {
    if (item.subagent) continue;
    if (item.kind === "prompt") spoken.prompts.push({ ...item, reply: spoken.reply });
    spoken.reply = item.kind === "reply" ? item.text : "";
  }
  return spoken;
}
