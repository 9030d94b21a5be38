import { lazy } from "./lazy.js";

export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}

export const oneLine = (text: string): string => text.replace(/\s+/g, " ").trim();

/** One UTF-16 unit as JSON and JavaScript escape it. */
export const unicodeEscape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Shows control characters instead of obeying them, so that foreign text cannot drive a terminal. */
export const printable = (text: string): string =>
  // eslint-disable-next-line no-control-regex
  text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, unicodeEscape);

/** "a, b, c and 4 more". */
export function listSome(items: readonly string[], most = 3): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** One word for a POSIX shell. */
export const quoteWord = (text: string): string =>
  /^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

function parseWords(line: string): string[] | undefined {
  try {
    return lazy
      .shellQuote()
      .parse(line, (name) => `$${name}`)
      .map((word) => (typeof word === "string" ? word : "pattern" in word ? word.pattern : "op" in word ? word.op : ""))
      .filter((word) => word !== "");
  } catch {
    return undefined;
  }
}

export const canSplitWords = (line: string): boolean => parseWords(line) !== undefined;

/** The words of a one-line command from a config file. Nothing is expanded. One that no shell could read is split at its spaces. */
export const splitWords = (line: string): string[] => parseWords(line) ?? line.trim().split(/\s+/);

/** A short, stable name for a text (FNV-1a, twice). For file names, where `node:crypto` would cost too much. */
export function fingerprint(text: string): string {
  let low = 0x811c9dc5 | 0;
  let high = 0x9e3779b9 | 0;
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ low ^ (high >>> 15), 0x01000193);
  }
  return (low >>> 0).toString(16).padStart(8, "0") + (high >>> 0).toString(16).padStart(8, "0");
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(next[j]! + 1, row[j + 1]! + 1, row[j]! + (a[i] === b[j] ? 0 : 1)));
    row = next;
  }
  return row[b.length]!;
}

/** ` Did you mean "x"?`, or nothing when no name is near. */
export function suggest(wrong: string, names: readonly string[], farthest = Math.max(2, wrong.length / 2)): string {
  const typed = wrong.toLowerCase().slice(0, 80);
  const distanceTo = (name: string): number =>
    Math.min(editDistance(typed, name.toLowerCase()), typed.length > 2 && name.includes(typed) ? 2 : Infinity);
  const [best] = names.map((name) => ({ name, distance: distanceTo(name) })).sort((a, b) => a.distance - b.distance);
  return best && best.distance <= farthest ? ` Did you mean "${best.name}"?` : "";
}
