/**
 * Secrets that the user has typed into a prompt. The agent repeats them with no label, so they are looked for in all the rest of
 * the conversation. Only their tags are kept.
 */
import { groupBy } from "../../system/data.js";
import type { Masker, Secret } from "./masker.js";
import type { Detector } from "./match.js";
import type { Tagger } from "./replace.js";
import { isDistinctive, lookOf } from "./values.js";

export interface ToldSecret {
  kind: string;
  length: number;
  tag: string;
}

const MOST_KEPT = 20;
const LONGEST_PROMPT = 20_000;

/** By itself, "login" is mostly a page or a feature. */
const LOGIN_WORD = /\b(?:pass(?:word|wd)?|pwd?|creds|credentials|(?:log ?in|sign in)(?=:| (?:is|with|as)\b))\b/i;
const NEAR = 40;
/** These stand right before their secret. */
const TOKEN_LABEL = /\b(?:token|secret|(?:api|access|secret)[ _-]?key)(?: is)?[\s:="'`]{1,3}$/i;
const PASSWORD_LABEL = /\b(?:pass(?:word|wd)?|pwd?)(?: is| to)?[\s:="'`]{1,3}$/i;

/** Words joined to a drawn ending, as in a branch's name or a request's id. */
const NAMED_ID = /^[A-Z]?[a-z]{2,}(?:[-_]|\w*=\w)/;

function isGiven(value: string, before: string, after: string): boolean {
  const look = lookOf(value);
  if (look === "chosen") return PASSWORD_LABEL.test(before) && /[!@#$%^&*]/.test(value);
  const isMixed = /[a-z]/.test(value) && /[A-Z]/.test(value) && !/[.(]/.test(value);
  if (look !== "random" || !isMixed || value.length < 10 || /:\/\/\S*$/.test(before)) return false;
  if (TOKEN_LABEL.test(before) || PASSWORD_LABEL.test(before)) return true;
  return LOGIN_WORD.test(`${before} ${after}`) && !NAMED_ID.test(value);
}

/** People give a password in any order of words, and with no sign after its label. */
const givenInWords = (prompt: string): Secret[] =>
  [...prompt.matchAll(/[^\s"'`:/]{8,}/g)].flatMap(({ 0: word, index }) => {
    const value = word.replace(/[.,;?)]$/, "");
    const end = index + word.length;
    const [before, after] = [prompt.slice(Math.max(0, index - NEAR), index), prompt.slice(end, end + NEAR)];
    return isGiven(value, before, after) ? { kind: "secret", value } : [];
  });

/** A short word or number may turn up again with another meaning. */
const isRecognisable = (value: string): boolean =>
  /^\S{6,200}$/.test(value) && (isDistinctive(value) || /^\d{8,}$|^.{16,}$/.test(value));

/** The earlier ones, and those of this prompt. */
export function withToldIn(prompt: string, earlier: ToldSecret[], masker: Masker, tag: Tagger): ToldSecret[] {
  const text = prompt.slice(0, LONGEST_PROMPT);
  const added = [...givenInWords(text), ...masker.secretsIn(text)]
    .filter(({ value }) => isRecognisable(value))
    .map(({ kind, value }) => ({ kind, length: value.length, tag: tag(value) }));
  if (added.length === 0) return earlier;
  return [...new Map([...earlier, ...added].map((secret) => [secret.tag, secret])).values()].slice(-MOST_KEPT);
}

/** Adds them to what a detector finds, wherever they stand as words of their own. */
export function alsoTold(detect: Detector, told: readonly ToldSecret[], tag: Tagger): Detector {
  const finders = [...groupBy(told, ({ length }) => length)].map(([length, secrets]): Detector => {
    const kinds = new Map(secrets.map((secret) => [secret.tag, secret.kind]));
    const words = new RegExp(String.raw`(?<![A-Za-z\d])(?=(\S{${length}})(?![A-Za-z\d]))`, "g");
    return (text) =>
      [...text.matchAll(words)].flatMap(({ 1: word = "", index }) => {
        const kind = kinds.get(tag(word));
        return kind ? { start: index, end: index + length, kind } : [];
      });
  });
  return (text) => [detect, ...finders].flatMap((find) => find(text));
}
