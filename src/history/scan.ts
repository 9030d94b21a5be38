/** Finds the secrets that past transcripts hold. It writes nothing. */

import type { Detector } from "../services/secrets/match.js";
import { mapTexts, replaceMatches } from "../services/secrets/replace.js";
import { itemsOfLine } from "../services/transcripts/items.js";
import { asRecord, asString, tryJson } from "../system/data.js";
import { readLines } from "../system/lines.js";
import { basename } from "../system/paths.js";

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

export function scanTranscript(path: string, detect: Detector, onRead: (bytes: number) => void): Leak[] {
  const leaks = new Map<string, Leak>();
  let line = 0;
  for (const text of readLines(path, onRead)) {
    line++;
    const entry = tryJson(text) ?? text;
    const { sessionId, cwd, timestamp } = asRecord(entry);
    mapTexts(entry, (part) => {
      replaceMatches(part, detect(part), (kind, secret) => {
        const key = kind === "private-key" ? `${kind} ${line}` : secret;
        const known = leaks.get(key);
        if (known) known.count++;
        const item = known ? undefined : itemsOfLine(text)?.at(-1);
        const place = {
          transcript: path,
          sessionId: asString(sessionId) ?? basename(path).replace(".jsonl", ""),
          project: asString(cwd),
          line,
          time: asString(timestamp),
        };
        if (!known)
          leaks.set(key, {
            kind,
            masked: hint(kind, secret),
            ...place,
            where: item ? PLACES[item.kind] : "a note of the client's",
            count: 1,
          });
        return "";
      });
      return part;
    });
  }
  return [...leaks.values()];
}
