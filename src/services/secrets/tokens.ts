/** Secrets that their own form gives away. */
import { messageOf, once } from "../../system/data.js";
import { TIMED_OUT, withinTime } from "../../system/time-limit.js";
import { tokenFormats } from "./formats.js";
import { type Detector, type Match, matchesOf, type SecretPattern, startsWord } from "./match.js";
import { isPlainlyWords, isSample } from "./samples.js";
import { isSecret } from "./values.js";

const formats = once(() =>
  tokenFormats().map(([kind, hints, pattern]) => ({ kind, hints: hints.split(" "), pattern })),
);

/** Every token holds a run of this kind. Most text has few, so the formats are tried on little of it. */
const LONG_RUN = /(?<![\w+/=.:~!%?&@-])[\w+/=.:~!%?&@-]{20}[\w+/=.:~!%?&@-]*/g;
/** Most long runs are names and paths, which have none of these. */
const UNLIKE_A_NAME = /\d|[A-Z][a-z]{0,2}[A-Z]|[a-z]{14}|[-_=/][a-z]{0,14}[A-Z]|\.[A-Za-z]{24}/;
const CONTEXT = 60;

/** The stretches of a text that could hold a token, each with what stands just before it. */
function stretches(text: string): { start: number; end: number }[] {
  const all: { start: number; end: number }[] = [];
  for (const { 0: run, index } of text.matchAll(LONG_RUN)) {
    if (!UNLIKE_A_NAME.test(run)) continue;
    const last = all.at(-1);
    if (last && index - last.end <= CONTEXT) last.end = index + run.length;
    else all.push({ start: Math.max(0, index - CONTEXT), end: index + run.length });
  }
  return all;
}

/** In a checksum, or a long run of base64 such as an inlined image, a token's prefix turns up by chance. */
const isInsideBlob = (text: string, start: number): boolean =>
  /^[A-Za-z0-9+/]{47}[+/]$|\bsha\d{1,3}[=-]$/.test(text.slice(Math.max(0, start - 48), start));

/** Of two tokens with nothing between them, the first takes the start of the second's prefix along. */
function withGluedTokens(text: string, match: Match, hints: readonly string[]): Match {
  const seam = text.slice(Math.max(match.start + 1, match.end - 12), match.end + 1);
  if (!hints.some((hint) => hint.length > 2 && seam.endsWith(hint))) return match;
  const rest = /[\w-]*/y;
  rest.lastIndex = match.end;
  return { ...match, end: match.end + (rest.exec(text)?.[0].length ?? 0) };
}

export const findVendorTokens: Detector = (text) => {
  const candidates = stretches(text)
    .map(({ start, end }) => text.slice(start, end))
    .join("\n");
  if (candidates === "") return [];
  return formats().flatMap(({ kind, hints, pattern }) => {
    if (!hints.some((hint) => candidates.includes(hint))) return [];
    const found = matchesOf(text, new RegExp(pattern, "g"), kind, (secret, { index }) => {
      return startsWord(text, index) && !isInsideBlob(text, index) && !isSample(secret) && !isPlainlyWords(secret);
    });
    return found.map((match) => withGluedTokens(text, match, hints));
  });
};

export const findJwts: Detector = (text) => {
  if (!text.includes("eyJ")) return [];
  // The pattern takes any run whole and never fails after a long one, which keeps it linear.
  return matchesOf(text, /eyJ[\w-]*(?:\.[\w-]+){0,4}/g, "jwt", (token, { index }) => {
    const [header = "", claims = "", signature = ""] = token.split(".");
    if (
      header.length < 12 ||
      claims.length < 3 ||
      signature.length < 10 ||
      !startsWord(text, index) ||
      isSample(signature)
    )
      return false;
    return (
      !/"sub":"1234567890","name":"John Doe"/.test(Buffer.from(claims.slice(0, 200), "base64url").toString()) ||
      !/^(?:SflKxwRJ|KMUFsIDT|TJVA95Or)/.test(signature)
    );
  });
};

