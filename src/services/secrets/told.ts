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

const LOGIN_WORD = /\b(?:pass(?:word|wd)?|pwd?|creds|credentials|login)\b/i;
const NEAR = 40;

/** People give a password in any order of words, so a random one counts wherever a login is spoken of. */
function nearLoginWords(prompt: string): Secret[] {
  if (!LOGIN_WORD.test(prompt)) return [];
  return [...prompt.matchAll(/[^\s"'`:/]{10,}/g)].flatMap(({ 0: word, index }) => {
    const value = word.replace(/[.,;?)]$/, "");
    const isNear = LOGIN_WORD.test(prompt.slice(Math.max(0, index - NEAR), index + word.length + NEAR));
    const isMixed = /[a-z]/.test(value) && /[A-Z]/.test(value) && !/[.(]/.test(value);
    return isNear && isMixed && lookOf(value) === "random" ? { kind: "secret", value } : [];
  });
}

/** The earlier ones, and those of this prompt. */
export function withToldIn(prompt: string, earlier: ToldSecret[], masker: Masker, tag: Tagger): ToldSecret[] {
  const text = prompt.slice(0, LONGEST_PROMPT);
  const added = [...nearLoginWords(text), ...masker.secretsIn(text)]
    .filter(({ value }) => /^\S{6,200}$/.test(value) && isDistinctive(value))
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
