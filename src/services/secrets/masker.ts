/** The one masker, for all that is shown to a model, stored or sent. It finds every span on the original, then replaces once. */
import { bestEffort } from "../../system/store.js";
import { mapFields } from "./fields.js";
import { LABEL_STEM } from "./labels.js";
import type { Detector, Match } from "./match.js";
import { manyValues } from "./occurrences.js";
import { inPlainView, plainText } from "./plain-view.js";
import { mergeMatches, placeholderOf, replaceMatches, type Tagger } from "./replace.js";
import { isDistinctive } from "./values.js";

/** Shorter text holds no secret. */
const SHORTEST = 6;
const LONGEST_FIELD = 4096;

/** Stands for a text on which the masker failed. */
export const UNMASKABLE = "[hidden, since it could not be searched for secrets]";

export interface Secret {
  kind: string;
  value: string;
}

export interface Masker {
  /** Where a text holds secrets, in order and with no overlap. */
  find: Detector;
  /** Each secret in a text, or anywhere in structured data, once for each time that it stands there. */
  secretsIn(data: unknown): Secret[];
  /** The same text or shape with placeholders for its secrets. Parts that hold none are returned as they are. */
  mask: <Data>(data: Data) => Data;
}

export interface MaskerOptions {
  /** Gives each placeholder a tag. */
  tag?: Tagger;
  /** Hears of each secret that is replaced. */
  onReplace?(secret: Secret, placeholder: string): void;
}

/** A field is read as the line of JSON that it would be, so that its name is a label to every detector. */
function findByLabel(detect: Detector, text: string, label: string): Match[] {
  if (text.length > LONGEST_FIELD || !LABEL_STEM.test(label)) return [];
  const quote = ['"', "'", "`"].find((mark) => !text.includes(mark)) ?? '"';
  const lead = `"${label}": ${quote}`;
  return detect(lead + text + quote)
    .filter(({ start }) => start >= lead.length && start < lead.length + text.length)
    .map(({ start, end, kind }) => ({
      start: start - lead.length,
      end: Math.min(end - lead.length, text.length),
      kind,
    }));
}

/** A value as it may stand elsewhere: in a URL, out of one, or in JSON. One with half of an emoji has no form in a URL. */
const spellingsOf = (value: string): string[] =>
  [
    value,
    bestEffort(() => encodeURIComponent(value)) ?? value,
    bestEffort(() => decodeURIComponent(value)) ?? value,
    JSON.stringify(value).slice(1, -1),
  ].filter(({ length }) => length >= SHORTEST);

/** The spans in each text of the data. A value that is found once is found wherever else it stands. */
function findSpans(data: unknown, detect: Detector): Map<string, Match[]> {
  const spans = new Map<string, Match[]>();
  mapFields(data, (text, label) => {
    if (text.length >= SHORTEST) {
      const own = spans.get(text) ?? inPlainView(detect)(text);
      const labelled = findByLabel(detect, text, label);
      spans.set(text, labelled.length > 0 ? mergeMatches([...own, ...labelled]) : own);
    }
    return text;
  });
  const kinds = new Map<string, string>();
  for (const [text, matches] of spans) {
    for (const { start, end, kind } of mergeMatches(matches)) {
      const value = plainText(text.slice(start, end));
      if (!kinds.has(value) && isDistinctive(value))
        for (const spelling of spellingsOf(value)) kinds.set(spelling, kind);
    }
  }
  const findAgain = kinds.size > 0 ? inPlainView(manyValues(kinds)) : () => [];
  for (const [text, matches] of spans) spans.set(text, mergeMatches([...findAgain(text), ...matches]));
  return spans;
}

export function createMasker(detect: Detector, { tag, onReplace }: MaskerOptions = {}): Masker {
  return {
    find: (text) => findSpans(text, detect).get(text) ?? [],

    secretsIn(data) {
      const spans = findSpans(data, detect);
      const secrets: Secret[] = [];
      mapFields(data, (text) => {
        for (const { start, end, kind } of spans.get(text) ?? []) secrets.push({ kind, value: text.slice(start, end) });
        return text;
      });
      return secrets;
    },

    mask<Data>(data: Data): Data {
      const spans = findSpans(data, detect);
      const placeholders = new Map<string, string>();
      const placeholderFor = (kind: string, value: string): string => {
        const known = placeholders.get(value);
        if (known) return known;
        const placeholder = placeholderOf(kind, tag?.(value));
        placeholders.set(value, placeholder);
        onReplace?.({ kind, value }, placeholder);
        return placeholder;
      };
      return mapFields(data, (text) => replaceMatches(text, spans.get(text) ?? [], placeholderFor)) as Data;
    },
  };
}

/** The kinds of secrets anywhere in a value. */
export const kindsIn = (value: unknown, detect: Detector): string[] => [
  ...new Set(
    createMasker(detect)
      .secretsIn(value)
      .map(({ kind }) => kind),
  ),
];
