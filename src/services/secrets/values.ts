/** What a value is, by its own look. A label only says which looks are enough. */
import { wordsIn } from "../../effects/verbs.js";
import type { LabelKind } from "./labels.js";
import { isRandom, oddness, withoutTerms } from "./randomness.js";
import { isSample } from "./samples.js";

/**
 * - `random`: a program drew it.
 * - `chosen`: words dressed with digits or signs, as people make passwords.
 * - `words`: an identifier or a type.
 * - `other`: a sentence, a placeholder, a reference, a number or an expression.
 */
export type Look = "random" | "chosen" | "words" | "other";

const VARIABLE = /^(?:[$%][A-Za-z_{(]\w*[)}%]?$|[@:][a-z]+\d{1,2}$|[$#%]?[{(<[]+(?:["'$.A-Za-z_-]{3}|\w:)|\\)/;
/** These say where a secret is, or are made from one. */
const REFERENCES = [
  /^(?:~|\.{1,2}|[A-Z]:|\$\w+)[\\/]|^\/[a-z.][\w.-]*\/[\w./-]*$|^[\w./@[\]-]+\.(?:pem|key|p8|p12|jsonl?|ya?ml|toml|txt|log|crt|pub|env|[cm]?[jt]sx?|go|py|rb|rs|exs?|md|html|png|sh)(?::\d+)*:?$/, // a path
  /^\w+:\/\/|^[\w.+-]+@[\w-]+(?:\.[a-z]+)+$|^(?:env|arn|urn|vault|file|ref|secretref|projects)[:/]/, // an address
  /^(?:sha\d+|md5|pbkdf2\w*|scrypt)[:$-]|^ENC[[(]|^\$(?:2[abxy]|argon2\w*|[156y]|apr1|scrypt|pbkdf2[\w-]*)\$/, // a hash or a cipher
  /^#[\da-f]{6,8}$|^0x[\da-f]{40}$|^(?:CVE|GHSA)-/i, // a colour, a wallet or an advisory
];
const NUMBER =
  /^[\d.,:/TZ+-]+(?:[mnµ]?s|[dhm%]|px|[kKMG][bB]?)?$|^[v^~>=]{0,2}\d+\.\d+\.[\dx]|^\d+\+?-[a-z-]+$|^0x[\dA-Fa-f]{1,8}[uUlL]{0,3}$/;
const REGULAR_EXPRESSION = /\\[dsw]|\\x[\dA-F]{2}|\{\d+,\d*\}|\[\^|[a0A]-[z9Z][^\]]{0,20}\]|\.[*+]\??[)$]|^\/\^/;
/** A call, an index or a member of something with a name. */
const EXPRESSION = /^[!&*@(]*([A-Za-z_$][\w$]*)(?:[([<]|(?:[?!]?\.|::|->)[A-Za-z_$#])/;
const NAMES_A_SECRET = /^[\w-]{1,60}(?:Token|Secret|[a-z]{3}Key|[_-](?:token|secret|key|TOKEN|SECRET|KEY))$/;
const PAIR = /^[a-z_]+=\w+$/;
const IDENTIFIER = /^[A-Za-z_][\w-]*$/;
/** A number inside a name, as in `Route53Client` and `SCRAM_256_AUTH`, or one that a compiler added. */
const NUMBERED_NAME =
  /^[A-Za-z][a-z]+(?:[A-Z][a-z]+)*\d{1,3}(?:[A-Z][a-z]+)+$|^[A-Z][A-Z\d]*(?:_[A-Z\d]+)+$|^_?[A-Za-z]+[$_]\d$/;
const DRESSED = /^[!#$@*]?[A-Za-z\d][\w!@#$%^&*+=~?.-]*(?:\/[\w!@#$%^&*+=~?.-]*)?$/;

/** The words that examples are made of. */
const STOCK =
  /^(?:my|your|our|the|a|an|some|new|old|current|db|api|app|access|auth|refresh|client|user|username|admin|root|guest|default|pass|pw|pwd|passwd|password|passphrase|secret|token|key|apikey|(?:my|your|new|old|user|db|test)(?:pass(?:word)?|secret|token|key)|value|string|text|here|none|null|nil|undefined|true|false|required|optional|hidden|postgres|mysql|redis|dev|local|abc|xyz|\d|1234?5?6?7?8?9?)$/;
/** One of these makes the whole an example. */
const MADE_UP = /^(?:test|testing|mock|mocked|stub|fake|foo|bar|baz|invalid|wrong|valid|expired|demo)$/;
const COUNTING = /abcdef|123456|abc123|abcd1234|1234abcd|a1b2c3|1a2b3c/i;

const wordsOf = (value: string): string[] => wordsIn(value.replace(/(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])/gi, " "));

function isMadeUp(value: string): boolean {
  if (isSample(value) || /\w\.{3}\w/.test(value) || (COUNTING.test(value) && value.length <= 80)) return true;
  if (value.length >= 24 && isRandom(value)) return false;
  const words = wordsOf(value);
  return words.every((word) => STOCK.test(word)) || words.some((word) => MADE_UP.test(word));
}

function isExpression(value: string): boolean {
  const name = EXPRESSION.exec(value)?.[1];
  if (name?.includes("_") && value.includes(`${name}(`)) return true;
  // A password drawn from all the signs has such a start now and then.
  return name !== undefined && !isRandom(name) && !isRandom(value.replace(/(?<![A-Za-z\d])\w{1,2}(?=[.(])/g, ""));
}

/** A password may hold a few letters or signs beyond ASCII, and one drawn at random may start with `$`. */
function inAscii(value: string): string {
  const foreign = value.match(/[^\s!-~]/g)?.length ?? 0;
  const ascii = foreign * 3 <= value.length && !value.includes("…") ? value.replace(/[^\s!-~]/g, "e") : value;
  return /^\$(?=.*[a-z])(?=.*\d)[A-Za-z\d]{12,}$/.test(ascii) && isRandom(ascii) ? ascii.slice(1) : ascii;
}

/** A variable with its default, a change in a diff of words, and one word in brackets. */
const FILLED_TEMPLATE = /^\$\{\w+:?[-?}]|^\[-.*-\]|^[$%]?[{(<[]+\w+[)}>\]]+$/;

/** Drawn from all the signs. Such a password can start like a variable or a call, but code has words, dots or commas. */
function isNoise(value: string): boolean {
  const signs = new Set(value.match(/[!@#$%^&*?()[\]{}<>]/g));
  const isCode = /[.,\\|"']/.test(value) || FILLED_TEMPLATE.test(value);
  return value.length >= 12 && signs.size >= 2 && !isCode && oddness(value) >= 0.45 && isRandom(value);
}

export function lookOf(given: string): Look {
  const value = inAscii(given);
  if (/[^!-~]/.test(value) || !/[A-Za-z\d]/.test(value)) return "other";
  if (NUMBER.test(given) || REGULAR_EXPRESSION.test(value)) return "other";
  if (REFERENCES.some((reference) => reference.test(value))) return "other";
  if (isMadeUp(value) || VARIABLE.test(value) || isExpression(value)) return isNoise(value) ? "random" : "other";
  if (NAMES_A_SECRET.test(value)) return "words";
  if (isRandom(value)) return "random";
  const rest = withoutTerms(value);
  if (PAIR.test(value)) return "other";
  const isDressed = /\d|[A-Za-z][!@#$%^]+[A-Za-z]/.test(rest) && /[A-Za-z]/.test(rest) && !NUMBERED_NAME.test(value);
  const hasAllSorts = /[a-z]/.test(rest) && /[A-Z]/.test(rest) && /\d/.test(rest) && !/[/|].*[/|]/.test(value);
  if (isDressed && (DRESSED.test(value) || hasAllSorts)) return "chosen";
  return IDENTIFIER.test(value) ? "words" : "other";
}

/** Whether a value is unlike any ordinary text, so that it means the secret wherever it stands. */
export const isDistinctive = (value: string): boolean => value.length >= 6 && /random|chosen/.test(lookOf(value));

/** In `code`, most values are names. In a `command` or a form's body, what follows a password's flag is nothing else. */
export type Setting = "code" | "data" | "command";

const NEVER = Infinity;

/** The shortest value that counts. */
const SHORTEST: Record<Setting, Record<LabelKind, Record<Exclude<Look, "other">, number>>> = {
  code: {
    password: { random: 12, chosen: NEVER, words: NEVER },
    token: { random: 12, chosen: NEVER, words: NEVER },
    key: { random: 20, chosen: NEVER, words: NEVER },
  },
  data: {
    password: { random: 6, chosen: 6, words: 16 },
    token: { random: 8, chosen: 12, words: NEVER },
    key: { random: 20, chosen: NEVER, words: NEVER },
  },
  command: {
    password: { random: 4, chosen: 4, words: 5 },
    token: { random: 8, chosen: 8, words: 12 },
    key: { random: 20, chosen: NEVER, words: NEVER },
  },
};

/** Lower-case words and numbers with dashes between, as things are named: `shop-tls-2024`. */
export const SLUG = /^(?:(?:[a-z]+\d*|\d+)[_./-])+(?:[a-z]+\d*|\d+)$/;

/** Words with the ending that Kubernetes draws for a name, which has no vowels. */
const GENERATED_NAME = /^(?:[a-z]{2,}-){2,}[b-df-hj-np-tv-xz2-9]{5,10}$/;

/** Bare words are a passphrase only if no programmer would name something so. */
const isPassphrase = (value: string, setting: Setting): boolean =>
  setting === "command"
    ? !/^[A-Z_-]+$/.test(value)
    : /^[a-z-]+$/.test(value) && !/pass|secret|token|key|auth/.test(value);

export function isSecret(value: string, kind: LabelKind, setting: Setting): boolean {
  // Most labels are followed by too little, or by a word. That is quick to see.
  if (
    value.length < SHORTEST[setting][kind].random ||
    (setting !== "command" && /^\W?[A-Za-z][a-z]{0,10}\W?$/.test(value))
  )
    return false;
  if (kind === "password" && setting !== "code" && /^\d{6,}$/.test(value)) return !isMadeUp(value);
  const look = lookOf(value);
  if (look === "other" || value.length < SHORTEST[setting][kind][look]) return false;
  if (look === "random") return kind === "password" || !GENERATED_NAME.test(value);
  // People choose passwords, but a token made of words is a name or an example.
  if (kind !== "password" && (SLUG.test(value) || /token/i.test(value))) return false;
  return look === "chosen" || isPassphrase(value, setting);
}
