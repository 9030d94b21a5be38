/** Random keys in each vendor's format, at the shortest length that it allows. */

import { tokenFormats } from "../../src/services/secrets/formats.js";
import { findVendorTokens } from "../../src/services/secrets/tokens.js";

const PIECE = /(\[(?:\\.|[^\]])+\]|\\[dw]|\\.|[^])(?:\{(\d+)(?:,\d+)?\}|(\?))?/g;
const ASCII = Array.from({ length: 95 }, (_, code) => String.fromCharCode(code + 32));

/** Takes the first of each choice, and leaves out what is optional. */
function plainForm(pattern: string): string {
  const next = pattern.replace(/\((\?!|\?:)?([^()]*)\)(\?)?/, (_, kind, body: string, optional) =>
    kind === "?!" || optional ? "" : body.split("|", 1)[0]!,
  );
  return next === pattern ? pattern.split("|", 1)[0]! : plainForm(next);
}

/** The keys that are not found. The same count gives the same keys. */
export function missedKeys(count: number): string[] {
  let seed = 15;
  const next = (): number => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 8) / 2 ** 24;
  return tokenFormats().flatMap(([, , pattern]) => {
    const alphabets = [...plainForm(pattern).matchAll(PIECE)].flatMap(([, piece = "", times = "1", optional]) =>
      Array<string[]>(optional ? 0 : Number(times)).fill(ASCII.filter((char) => new RegExp(`^${piece}$`).test(char))),
    );
    const missed: string[] = [];
    for (let round = 0; round < count; round++) {
      const key = alphabets.map((chars) => chars[Math.floor(next() * chars.length)]).join("");
      if (findVendorTokens(key).length === 0) missed.push(key);
    }
    return missed;
  });
}
