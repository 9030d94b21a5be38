import { readSync } from "node:fs";
import { codeOf, isRecord, type Json, messageOf } from "../../system/data.js";
import { decode } from "../../system/encoding.js";
import { sleepSync } from "../../system/store.js";

export const MAX_PAYLOAD_BYTES = 64 << 20;

/** The bytes of a payload. Past the limit, only its start is kept. */
export interface RawPayload {
  bytes: Buffer;
  tooLarge: boolean;
}

/** Reads to the end even past the limit, so that the client's write does not fail. */
export function readStdin(): RawPayload {
  const chunks: Buffer[] = [];
  let total = 0;
  let chunk = Buffer.allocUnsafe(1 << 16);
  for (;;) {
    let size: number;
    try {
      size = readSync(0, chunk, 0, chunk.length, null);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") break;
      sleepSync(1);
      continue;
    }
    if (size === 0) break;
    total += size;
    if (total > MAX_PAYLOAD_BYTES) continue;
    chunks.push(chunk.subarray(0, size));
    chunk = chunk.length - size >= 4096 ? chunk.subarray(size) : Buffer.allocUnsafe(Math.min(total, 1 << 22));
  }
  const tooLarge = total > MAX_PAYLOAD_BYTES;
  return { bytes: chunks.length === 1 || tooLarge ? chunks[0]! : Buffer.concat(chunks), tooLarge };
}

/** Throws with the cause. Of a payload that is too large, only the few fields near its start are read. */
export function parsePayload({ bytes, tooLarge }: RawPayload): Json {
  const text = decode(bytes);
  if (tooLarge)
    return Object.fromEntries(
      [...text.matchAll(/"(hook_event_name|session_id|tool_name|cwd)" ?: ?"([^"\\]*)"/g)]
        .map(([, key, value]) => [key, value])
        .reverse(),
    ) as Json;
  if (text.trim() === "") throw new Error("stdin is empty; Claude Code pipes a JSON payload to this command");
  let payload: unknown;
  try {
    payload = JSON.parse(text);
  } catch (error) {
    // The parser's own message may quote the payload, secrets and all.
    throw new Error(`stdin is not valid JSON${/ at position \d+/.exec(messageOf(error))?.[0] ?? ""}`, { cause: error });
  }
  if (!isRecord(payload)) throw new Error("stdin is not a JSON object");
  return payload;
}
