/** Finds the secrets that past transcripts hold. It writes nothing. */

import { itemsOfLine, type TranscriptItem } from "../services/transcripts/items.js";
import { asRecord, asString, type Json, tryJson } from "../system/data.js";
import { readLines } from "../system/lines.js";
import { basename } from "../system/paths.js";
import { projectOf } from "./sessions/files.js";
import type { ProjectMaskers } from "./sessions/masking.js";

export interface Leak {
  kind: string;
  /** Enough to tell which one it is, and no more. */
  masked: string;
  transcript: string;
  sessionId: string;
  project: string | undefined;
  /** Where and when it first stands in this transcript. */
  line: number;
  time: string | undefined;
  where: string;
  count: number;
}

const hint = (kind: string, secret: string): string =>
  secret.length >= 20 && !/^(?:password|secret|private-key)$/.test(kind)
    ? `${secret.slice(0, 4)}…${secret.slice(-2)}`
    : `… (${secret.length} characters)`;

const PLACES = { prompt: "a prompt", reply: "a reply", call: "a tool's input", result: "a tool's output" };

/** In print mode, the client queues a prompt before it sends it. */
const placeOf = (item: TranscriptItem | undefined, { type }: Json): string =>
  item ? PLACES[item.kind] : type === "queue-operation" ? PLACES.prompt : "a note of the client's";

export function scanTranscript(path: string, maskers: ProjectMaskers, onRead: (bytes: number) => void): Leak[] {
  const leaks = new Map<string, Leak>();
  let line = 0;
  const masker = maskers.of(projectOf({ path, agent: "claude" }));
  for (const text of readLines(path, onRead)) {
    line++;
    const entry = tryJson(text) ?? text;
    const { sessionId, cwd, timestamp } = asRecord(entry);
    for (const { kind, value } of masker.secretsIn(entry)) {
      const key = kind === "private-key" ? `${kind} ${line}` : value;
      const known = leaks.get(key);
      if (known) {
        known.count++;
        continue;
      }
      const item = itemsOfLine(text)?.at(-1);
      leaks.set(key, {
        kind,
        masked: hint(kind, value),
        transcript: path,
        sessionId: asString(sessionId) ?? basename(path).replace(".jsonl", ""),
        project: asString(cwd),
        line,
        time: asString(timestamp),
        where: placeOf(item, asRecord(entry)),
        count: 1,
      });
    }
  }
  return [...leaks.values()];
}
