/** The one place where a secret becomes a placeholder. */
import { asRecord, asString, once, tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { lazy } from "../../system/lazy.js";
import { bestEffort, writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";
import type { Match } from "./match.js";

export const PLACEHOLDER_START = "[REDACTED:";

export const placeholderOf = (kind: string, tag?: string): string =>
  `${PLACEHOLDER_START}${kind}${tag ? `:${tag}` : ""}]`;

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

/** In order and with no overlap. Where matches overlap, the first and longest that says more than "secret" names the whole. */
export function mergeMatches(matches: readonly Match[]): Match[] {
  const merged: Match[] = [];
  for (const match of matches.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const last = merged.at(-1);
    if (!last || match.start >= last.end) {
      merged.push({ ...match });
      continue;
    }
    last.end = Math.max(last.end, match.end);
    if (last.kind === "secret") last.kind = match.kind;
  }
  return merged;
}

/** Line breaks stay. */
export function replaceMatches(
  text: string,
  matches: readonly Match[],
  placeholderFor: (kind: string, secret: string) => string,
): string {
  let result = "";
  let at = 0;
  for (const { start, end, kind } of mergeMatches(matches)) {
    const secret = text.slice(start, end);
    result += text.slice(at, start) + placeholderFor(kind, secret) + (secret.match(/\r?\n/g)?.join("") ?? "");
    at = end;
  }
  return result + text.slice(at);
}
