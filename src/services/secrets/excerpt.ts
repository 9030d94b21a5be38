/** The start of a long text, masked. Half a token is no longer recognised, so the masker reads on past the cut. */
import { clip } from "../../system/text.js";
import { mapTexts } from "./fields.js";
import type { Masker } from "./masker.js";

const MARGIN = 4000;
const LONGEST_HALF_TOKEN = 200;

/** Placeholders can be so much shorter than their secrets that the end of this comes into view, so it splits no word. */
function startOf(text: string, length: number): string {
  if (text.length <= length) return text;
  const from = length - LONGEST_HALF_TOKEN;
  return `${text.slice(0, from)}${text.slice(from, length).replace(/\S+$/, "")}…`;
}

/** Cuts a text, or each text in structured data, to `length`. */
export function maskedExcerpt<Data>({ mask }: Pick<Masker, "mask">, data: Data, length: number): Data {
  const masked = mask(mapTexts(data, (text) => startOf(text, length + MARGIN)));
  return mapTexts(masked, (text) => clip(text, length)) as Data;
}
