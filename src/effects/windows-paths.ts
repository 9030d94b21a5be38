import { escapeGlob } from "../system/globs.js";
import type { Value } from "./values.js";

/** A Windows path as a word: backslashes separate, and `*` is a wildcard however it was quoted. */
export function asPath(word: Value): Value {
  const text = word.text.replaceAll("\\", "/");
  return word.glob
    ? word
    : { ...word, text, glob: /[*?]/.test(text) ? text.split("*").map(escapeGlob).join("*") : undefined };
}
