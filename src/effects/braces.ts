import { UNKNOWN } from "./model.js";
import { LimitError } from "./trace.js";

const MOST_WORDS = 10_000;
const LONGEST_RANGE = 1024;
const DEEPEST = 64;

function range(body: string): string[] | undefined {
  const match = /^(?:(-?\d+)\.\.(-?\d+)|([A-Za-z])\.\.([A-Za-z]))(?:\.\.(-?\d+))?$/.exec(body);
  if (!match) return undefined;
  const [, low, high, firstLetter = "", lastLetter = "", stride] = match;
  const from = low ? Number(low) : firstLetter.charCodeAt(0);
  const to = high ? Number(high) : lastLetter.charCodeAt(0);
  const step = (Math.abs(Number(stride ?? 1)) || 1) * (to < from ? -1 : 1);
  const count = Math.floor((to - from) / step) + 1;
  if (!(count <= LONGEST_RANGE)) return [UNKNOWN];
  const width = low && high && [low, high].some((end) => /^-?0\d/.test(end)) ? Math.max(low.length, high.length) : 0;
  return Array.from({ length: count }, (_, index) => {
    const number = from + index * step;
    if (!low) return String.fromCharCode(number);
    return number < 0 ? `-${String(-number).padStart(width - 1, "0")}` : String(number).padStart(width, "0");
  });
}

/**
 * Bash's brace expansion over a word's units. A string unit is one unquoted character, and any other unit is opaque.
 * A range too long to list becomes one unknown word.
 */
export function expandBraces<Opaque>(
  units: readonly (string | Opaque)[],
  spend: (work: number) => void,
  depth = 0,
): (string | Opaque)[][] {
  type Word = (string | Opaque)[];
  if (depth > DEEPEST) throw new LimitError(`the limit of ${DEEPEST} levels of braces`);
  const groups = new Map<number, { commas: number[]; close?: number }>();
  const open: number[] = [];
  units.forEach((unit, index) => {
    if (unit === "{") groups.set(open[open.push(index) - 1]!, { commas: [] });
    else if (unit === "," && open.length > 0) groups.get(open.at(-1)!)?.commas.push(index);
    else if (unit === "}" && open.length > 0) groups.get(open.pop()!)!.close = index;
  });

  let words: Word[] = [[]];
  for (let index = 0; index < units.length; index++) {
    const { commas = [], close } = groups.get(index) ?? {};
    let choices: Word[] | undefined;
    if (close !== undefined && commas.length > 0) {
      const edges = [index, ...commas, close];
      choices = edges.slice(1).flatMap((end, at) => expandBraces(units.slice(edges[at]! + 1, end), spend, depth + 1));
    } else if (close !== undefined && close - index < 64) {
      const body = units.slice(index + 1, close);
      if (body.every((unit) => typeof unit === "string")) choices = range(body.join(""))?.map((text) => [...text]);
    }
    if (!choices || close === undefined) {
      spend(words.length);
      for (const word of words) word.push(units[index]!);
      continue;
    }
    if (words.length * choices.length > MOST_WORDS)
      throw new LimitError(`the limit of ${MOST_WORDS} words from one brace expansion`);
    spend(choices.length * words.reduce((sum, word) => sum + word.length + 1, 0));
    words = words.flatMap((word) => choices.map((choice) => [...word, ...choice]));
    index = close;
  }
  return words;
}
