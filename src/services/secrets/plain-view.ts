/** Lets a detector see a text as a person at a terminal would. */
import type { Detector, Match } from "./match.js";

/** Colours, and the NUL after each letter of UTF-16 that was read as bytes. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /\x1b\[[\d;]{0,20}[mK]|(?<=\0[^\0])\0|\0(?=[^\0]\0)/g;

/** A NUL that is left parts two entries, as in `env -0`. */
export const plainText = (text: string): string => text.replace(INVISIBLE, "").replaceAll("\0", "\n");

/** What a detector finds once each match of `hidden` has become `standIn`, with its place in the whole text. */
export function findInView(detect: Detector, text: string, hidden: RegExp, standIn: "" | " "): Match[] {
  /** Where each character of the view stands in the whole. */
  const places = new Uint32Array(text.length);
  let [length, from] = [0, 0];
  const keepUpTo = (end: number): void => {
    while (from < end) places[length++] = from++;
  };
  for (const { 0: part, index } of text.matchAll(hidden)) {
    keepUpTo(index + standIn.length);
    from = index + part.length;
  }
  keepUpTo(text.length);
  return detect(text.replace(hidden, standIn)).map(({ start, end, kind }) => ({
    start: places[start] ?? 0,
    end: (places[end - 1] ?? 0) + 1,
    kind,
  }));
}

/** A match covers what is invisible inside it. */
export const inPlainView =
  (detect: Detector): Detector =>
  (text) => {
    if (!text.includes("\x1b") && !text.includes("\0")) return detect(text);
    return findInView((view) => detect(view.replaceAll("\0", "\n")), text, INVISIBLE, "");
  };
