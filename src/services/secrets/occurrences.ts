/** Finds values that are already known to be secrets. */
import type { Detector, Match } from "./match.js";
import { isRandom } from "./randomness.js";

const PREFIX = 6;
/** Values are looked up by this much of their start. */
const KEY = 48;
const HASH_MASK = 2 ** (5 * PREFIX) - 1;

/** Of the last `PREFIX` characters, since each step shifts the oldest out. */
const nextHash = (hash: number, code: number): number => ((hash << 5) ^ code) & HASH_MASK;

function hashOfPrefix(value: string): number {
  let hash = 0;
  for (let at = 0; at < PREFIX; at++) hash = nextHash(hash, value.charCodeAt(at));
  return hash;
}

/** Finds values of six characters or more in one pass over a text, however many they are. */
export function manyValues(kinds: ReadonlyMap<string, string>): Detector {
  const lengths = new Map<number, Set<number>>();
  const byKey = new Map<string, [value: string, kind: string]>();
  for (const [value, kind] of kinds) {
    const [hash, key] = [hashOfPrefix(value), value.slice(0, KEY)];
    lengths.set(hash, (lengths.get(hash) ?? new Set<number>()).add(key.length));
    byKey.set(key, [value, kind]);
  }
  return (text) => {
    const found: Match[] = [];
    for (let at = 0, hash = 0; at < text.length; at++) {
      hash = nextHash(hash, text.charCodeAt(at));
      const start = at + 1 - PREFIX;
      const candidates = lengths.get(hash);
      if (!candidates || start < (found.at(-1)?.end ?? 0)) continue;
      for (const length of candidates) {
        const [value, kind = ""] = byKey.get(text.slice(start, start + length)) ?? [];
        if (value && text.startsWith(value, start)) found.push({ start, end: start + value.length, kind });
      }
    }
    return found;
  };
}

function placesOf(part: string, text: string): number[] {
  const places: number[] = [];
  for (let at = part ? text.indexOf(part) : -1; at >= 0; at = text.indexOf(part, at + part.length)) places.push(at);
  return places;
}

/** Finds given values wherever they stand. */
export function exactValues(kinds: ReadonlyMap<string, string>): Detector {
  return (text) =>
    [...kinds].flatMap(([value, kind]) =>
      placesOf(value, text).map((start) => ({ start, end: start + value.length, kind })),
    );
}

const SHORTEST_SLICE = 12;
/** Every slice holds one of a value's blocks whole. */
const BLOCK = SHORTEST_SLICE / 2;

/** What all tokens of a kind start with tells nothing: a JWT's header, or a vendor's prefix. */
const COMMON_START = /^(?:eyJ[\w-]*\.|\w+:\/\/[^/]*\/|(?:[a-z]{1,10}\d{0,2}[_-]){1,4})/;

/** Code spells these out for reasons of its own. */
const isCounting = (slice: string): boolean => /0123456789|abcdefgh/i.test(slice);

function slicesOf(value: string, kind: string, text: string): Match[] {
  const found: Match[] = [];
  const own = COMMON_START.exec(value)?.[0].length ?? 0;
  for (let block = own; block + BLOCK <= value.length; block += BLOCK) {
    for (const at of placesOf(value.slice(block, block + BLOCK), text)) {
      let [back, ahead] = [0, BLOCK];
      while (back < BLOCK && back < block - own && text[at - back - 1] === value[block - back - 1]) back++;
      // The block before this one has found the slice.
      if (back === BLOCK) continue;
      while (block + ahead < value.length && text[at + ahead] === value[block + ahead]) ahead++;
      const [start, end] = [at - back, at + ahead];
      const isTelling = end - start >= 2 * SHORTEST_SLICE || isRandom(text.slice(start, end));
      if (end - start >= SHORTEST_SLICE && isTelling && !isCounting(text.slice(start, end)))
        found.push({ start, end, kind });
    }
  }
  return found;
}

/** Finds given values, and any twelve characters in a row of those that are random. */
export function valuesAndSlices(kinds: ReadonlyMap<string, string>): Detector {
  const whole = exactValues(kinds);
  const random = [...kinds].filter(([value]) => value.length > SHORTEST_SLICE && isRandom(value));
  return (text) => [...whole(text), ...random.flatMap(([value, kind]) => slicesOf(value, kind, text))];
}
