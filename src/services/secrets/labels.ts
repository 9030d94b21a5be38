/** Whether a label says "secret", and whether what follows it looks like a value. */

import { wordsIn } from "../../effects/verbs.js";
import { isSample, wordShare } from "./match.js";

const TRAILING =
  /^(?:value|val|string|str|data|base|b|hex|raw|plain|plaintext|text|\d+|prod|production|staging|dev|live|old|new)$/;
const PASSWORD =
  /(?:password|passwd|passphrase|passcode)$|^(?:pass|pwd|pw|requirepass|masterauth|bindpw|rootpw|(?:db|smtp|key|store|ssh)pass)$/;
const TOKEN =
  /(?:secret|token|(?:api|access|secret|private|master|app|auth|license)key)$|^(?:credentials?|auth|psk|pat)$/;
const SECRET_KEY =
  /^(?:api|secret|access|private|master|encryption|encrypt|signing|license|licence|account|shared|preshared|client|app|application|auth|admin|service|role|subscription|primary|secondary|webhook|session|write|hmac|jwt|deploy|server|consumer|functions|unseal|recovery|root|fernet|integration)$/;
const NOT_SECRET =
  /^(?:public|pub|publishable|anon|site|next|prev|page|continuation|pagination|cursor|sync|resume|idempotency|cancel|cancellation|max|min|num|has|is|use|existing|hashed|encrypted|cache|sort|foreign|partition|issue|project|gpg|routing|object|s3|row|storage|translation|host|ssh|kms|design|color|eos|bos|pad|unk|old)$/;

/** `password`: people choose it, so it may be short and read like words. `token`: a program makes it. `key`: it may be any id. */
export type LabelKind = "password" | "token" | "key";

export function kindOfLabel(label: string): LabelKind | undefined {
  const words = wordsIn(label.replace(/(?<=[a-z])(?=\d+$)/i, "_"));
  while (words.length > 1 && TRAILING.test(words.at(-1)!)) words.pop();
  const [last = "", before = ""] = [words.at(-1), words.at(-2)];
  if (
    words.includes("public") ||
    (NOT_SECRET.test(before) && !PASSWORD.test(last)) ||
    /^(?:hashed|encrypted)$/.test(before) ||
    (/^(?:old)?pwd$/i.test(label) && label === label.toUpperCase())
  )
    return undefined;
  if (PASSWORD.test(last)) return label === "PASS" || label === "pass" ? "key" : "password";
  if (TOKEN.test(last) || (last === "key" && SECRET_KEY.test(before))) return "token";
  return last === "key" && (/^[A-Z\d]+_[A-Z\d_]+$/.test(label) || /\d$/.test(label) || words.length === 1)
    ? "key"
    : undefined;
}

const REFERENCE =
  /^(?:[$%][A-Za-z_{(]\w*[)}%]?$|[$#%]?[{(<[]|![A-Z]|[&*@:][a-z_]+$|\\|(?:env|arn|vault|file|ref|secretref|sha\d+|md5|pbkdf2\w*|scrypt|projects)[:/$-]|ENC[[(]|\$(?:2[aby]|argon2\w*|[156y]|apr1)\$|--?[a-z])|^\w+:\/\/|^[\w.+-]+@[\w-]+\.[a-z]+$/;
const PATH =
  /^(?:~|\.{1,2}|[A-Z]:)[\\/]|^\/[a-z.][\w.-]*\/[\w./-]*$|^[\w./-]+\.(?:pem|key|json|ya?ml|txt|crt|pub|env|[jt]sx?|go|py|rb|exs?|md)(?::\d+)*$/;
const NUMBER_OR_TIME = /^[\d.,:TZ+-]+(?:[a-z]{1,2})?$|^[v^~]?\d+\.\d+\.\d/;
const CODE =
  /^[!&*]*[A-Za-z_$][\w$]*(?:(?:\??\.|::|->)[A-Za-z_$][\w$]*)*(?:[([<]|[!?]?[)\]]+$)|^[&*]*[A-Za-z_$][\w$]*(?:(?:\??\.|::|->)[A-Za-z_$][\w$]*)+!?$/;
const MADE_UP =
  /(?:^|[^a-z])(?:test|mock|stub|foo|bar|invalid|wrong|valid|expired|some|secret123|abc123|xyz)(?![a-z])|abcdef|123456|^(?:pass(?:word)?|secret|admin|token)\d{0,4}!?$/i;

export interface Labelled {
  kind: LabelKind;
  value: string;
  /** `env` is `NAME=value`. In `code`, a string is most often a name or a test's. */
  setting: "env" | "data" | "code";
  quoted: boolean;
}

export function looksLikeSecret({ kind, value, setting, quoted }: Labelled): boolean {
  const shortest = kind === "key" ? 20 : setting === "code" ? 12 : kind === "password" ? 6 : 8;
  if (value.length < shortest || /[^!-~]/.test(value) || value.includes("REDACTED")) return false;
  if (
    isSample(value) ||
    REFERENCE.test(value) ||
    PATH.test(value) ||
    (NUMBER_OR_TIME.test(value) && !(kind === "password" && /^\d+$/.test(value)))
  )
    return false;
  if (!quoted && /^[A-Za-z]+(?:Key|Token|Secret|Password)$/.test(value)) return false;
  const share = wordShare(value);
  if (!quoted && CODE.test(value) && wordShare(value.replace(/[([<].*/, "")) > 0.7) return false;
  if (
    /\\[dsw]|\[[a-z0]-[z9]|\.\*/i.test(value) ||
    (MADE_UP.test(value) && (value.length < 24 || share > 0.5 || /abcdef.*1234|1234.*abcdef/i.test(value)))
  )
    return false;
  const isSlug = /^(?:(?:[a-z]+\d?|\d+)[_-])+(?:[a-z]+\d?|\d+)$/.test(value);
  const isRandom =
    !isSlug &&
    (share < (/\d/.test(value) ? 0.75 : 0.65) || (value.length >= 16 && /\d[A-Za-z]+\d[A-Za-z]+\d/.test(value)));
  if (isSlug && kindOfLabel(value)) return false;
  if (kind === "key" || setting === "code")
    return isRandom && /\d|[a-z].*[A-Z]/.test(value) && !/^[a-z\d]+(?:[:/.][\w-]+)+$/.test(value);
  if (isRandom && /\d|[a-z].*[A-Z]|[^\w.-]/.test(value)) return true;
  // Words. They are a name, unless they are dressed as a password or stand in the environment.
  if (kind === "password")
    return (
      /\d|[^\w.-]/.test(value) ||
      /^[a-z]+(?:-[a-z]+){3,}$/.test(value) ||
      (setting === "env" && value.length >= 12 && !/^[A-Z_]+$|pass/.test(value))
    );
  return setting === "env"
    ? /\d/.test(value) || value.length >= 20
    : /\d/.test(value) && /[A-Z]|[^\w.-]/.test(value) && /[a-z]/.test(value) && value.length >= 12;
}
