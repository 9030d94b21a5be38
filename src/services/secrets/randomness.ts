/** Tells text that a program drew at random from text made of words. */

/** For each letter from a to z, those that commonly follow it: 98% of the pairs in source code and its comments. */
// prettier-ignore
const FOLLOWERS = [
  "abcdefghiklmnprstuvwxyz", "abcdefijloprstuy", "acdefhiklmnoprstuy", "abcdefgilmnoprstuvy", "abcdefghiklmnopqrstuvwxy",
  "acdefilnoprstuy", "aceghilmnoprstu", "aeilmorstuy", "abcdefgklmnoprstvxz", "aeosu",
  "adeilnosuw", "abcdefgilmnoprstuvy", "abdeilmnoprstuy", "abcdefghiklmnoprstuvy", "abcdefgiklmnoprstuvwxy",
  "acdefhilmoprstuy", "u", "abcdefgiklmnoprstuvwy", "acdefghiklmnopqrstuwy", "abcdefhilmnoprstuvwyz",
  "abcdefgilmnoprst", "aeio", "aehilnors", "acefipst", "acdegilmnoprstw",
  "aeio",
];

const WITH_NUMBERS = String.raw`(?:sha3?|md|aes|rsa|argon|pbkdf|bcrypt|blake|chacha|poly|ed|curve|secp|pkcs|oauth|auth|base|utf|u?int|float|bytes|(?:var)?char|string|rfc|iso|ipv|tls|web|[hrpe]s(?=256|384|512))[-_]?\d{1,5}(?:\.\d|id|[bdis](?![a-z])|[kr]1)?|x509|x25519|[bfiu](?:8|16|32|64)|v\d|s3|ec2|k8s|i18n|e2e|2fa`;
const ABBREVIATIONS =
  "jw[ekst]s?|pwd?|cfg|ctx|[cx]srf|hmac|pkce|[cg]cm|kms|kdf|mfa|ldap|vpn|gpg|pgp|svc|https?|ss[hl]|tls|sdk|sql|xml|html|dns|gcp|db";

/** Words of the trade, which have digits or odd letters. */
const TERMS = new RegExp(`${WITH_NUMBERS}|${ABBREVIATIONS}`, "gi");

const PIECE = /[A-Z]{2,}(?![a-z])|[A-Z]?[a-z]+|[A-Z]|\d+/g;
/** One that code seldom has inside a word. */
const ODD_SIGN = /(?<=[^&*])[!@#$%^&*~](?=[^&*({])/g;
const LONGEST_JUDGED = 200;

/** Whether a word can end between two characters, as it does in `sha256Hex` and `argon2_hash`. */
const isBoundary = (before = "", after = ""): boolean => !/[A-Za-z][a-z]|\d\d/.test(before + after);

/** The text with a space for each term that stands as a word of its own. */
export const withoutTerms = (text: string): string =>
  text.replace(TERMS, (term, at: number) =>
    isBoundary(text[at - 1], term[0]) && isBoundary(term.at(-1), text[at + term.length]) ? " " : term,
  );

function rarePairsIn(letters: string): number {
  let count = 0;
  for (let at = 1; at < letters.length; at++)
    if (!FOLLOWERS[letters.charCodeAt(at - 1) - 97]?.includes(letters.charAt(at))) count++;
  return count;
}

/** Counts the pairs of neighbours, and those that words do not have: rare letters, a sign, a change of case or to a digit. */
function countPairs(whole: string): { all: number; odd: number } {
  const text = withoutTerms(whole.slice(0, LONGEST_JUDGED));
  const signs = text.match(ODD_SIGN)?.length ?? 0;
  let [all, odd, lastWord, lastEnd] = [signs, signs, "", -1];
  for (const { 0: piece, index } of text.matchAll(PIECE)) {
    const letters = /\d/.test(piece) ? "" : piece.toLowerCase();
    const rare = rarePairsIn(letters);
    const word = letters.length >= 2 && rare * 6 <= letters.length && /[aeiouy]/.test(letters) ? letters : "";
    const isJoint = index === lastEnd;
    const joinsWords = lastWord && word && lastWord.length + word.length >= 6;
    all += Math.max(0, letters.length - 1) + Number(isJoint);
    odd += rare + Number(isJoint && !joinsWords);
    [lastWord, lastEnd] = [word, index + piece.length];
  }
  return { all, odd };
}

/** The share of odd pairs: under 0.1 in words, 0.4 in random letters of one case, and 0.7 in random letters and digits. */
export function oddness(text: string): number {
  const { all, odd } = countPairs(text);
  return odd / (all || 1);
}

const isHex = (text: string): boolean => /^(?=.*\d)(?=.*[a-f])(?:0x)?[\da-f][\da-f-]{15,}$/i.test(text);

/** A short text needs more odd pairs to be told from an abbreviation, and one case allows fewer. */
export function isRandom(text: string): boolean {
  const { all, odd } = countPairs(text);
  const isOneCase = /^(?:[a-z ]{12,}|[A-Z ]{12,})$/.test(text);
  const least = all >= 20 ? 0.28 : 0.36;
  return isHex(text) || (odd >= 3 && odd / all >= (isOneCase ? 0.2 : least));
}
