/** One escape with its digits or name, a class, a quantifier, or one character. */
const TOKEN = /\\(?:[xu][\da-fA-F]*|c.?|k<[^>]*>|\d+|[^])|\[(?:\\[^]|[^\]\\])*\]|\{[\d,]*\}|[^]/g;
const LITERAL = /^(?:[\w !"#%&',/:;<=>@`~-]|\\[!-/:-@[-^`{-~ ])$/;

/**
 * Lower-case texts of which every match holds at least one: the longest plain stretch of each alternative. Undefined when
 * an alternative has none. Looking for them is far cheaper than compiling the expression and timing its run.
 */
export function needlesOf({ source }: RegExp): string[] | undefined {
  const needles: string[] = [];
  let [longest, stretch, depth] = ["", "", 0];
  for (const token of [...(source.match(TOKEN) ?? []), "|"]) {
    if (depth === 0 && LITERAL.test(token)) {
      stretch += token.at(-1);
      continue;
    }
    // The character before one of these may be absent.
    if (/^[?*{]/.test(token)) stretch = stretch.slice(0, -1);
    if (stretch.length > longest.length) longest = stretch;
    stretch = "";
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (token !== "|" || depth > 0) continue;
    needles.push(longest.toLowerCase());
    longest = "";
  }
  return needles.includes("") ? undefined : needles;
}
