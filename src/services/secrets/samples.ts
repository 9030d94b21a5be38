/** Text that documentation and tests put where a secret would go. */
import { oddness } from "./randomness.js";

const TEMPLATE =
  /^(?:%?[<{[($]|\\?\$).*[>}\])]$|^%[\w.]{1,30}%$|^\$[A-Z_]+$|^%[sdv]$|\$\{|\{\{|\*{3}|^.{0,30}\.\.\.$|^.{0,12}\.\.\..{0,12}$/;
/** No random text has these by chance. The last is the seed in every guide to one-time passwords. */
const SURE_MARKS =
  /[Ee]xample|EXAMPLE|[Pp]laceholder|PLACEHOLDER|[Rr]edacted|REDACTED|change[_-]?me|CHANGE[_-]?ME|x{8}|X{8}|[_-]x{5,7}(?:[_-]|$)|0{12}|JBSWY3DPEHPK3PXP/;
/** About one random key in a thousand has one of these. */
const LIKELY_MARKS =
  /example|sample|change[_-]?me|dummy|(?:^|[^a-z])(?:your|my|fake|insert|replace)[_-]|x{6}|[_-]x{3}/i;

const WORDS_AT_MOST = 0.12;
/** Words of one case with dashes between may have a vendor's odd prefix among them. */
const SLUG_AT_MOST = 0.25;

const isOneCase = (text: string): boolean => !/[a-z]/.test(text) || !/[A-Z]/.test(text);

/** Half of it or more is crossed out, as in `SG.xxxxx` and `xxx.yyy.zzz`. */
const isCrossedOut = (value: string): boolean =>
  value !== "" && value.replace(/([xyz])\1{2,}/gi, "").length * 2 <= value.length;

export const isSample = (value: string): boolean =>
  TEMPLATE.test(value) ||
  isCrossedOut(value) ||
  SURE_MARKS.test(value) ||
  (LIKELY_MARKS.test(value) &&
    (value.length < 16 ||
      oddness(value) < (isOneCase(value) && /[_-].*[_-]/.test(value) ? SLUG_AT_MOST : WORDS_AT_MOST)));

/** For text in a token's form, which gets the benefit of the doubt: it is a name only if it is plainly words. */
export const isPlainlyWords = (value: string): boolean =>
  !/\d/.test(value) &&
  (isOneCase(value) ? !/^[A-Z]+$/.test(value) : value.length >= 30) &&
  oddness(value) < WORDS_AT_MOST;
