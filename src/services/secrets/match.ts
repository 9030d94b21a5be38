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

const SAMPLE_WORDS =
  /example|sample|placeholder|redacted|changeme|change[_-]me|dummy|(?:^|[^a-z])(?:your|my|fake|insert|replace)[_-]|x{6}|\*{3}|0{12}|\.\.\./i;

/** Text that documentation puts where a secret would go. */
export const isSample = (value: string): boolean =>
  SAMPLE_WORDS.test(value) || /^(?:[<{[($%]|\\?\$).*[>}\])%]$|^\$[A-Z_]+$|^%[sdv]$|\$\{|\{\{/.test(value);

/** Random text mixes letters and digits, or changes case far more often than a name does. */
export function looksRandom(value: string): boolean {
  if (/^[a-z]+(?:[_.-][a-z]+)+$|^[A-Z]+(?:_[A-Z]+)+$/.test(value)) return false;
  return (
    /\d/.test(value) ||
    !/[a-z]{4}/.test(value) ||
    (value.match(/[A-Z]/g)?.length ?? 0) > value.length / 4 ||
    /^(.)\1+$/.test(value.slice(-12))
  );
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
