/** The body of PEM private keys, line by line: also cut off, JSON-escaped, or behind grep's and diff's prefixes. */
import type { Detector, Match } from "./match.js";

const MARKER = /-----(BEGIN|END) (?:[A-Z0-9]{2,12} ){0,3}PRIVATE KEY(?: BLOCK)?-----/g;
const LINE_BREAK = /\r?\n|(?:\\{1,4}r)?\\{1,4}n/;
const HEADER = /(?:Proc-Type|DEK-Info|Version|Comment): /;
const LONGEST_KEY = 16_000;
const FULL_LINE = 20;
/** Keys are wrapped at 64 characters or more, which no identifier reaches. */
const WRAPPED_LINE = 60;
/** What joins two string literals in source code. */
const JOINT = /^["'`][\s"'`+,.\\]*$/;

const isBase64 = (char: string): boolean => /[A-Za-z0-9+/=]/.test(char);

/** The base64 that ends a line, apart from closing quotes and the like. */
function lastRun(line: string): { start: number; end: number } {
  let end = line.length;
  while (
    end > 0 &&
    (/[\s"'`,;\\]/.test(line.charAt(end - 1)) || /["'] ?\+$/.test(line.slice(Math.max(0, end - 3), end)))
  )
    end--;
  if (line.charAt(end - 1) === "}" || line.endsWith("...", end))
    end = line.slice(0, end).search(/(?<![^A-Za-z0-9+/=])[^A-Za-z0-9+/=]+$/);
  let start = Math.max(0, end);
  while (start > 0 && isBase64(line.charAt(start - 1))) start--;
  return { start, end: Math.max(0, end) };
}

function linesOf(text: string, from: number, to: number): { at: number; line: string }[] {
  const pieces = text.slice(from, to).split(new RegExp(`(${LINE_BREAK.source})`));
  let at = from;
  return pieces.flatMap((line, index) => {
    at += line.length;
    return index % 2 === 0 ? [{ at: at - line.length, line }] : [];
  });
}

/** Takes lines of base64 for as long as they come. Read backwards, the short line comes first. */
function body(lines: { at: number; line: string }[], shortFirst: boolean): Match[] {
  const found: Match[] = [];
  let skipped = 0;
  for (const { at, line } of lines) {
    if (JOINT.test(line)) continue;
    // A key that was flattened into one line has spaces for its line breaks.
    const flat = /^(?: [A-Za-z0-9+/=]{40,}){2}/.test(line) ? /^[ A-Za-z0-9+/=]+/.exec(line)?.[0].trimEnd() : undefined;
    const { start, end } = flat ? { start: 1, end: flat.length } : lastRun(line);
    const length = end - start;
    const isPrefixOnly = /^(?:.*[:\t→-]|[\s"'`+#*>-]*)$/s.test(line.slice(0, start).slice(-200));
    if (
      length >= (isPrefixOnly || found.length > 0 ? FULL_LINE : WRAPPED_LINE) &&
      !HEADER.test(line) &&
      /[A-Z]/.test(line.slice(start, end))
    ) {
      found.push({ start: at + start, end: at + end, kind: "private-key" });
    } else if (
      length >= 2 &&
      isPrefixOnly &&
      (shortFirst ? found.length === 0 : found.length > 0 && /[A-Z\d=]/.test(line.slice(start + 1, end)))
    ) {
      found.push({ start: at + start, end: at + end, kind: "private-key" });
      if (!shortFirst) break;
    } else if (found.length > 0 || (length > 0 && !HEADER.test(line) && !isPrefixOnly) || ++skipped > 5) {
      break;
    }
  }
  return found.some(({ start, end }) => end - start >= FULL_LINE) ? found : [];
}

export const findPrivateKeys: Detector = (text) => {
  if (!text.includes("PRIVATE KEY")) return [];
  const markers = [...text.matchAll(MARKER)].map(({ 0: marker, 1: side, index }) => ({
    side,
    start: index,
    end: index + marker.length,
  }));
  return markers.flatMap(({ side, start, end }, index) => {
    if (side === "BEGIN")
      return body(linesOf(text, end, Math.min(end + LONGEST_KEY, markers[index + 1]?.start ?? text.length)), false);
    // An end with no beginning: the head of the key was cut off.
    const previous = markers[index - 1];
    if (previous?.side === "BEGIN" && start - previous.end < LONGEST_KEY) return [];
    return body(linesOf(text, Math.max(start - LONGEST_KEY, previous?.end ?? 0), start).reverse(), true);
  });
};
