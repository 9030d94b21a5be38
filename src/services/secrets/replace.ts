/** The one place where a secret becomes a placeholder. */
import { asRecord, asString, isRecord, once, tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { lazy } from "../../system/lazy.js";
import { bestEffort, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";
import type { Detector, Match } from "./match.js";

export const PLACEHOLDER_START = "[REDACTED:";

export const placeholdersIn = (text: string): { text: string; kind: string }[] =>
  [...text.matchAll(/\[REDACTED:([\w-]{1,60})(?::[0-9a-f]{8})?\\?\]/g)].map(([whole, kind = ""]) => ({
    text: whole.replace("\\", ""),
    kind,
  }));

/** Names a secret's value without giving it away. */
export type Tagger = (secret: string) => string;

/** Tags are keyed with a private random value, so that a weak password cannot be guessed from its tag. */
export function createTagger(world: World): Tagger {
  const path = `${world.dataDir}/placeholder-key.json`;
  const stored = (): string | undefined => asString(asRecord(tryJson(readIfPresent(world.files, path))).key);
  const key = once(() => {
    if (stored() === undefined && !world.dryRun) {
      const content = JSON.stringify({ version: 1, key: lazy.crypto().randomBytes(32).toString("hex") });
      bestEffort(() => writeAtomic(path, content, { exclusive: true }));
    }
    return stored() ?? "";
  });
  return (secret) => lazy.crypto().createHmac("sha256", key()).update(secret).digest("hex").slice(0, 8);
}

/** Replaces the matches; where they overlap, the first and longest names the whole. Line breaks stay. */
export function replaceMatches(
  text: string,
  matches: readonly Match[],
  placeholderFor: (kind: string, secret: string) => string,
): string {
  const merged: Match[] = [];
  for (const match of matches.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const last = merged.at(-1);
    if (last && match.start < last.end) last.end = Math.max(last.end, match.end);
    else merged.push({ ...match });
  }
  let result = "";
  let at = 0;
  for (const { start, end, kind } of merged) {
    const secret = text.slice(start, end);
    result += text.slice(at, start) + placeholderFor(kind, secret) + (secret.match(/\r?\n/g)?.join("") ?? "");
    at = end;
  }
  return result + text.slice(at);
}

const isBinary = (key: string, parent: Record<string, unknown>): boolean =>
  key === "base64" ||
  key === "blob" ||
  (key === "data" && /^(?:image|audio|base64)$/.test(String(parent.type))) ||
  (key === "stdout" && parent.isImage === true);

/** The same shape with each text changed. Parts that do not change are returned as they are, and binary data is skipped. */
export function mapTexts(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === "string") return change(value);
  if (Array.isArray(value)) {
    const items = value.map((item) => mapTexts(item, change));
    return items.some((item, index) => item !== value[index]) ? items : value;
  }
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(
    ([key, item]) => [key, isBinary(key, value) ? item : mapTexts(item, change)] as const,
  );
  return entries.some(([key, item]) => item !== value[key]) ? Object.fromEntries(entries) : value;
}

/** The kinds of secrets anywhere in a value. */
export function kindsIn(value: unknown, detect: Detector): string[] {
  const kinds = new Set<string>();
  mapTexts(value, (text) => {
    for (const { kind } of detect(text)) kinds.add(kind);
    return text;
  });
  return [...kinds];
}
