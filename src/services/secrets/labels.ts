/** Whether a name says "secret", and which sort. */
import { wordsIn } from "../../effects/verbs.js";

/** Every label holds one of these. */
export const LABEL_STEM = /pass|pw|secret|token|key|credential|auth|psk|_pat\b|seed|sess|cookie|SecureString/i;

/** These may follow a label's main word, and change nothing. */
const TRAILING =
  /^(?:value|val|string|str|data|base|b|hex|raw|plain|plaintext|text|\d+|prod|production|staging|dev|live|old|new|confirm|confirmation|again|repeat)$/;
const PASSWORD =
  /(?:password|passwd|passphrase|passcode|passwort)$|^(?:passwords|pass|pwd|pw|requirepass|masterauth|bindpw|rootpw|(?:db|smtp|key|store|ssh|user)pass)$/;
const TOKEN =
  /(?:secret|token|(?:api|access|secret|private|master|app|auth|license)key)$|^(?:credentials?|auth|psk|pat|phpsessid|j?sessionid)$/;
/** These are tokens only after certain words. */
const TOKEN_AFTER = new Map([
  [
    "key",
    /^(?:api|secret|access|private|master|encryption|encrypt|signing|license|licence|account|shared|preshared|client|app|application|auth|admin|service|role|subscription|primary|secondary|webhook|session|write|hmac|jwt|deploy|server|consumer|functions|unseal|recovery|root|fernet|integration|setup|[th]?otp|mfa|2fa|authenticator)$/,
  ],
  ["keys", /^(?:api|secret)$/],
  ["seed", /^(?:[th]?otp|mfa|2fa|factor|authenticator|secret)$/],
  ["cookie", /^(?:session|auth|login)$/],
]);
/** After these, a label speaks about a secret. */
const ABOUT = /^(?:hashed|encrypted|has|is|use|no|max|min|num)$/;
/** After these, a token or a key is a handle that opens nothing. */
const HANDLE =
  /^(?:pub|publishable|anon|site|next|prev|page|starting|continuation|pagination|cursor|sync|resume|idempotency|request|lock|change|update|cancel|cancellation|existing|cache|sort|foreign|partition|issue|gpg|routing|object|s3|row|translation|host|ssh|kms|design|color|eos|bos|pad|unk|unexpected)$/;

/** After these, a pass is a step of a compiler's or a renderer's work. */
const STEP =
  /^(?:first|second|third|last|next|single|multi|final|render|shadow|depth|compute|compiler|opt|function|module|low|high|band)$/;

/** `password`: people choose it, so it may be short and read like words. `token`: a program makes it. `key`: it may be any id. */
export type LabelKind = "password" | "token" | "key";

export function kindOfLabel(label: string): LabelKind | undefined {
  if (label === "SecureString") return "password";
  // The shell's working folder, and AWS's name for a request's id.
  if (/^(?:(?:OLD)?PWD|ClientToken|--client-token)$/.test(label)) return undefined;
  const words = wordsIn(label.replace(/(?<=[a-z])(?=\d+$)/i, "_").replace(/2FA/g, "2fa"));
  while (words.length > 1 && TRAILING.test(words.at(-1) ?? "")) words.pop();
  const [last = "", before = ""] = [words.at(-1), words.at(-2)];
  if (words.includes("public") || ABOUT.test(before)) return undefined;
  if (last === "pass" && STEP.test(before)) return undefined;
  if (PASSWORD.test(last)) return "password";
  if (/^(?:token|key)$/.test(last) && HANDLE.test(before)) return undefined;
  if (TOKEN.test(last) || TOKEN_AFTER.get(last)?.test(before)) return "token";
  const isLoneKey = /^[A-Z\d]+_[A-Z\d_]+$/.test(label) || /\d$/.test(label) || words.length === 1;
  return last === "key" && isLoneKey ? "key" : undefined;
}
