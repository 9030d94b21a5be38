/** Tells text that a program drew at random from text made of words. */

/** For each letter from a to z, the letters that follow it in 98% of the words in English source code and its comments. */
const FOLLOWERS =
  `abcdefghiklmnprstuvwxyz abcdefijloprstuy acdefhiklmnoprstuy abcdefgilmnoprstuvy abcdefghiklmnopqrstuvwxy
acdefilnoprstuy aceghilmnoprstu aeilmorstuy abcdefgklmnoprstvxz aeosu adeilnosuw abcdefgilmnoprstuvy abdeilmnoprstuy
abcdefghiklmnoprstuvy abcdefgiklmnoprstuvwxy acdefhilmoprstuy u abcdefgiklmnoprstuvwy acdefghiklmnopqrstuwy
abcdefhilmnoprstuvwyz abcdefgilmnoprst aeio aehilnors acefipst acdegilmnoprstw aeio`.split(/\s/);

const WITH_NUMBERS = String.raw`(?:sha3?|md|aes|rsa|argon|pbkdf|bcrypt|blake|chacha|poly|ed|curve|secp|pkcs|oauth|auth|base|utf|u?int|float|bytes|(?:var)?char|string|rfc|iso|ipv|tls|web|[hrpe]s(?=256|384|512))[-_]?\d{1,5}(?:\.\d|id|[bdis]|[kr]1)?|x509|x25519|[bfiu](?:8|16|32|64)|v\d|s3|ec2|k8s|i18n|e2e|2fa`;
const ABBREVIATIONS = "jw[eiks]t?s?|jwt|pwd?|cfg|ctx|xsrf|hmac|pkce|[cg]cm|kms|kdf|mfa|ldap|vpn|gpg|pgp|svc";

/** Words of the trade, which have digits or odd letters. */
const TERMS = new RegExp(`${WITH_NUMBERS}|${ABBREVIATIONS}`, "gi");

const PIECE = /[A-Z]{2,}(?![a-z])|[A-Z]?[a-z]+|[A-Z]|\d+/g;
const LONGEST_JUDGED = 200;

/** Whether a word can end between two characters, as it does in `sha256Hex` and `argon2_hash`. */
const isBoundary = (before = "", after = ""): boolean => !/[A-Za-z][a-z]|\d\d/.test(before + after);

/** The text with a space for each term that stands as a word of its own. */
export const withoutTerms = (text: string): string =>
  text.replace(TERMS, (term, at: number) =>
    isBoundary(text[at - 1], term[0]) && isBoundary(term.at(-1), text[at + term.length]) ? " " : term,
  );

/** Counts the pairs of neighbours, and those that words do not have: rare letters, and a change of case or to a digit. */
function countPairs(text: string): { all: number; odd: number } {
  let [all, odd, last, lastEnd] = [0, 0, "", -1];
  for (const { 0: piece, index } of withoutTerms(text.slice(0, LONGEST_JUDGED)).matchAll(PIECE)) {
    const letters = /\d/.test(piece) ? "" : piece.toLowerCase();
    if (index === lastEnd) {
      const joinsWords = Math.min(last.length, letters.length) >= 2 && last.length + letters.length >= 6;
      all++;
      if (!joinsWords) odd++;
    }
    for (let at = 1; at < letters.length; at++) {
      all++;
      if (!FOLLOWERS[letters.charCodeAt(at - 1) - 97]?.includes(letters.charAt(at))) odd++;
    }
    [last, lastEnd] = [letters, index + piece.length];
  }
  return { all, odd };
}

/** The share of odd pairs: under 0.1 in words, 0.4 in random letters of one case, and 0.7 in random letters and digits. */
export function oddness(text: string): number {
  const { all, odd } = countPairs(text);
  return odd / (all || 1);
}

const isHex = (text: string): boolean => /^(?=.*\d)(?=.*[a-f])(?:0x)?[\da-f][\da-f-]{15,}$/i.test(text);

export function isRandom(text: string): boolean {
  const { all, odd } = countPairs(text);
  const isOneCase = /^(?:[a-z ]{12,}|[A-Z ]{12,})$/.test(text);
  return isHex(text) || (odd >= 3 && odd / all >= (isOneCase ? 0.2 : 0.36));
}
