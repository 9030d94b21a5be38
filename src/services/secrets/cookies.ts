/** Cookies that sign someone in. Their names are each site's own, so any with a random value counts. */
import { type Detector, type Match, matchesOf } from "./match.js";
import { isRandom } from "./randomness.js";
import { lookOf } from "./values.js";

/** A header, curl's flag, or a list of headers as Node and Python print it. */
const COOKIES =
  /(?:cookies?\\?["']?(?: ?[:=,]|(?<=--cookie))|\s-b)[[\s]{0,20}\\?["']?(?=[\w.%$-]{1,80}=)([^\n]{1,8192}(?:(?<=["'],)\n[^\n]{1,8192}){0,20})/gi;
const PAIR =
  /(?<=^|; ?|,\s{1,20}["']?|,["'])([\w.%$-]{1,80})=(?:\\?"(?=[^"]{1,4096}"(?:;|\s*$)))?([^\s;,"'`\\]{8,4096})/g;
/** curl's and wget's cookie file. */
const IN_JAR = /\t(?:TRUE|FALSE)\t\d{1,12}\t([^\t\n]{1,80})\t(\S{8,4096})/g;
/** As a browser's tools list them. */
const IN_RECORD =
  /name["']?: ?["']([^"'\n]{1,80})["'],\s{0,40}["']?value["']?: ?["']([^"'\s]{8,4096})(?=["'],\s{0,40}["']?(?:domain|path|httpOnly))/g;

/** A cookie's attributes, and the cookies that count visitors. */
const HARMLESS =
  /^(?:path|domain|expires|samesite|_ga(?:_\w+)?|_gid|_gcl_\w+|_fbp|__utm\w|_hj\w+|ajs_\w+|\w*consent\w*)$/i;
const SIGNS_IN = /sess|sid|auth|token|login|remember|jwt|identity/i;

function signsIn(value: string, { 1: name = "" }: RegExpExecArray): boolean {
  if (HARMLESS.test(name) || value.length < (SIGNS_IN.test(name) ? 8 : 16)) return false;
  // Encoded text, such as a list of preferences, is judged by what it says.
  const plain = value.replace(/%[\dA-F]{2}/g, "-");
  return (
    lookOf(plain) === "random" ||
    (SIGNS_IN.test(name) && plain.split(/[|:.-]/).some((part) => part.length >= 20 && isRandom(part)))
  );
}

function inHeaders(text: string): Match[] {
  const found: Match[] = [];
  for (const { 0: header, 1: pairs = "", index } of text.matchAll(COOKIES)) {
    const from = index + header.length - pairs.length;
    for (const { start, end, kind } of matchesOf(pairs, PAIR, "cookie", signsIn))
      found.push({ start: from + start, end: from + end, kind });
  }
  return found;
}

export const findCookies: Detector = (text) => [
  ...(["ookie", "OOKIE", " -b "].some((part) => text.includes(part)) ? inHeaders(text) : []),
  ...(["\tTRUE\t", "\tFALSE\t"].some((part) => text.includes(part)) ? matchesOf(text, IN_JAR, "cookie", signsIn) : []),
  ...(text.includes("httpOnly") ? matchesOf(text, IN_RECORD, "cookie", signsIn) : []),
];