export const findBearerTokens: Detector = (text) => {
  if (!/bearer|authorization|x-api-key/i.test(text)) return [];
  const pattern =
    /(?:\bbearer[ \t]{1,4}|\bauthorization\\?["']?[:=] ?\\?["']?(?:[a-z-]{3,12}[ \t]{1,4})?|\bx-api-key: ?)([\w.~+/-]{12}[\w.~+/-]*={0,2})/gi;
  return matchesOf(text, pattern, "bearer-token", (token) => isSecret(token, "token", "data"));
};

const SAMPLE_USER = /^(?:(?:my|db|some)?[_-]?user(?:name)?|name|login|foo|test|.{0,3})$/i;
const SAMPLE_HOST = /^(?:localhost|127\.0\.0\.1|host(?:name)?|(?:.*\.)?example\.\w+)$/i;

const isPassword = (password: string): boolean => isSecret(password, "password", "command");

/** Even "secret" is a password if its user and host are real. */
function isPasswordInUrl(password: string, { 0: whole, 1: user = "", index, input }: RegExpExecArray): boolean {
  const host = /^@([\w.-]*)/.exec(input.slice(index + whole.length, index + whole.length + 100))?.[1] ?? "";
  const isPort = /^\d{1,5}[?#,;)]/.test(password);
  if (isPort || isSample(password) || user === "anonymous" || password === "x-oauth-basic") return false;
  const isExample = password === user || SAMPLE_USER.test(user) || SAMPLE_HOST.test(host);
  // Nothing but a password stands here, so any digit among its letters is enough.
  return !isExample || (password !== user && (isPassword(password) || /[a-z]\d|\d[a-z]/i.test(password)));
}

function isPasswordInPairs(password: string, { index, input }: RegExpExecArray): boolean {
  const [before, after] = [input.slice(Math.max(0, index - 300), index), input.slice(index, index + 300)];
  const line = before.slice(before.lastIndexOf("\n") + 1) + after.split("\n", 1)[0];
  const isConnection =
    /jdbc:|(?:postgres(?:ql)?|mysql|redis|mongodb):\/\/|\b(?:server|data source|user id|dbname)=\w/i.test(line);
  return isConnection && isPassword(password) && !/[,)]$/.test(password);
}

/** A text that each form holds, its pattern, and what its password must be like. */
const CONNECTION_FORMS: [hint: RegExp | string, pattern: RegExp, accept: typeof isPasswordInUrl][] = [
  ["://", /:\/\/([^\s:/"'`<>[\]]{0,128}):([^\s/"'`]{1,256})(?=@[\w[])/g, isPasswordInUrl],
  // Base64, which should have been escaped.
  [
    "://",
    /:\/\/[\w.-]{1,128}:((?!\d+\/)[A-Za-z\d+]{0,128}\/[A-Za-z\d+/=]{1,128})(?=@\w)/g,
    (password) => isSecret(password, "token", "code"),
  ],
  // A token in place of the user. Sentry's is public.
  ["://", /:\/\/([\w-]{20,256})(?=(?::x-oauth-basic|:)?@(?!\S{0,40}sentry))/g, (user) => isSecret(user, "key", "data")],
  [":5432:", /:5432:[\w*-]{1,64}:[\w.@-]{1,64}:(\S{1,256})$/gm, isPassword],
  ["@tcp(", /\w:([^\s:"'`/]{1,128})(?=@tcp\()/g, isPassword],
  ["jdbc:oracle:", /jdbc:oracle:\w{1,8}:\w{1,64}\/([^\s@"'`]{1,128})(?=@)/g, isPassword],
  [/password=|pwd=/i, /(?<=^|[;?&\s"'])(?:password|pwd)=([^\s;&"'`]{4,256})/gi, isPasswordInPairs],
];

export const findConnectionPasswords: Detector = (text) =>
  CONNECTION_FORMS.flatMap(([hint, pattern, accept]) =>
    (typeof hint === "string" ? text.includes(hint) : hint.test(text))
      ? matchesOf(text, pattern, "password", accept)
      : [],
  );

const PATTERN_TIME_MS = 400;

/** Users' own patterns. One that is invalid or too slow is reported once and then left out. */
export function userPatterns(patterns: readonly SecretPattern[], report: (problem: string) => void): Detector {
  const broken = new Set<SecretPattern>();
  const search = (text: string, { regex, label = "secret" }: SecretPattern): Match[] => {
    const kind = label.replace(/[^\w-]+/g, "-").slice(0, 40);
    const pattern = new RegExp(regex.replace(/^\(\?i\)/, ""), regex.startsWith("(?i)") ? "gi" : "g");
    return [...text.matchAll(pattern)].flatMap(({ 0: secret, index }) =>
      secret ? [{ start: index, end: index + secret.length, kind }] : [],
    );
  };
  return (text) =>
    patterns.flatMap((pattern) => {
      if (broken.has(pattern)) return [];
      try {
        const found = withinTime(PATTERN_TIME_MS + Math.floor(text.length / 20_000), () => search(text, pattern));
        if (found !== TIMED_OUT) return found;
        report(`the pattern /${pattern.regex}/ took too long and was cut off`);
      } catch (error) {
        report(`the pattern /${pattern.regex}/ is not valid: ${messageOf(error).split(": ").at(-1)}`);
      }
      broken.add(pattern);
      return [];
    });
}
