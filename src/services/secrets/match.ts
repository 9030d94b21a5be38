/** A secret's place in a text. */
export interface Match {
  start: number;
  end: number;
  kind: string;
}

/** A user's own kind of secret. */
export interface SecretPattern {
  regex: string;
  label?: string;
}

export type Detector = (text: string) => Match[];

const TEMPLATE =
  /^(?:[<{[($%]|\\?\$).*[>}\])%]$|^\$[A-Z_]+$|^%[sdv]$|\$\{|\{\{|\*{3}|^.{0,30}\.\.\.$|^.{0,12}\.\.\..{0,12}$/;
/** No random text has these by chance. */
const SURE_MARKS =
  /[Ee]xample|EXAMPLE|[Pp]laceholder|PLACEHOLDER|[Rr]edacted|REDACTED|change[_-]?me|CHANGE[_-]?ME|x{8}|X{8}|0{12}/;
/** About one random key in a thousand has one of these. */
const LIKELY_MARKS = /example|sample|change[_-]?me|dummy|(?:^|[^a-z])(?:your|my|fake|insert|replace)[_-]|x{6}/i;

const isPronounceable = (word: string): boolean => /[aeiouy]/i.test(word) && !/[^aeiouy]{5}/i.test(word);

/** The share of a text's letters and digits that stand in words. */
export function wordShare(text: string): number {
  const words =
    text.match(/[A-Z]?[a-z]{3,}|[A-Z]{3,}(?![a-z])|(?<![A-Za-z\d])(?:[a-z]{2}|[A-Z]{2})(?![A-Za-z\d])/g) ?? [];
  return (
    words.filter((word) => word.length <= 3 || isPronounceable(word)).join("").length /
    (text.replace(/[^A-Za-z\d]/g, "").length || 1)
  );
}

const isOneCase = (text: string): boolean => !/[a-z]/.test(text) || !/[A-Z]/.test(text);

/** Text that documentation puts where a secret would go. */
export const isSample = (value: string): boolean =>
  TEMPLATE.test(value) ||
  SURE_MARKS.test(value) ||
  (LIKELY_MARKS.test(value) &&
    (value.length < 16 || (isOneCase(value) && /[_-].*[_-]/.test(value)) || wordShare(value) > 0.9));

/** False for a name: words joined by separators, or a long run of them in camel case. */
export function looksRandom(value: string): boolean {
  if (/\d/.test(value) || /^(.)\1+$/.test(value.slice(-12))) return true;
  const isName = isOneCase(value)
    ? /[_.-]/.test(value) || !/[A-Z]/.test(value)
    : value.length >= 30 && (value.match(/[aeiou]/gi)?.length ?? 0) > value.length * 0.3;
  return !isName || wordShare(value) < 0.9;
}

/** Whether a token can start here: not in the middle of a word, but after an escape such as `\n` or a colour code. */
export function startsWord(text: string, start: number): boolean {
  const before = text.slice(Math.max(0, start - 12), start);
  // eslint-disable-next-line no-control-regex
  const endsEscape = /(?:\\[nrt]|\\u[\da-fA-F]{4}|%[0-9A-F]{2}|(?:\x1b|\\u001b|\\e)\[[\d;]*[mK])$/;
  return !/[A-Za-z0-9]$/.test(before) || endsEscape.test(before);
}

/** The matches of a global pattern. The secret is its last group if it has groups, which must end the match. */
export function matchesOf(
  text: string,
  pattern: RegExp,
  kind: string,
  accept: (secret: string, match: RegExpExecArray) => boolean,
): Match[] {
  const found: Match[] = [];
  for (const match of text.matchAll(pattern)) {
    const secret = match.at(-1) ?? match[0];
    const end = match.index + match[0].length;
    if (accept(secret, match)) found.push({ start: end - secret.length, end, kind });
  }
  return found;
}
