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
