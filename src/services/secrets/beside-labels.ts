/** A value beside its label, in the shapes that tools print and people write. Each label costs a bounded look around it. */
import { kindOfLabel, LABEL_STEM, type LabelKind } from "./labels.js";
import type { Match } from "./match.js";
import { isRandom } from "./randomness.js";
import { PLACEHOLDER_START } from "./replace.js";
import { isSecret, type Setting } from "./values.js";

const LABEL_END = new RegExp(String.raw`(?:${LABEL_STEM.source})(?:[\w-]|\.(?=\w))*`, "gi");
const LONGEST_LABEL = 80;
const LOOK_BACK = 160;
const LOOK_AHEAD = 160;
/** A value this long is not searched again for the labels in it. */
const LONG_VALUE = 200;

// What leads from a label to its value. Each pattern ends where the value starts.
const CLOSING = String.raw`(?:\\*["'\x60\]*]{1,2}|%5D)?`;
/** Spaces and a terminal's colours. */
const GAP = String.raw`(?:[ \t]|\x1b\[[\d;]{0,12}m){0,60}`;
const SIGN = String.raw`(?:%3D|:-(?=\w)|(?:: ?&?\w{1,12} )?=(?![=~>])|=>|:=|:(?!:)\*{0,2})`;
const ASSIGNED = new RegExp(CLOSING + GAP + SIGN + GAP, "y");
/** After any other word, the label is part of a compound: a token's address is no token. */
const NARROWING = String.raw`for|of|on|in|at|to|from|with|that|which|you|we|is|was|has|now|set|reset|[a-z]{2,12}ed|[Vv]alue|[#v]?\d{1,2}|[Pp]rod\w*|[Ss]taging|[Dd]ev`;
/** Words that narrow a label down: "(prod)", "for staging", "has been reset". */
const WORDS = String.raw`${CLOSING}(?: ?[([][^\n()[\]]{1,40}[)\]])?(?:(?: (?:${NARROWING})\b|,| [-–—/] [a-z]{1,20}(?=:))(?: [^\s:=;{}]{1,40}){0,6}?)??`;
const WORDS_AND_SIGN = new RegExp(
  String.raw`${WORDS}\*{0,2}(?:[ .]{0,40}:| =| -+>| [-–—→](?! \w{1,20}:))\*{0,2}[ \t]{1,8}`,
  "y",
);
const WORDS_AND_VERB = new RegExp(String.raw`${WORDS} (?:(?:is |was )?(?:set|reset|changed) to|is now|is|was) `, "y");
const ON_NEXT_LINE = new RegExp(
  String.raw`${CLOSING}(?: (?:${NARROWING}|\()[\w (),'./-]{0,100})?:\*{0,2}(?: [|>]-?)?[ \t]{0,8}(?:\r?\n[ \t]{0,40}){1,2}(?:- )?(?=[^\s:]{1,4096}\r?(?:\n|$))`,
  "y",
);
/** As Redis lists a name and its value, and a database client one column. */
const ALONE_BELOW = /"?\r?\n(?: ?\d{1,4}\) )?(?=\S{1,4096}\r?(?:\n|$))/y;
const NEXT_ARGUMENT = /\\*["'],\s{0,40}b?(?=\\*["'])/y;
const NEXT_LIST_ITEM = /["']?\r?\n {0,40}- (?!["']?-)/y;
const NEXT_WORD = /(?:"(?= "))? {1,2}(?!-)/y;
const NEXT_CELL = /[`*]{0,2}[ \t]{0,80}[|│║┃][ \t]{0,80}|(?:\t| {2})[ \t]{0,80}/y;
const ELEMENT_TEXT = /[^<>\n]{0,80}(?<!\/)>(?:<!\[CDATA\[|\r?\n[ \t]{0,40}(?=[^\s<]{1,4096}\s{1,40}<\/))?/y;
const NAMED_ELEMENT_TEXT = /"[^<>\n]{0,80}(?<!\/)>(?=[^\s<]{1,4096}<\/)/y;
const PLIST_STRING = /<\/key>\s{0,40}<string>/y;
const FORM_PART = /"\r?\n\r?\n/y;
/** From a name that is itself a value, past other fields, to the field `value`. */
const VALUE_FIELD =
  /(?:(?!\b(?:[nN]ame|[kK]ey)\\*["']?\s?[:=])[^]){1,400}?(?<![\w-])(?:Parameter|Output)?[vV]alue\\*["']?(?:\s?[:=] ?|>)/y;
/** The value that a variable falls back on: in JavaScript, and in Terraform. */
const FALLBACK = /(?:["']\])? (?:\|\||\?\?) (?=["'`])|" \{[^{}]{0,200}?\bdefault {1,20}= /y;
/** The new value of a change: in a plan, a diff of words, and a diff of the line below a name. */
const CHANGED =
  / {1,40}= "[^"\n]{0,200}" -> |[=: ]{1,3}\[-\S{1,200}?-\]\{\+|["']?\r?\n- {1,40}value:[^\n]{0,400}\n\+ {1,40}value: /y;
/** A string in what its language or a debugger puts around it: `b'…'`, `Some("…")`, `string(20) "…"`, or a line break. */
const WRAPPER = String.raw`(?:[\w.:&[\]]{0,40}\(\s{0,40}(?:default=)?){0,2}(?:\[\s{0,40}|\{\s{0,40}"S": ?|string\(\d+\) |\(string\) \(len=\d+\) |[bru@])?`;
const IN_WRAPPER = new RegExp(
  String.raw`(?:(?:["']\]?|\[\d{0,4}\]| string)? ?(?:(?:: ?&?\w{1,12} )?=>?|:=?|<-)\s{0,40}${WRAPPER}|(?<![pP]ass|[A-Z])\()(?=["'])`,
  "y",
);
/** `auth=("ann", "…")`. */
const SECOND_OF_PAIR = /(?: ?[=:] ?\w{0,20})?\(["'][^"'\n]{1,80}["'], ?(?=["'])/y;
/** From a field that a test fills in. */
const FILLED = /["']\)\.(?:fill|type|send_?[kK]eys)\(/y;
/** As Go prints a map of lists. */
const IN_GO_LIST = /:\[(?=[^\s\]]{1,4096}\])/y;
/** As Terraform prints an output. */
const INNER_VALUE = /": ?\{[^{}]{0,120}?"value": ?/y;

// What stands before a label.
const NAME_FIELD = /(?:name|key|type)(?:\\*["'])?(?:\s{0,40}[:=]\s{0,4}|>)(?:\\*["'])?[\w/:-]{0,80}$/i;
/** A part of a longer name, or of the address of a README's badge. */
const NO_LABEL = /\w::$|\barn:[\w:-]{0,80}$|\.svg\?\S{0,80}$/;
const FIRST_IN_CELL = /(?:^|[|│║┃])[\s\d>→*`-]*(?:[A-Za-z]+ ){0,2}$/;
/** netrc, redis.conf, a Dockerfile, and `config set`. */
const TAKES_NEXT_WORD = /^\s*$|\b(?:login \S+|connect \S+|ENV|set|config|mysqladmin .{0,80}) \S*$/;
const CODE_LINE =
  /(?:^|[\s(])(?:(?:const|let|var|val|final|return|def|func|if|assert|expect)\b|self\.|this\.|#define )|:=|[({,] ?$/;
/** In "the token for request: 7f3a…", the value is the request's. */
const OTHER_SUBJECT =
  /\b(?:id|uuid|hash|sha\d*|digest|checksum|fingerprint|commit|name|file|path|url|version|error|failed|(?:for|of|in|on|to|from) (?:user(?:name)?|account|session|request|trace|branch|job|run|pod|secret))(?: is| was)?\W*$/i;

const VALUE =
  /(\\*["'`]|\*\*)((?:(?!\1)(?:\\"(?=[^\s"]{1,200}")|[^\n])){1,4096})\1|((?:[A-Za-z2-7]{4} ){3,15}[A-Za-z2-7]{4}\b)|[^\s"'`|│║┃][^\s"'`│║┃]{0,4096}/y;
/** Most sentences have no word with a digit, a sign or a capital inside, and so need no closer look. */
const COULD_BE_SECRET = /[A-Za-z][\d!@#$%^&A-Z]|\d[A-Za-z\d]{5}|[a-z-]{16}/;
/** As seeds and app passwords are shown. */
const IN_GROUPS = /^(?:[A-Za-z2-7]{4} ){3,}[A-Za-z2-7]{4}$/;
const NEXT_PAIR = /[;,&](?=[\w%[\].-]{1,40}=)|,(?=[a-z]\w{0,40}:)/;
const NEXT_PAIR_IN_LIST = /[;,](?=[\w.-]{1,40}=)/;

interface Label {
  text: string;
  kind: LabelKind;
  /** Its line, up to where it starts. */
  before: string;
  end: number;
}

interface Value {
  start: number;
  text: string;
  /** The start of what follows it, from any closing quote. */
  after: string;
}

/** The label whose stem starts at `index`. It may be of two words, as in `API Key: …`. */
function labelAt(text: string, index: number, end: number): Label | undefined {
  const lead = text.slice(Math.max(0, index - LOOK_BACK), index);
  const escapedBreak = lead.lastIndexOf("\\n");
  const line = lead.slice(Math.max(lead.lastIndexOf("\n") + 1, escapedBreak < 0 ? 0 : escapedBreak + 2));
  let from = line.length;
  while (from > 0 && /[\w.-]/.test(line.charAt(from - 1))) from--;
  if (line.startsWith("%5B", from - 1)) from += 2;
  const [before, name] = [line.slice(0, from), line.slice(from) + text.slice(index, end)];
  const previous = /^[A-Za-z]+$/.test(name) ? /(?:^|\W)(?!export |set )([A-Za-z\d]{1,20} )$/.exec(before)?.[1] : "";
  const spelled = (previous ?? "") + name;
  const kind = kindOfLabel(name === "SecureString" ? name : spelled);
  const isVerdictOfTest = name === "PASS" && text[end] !== "=";
  if (!kind || isVerdictOfTest || NO_LABEL.test(before) || before.endsWith(PLACEHOLDER_START)) return undefined;
  return { text: name, kind, before, end };
}

/** An unquoted value ends where the syntax around it goes on. */
function trimmed(raw: string, { text, before }: Label, isAfterSpace: boolean): string {
  const inList = /;\s?$/.test(before) || /^[A-Z][a-z]/.test(text);
  const mayBeInForm = /[?&]$/.test(before) || (!isAfterSpace && /[a-z]/.test(text));
  const [own = ""] = raw.split(mayBeInForm ? NEXT_PAIR : NEXT_PAIR_IN_LIST, 1);
  const [cut = ""] = own.split(/[?&]$/.test(before) ? /[&#>)]/ : inList ? /;/ : /$/, 1);
  // eslint-disable-next-line no-control-regex
  const [value = ""] = cut.split(/\\[nr"]|<\/|\]\((?=[\w.#-]*[:/.#])|\+\}$|\x1b/, 1);
  let end = value.length;
  while (end > 0 && ",;}])\\>.".includes(value.charAt(end - 1)) && !value.endsWith("...", end)) end--;
  return value.slice(0, end);
}

function valueAfter(text: string, label: Label, lead: RegExp): Value | undefined {
  lead.lastIndex = label.end;
  if (!lead.test(text)) return undefined;
  VALUE.lastIndex = lead.lastIndex;
  const [raw, quote = "", quoted, groups] = VALUE.exec(text) ?? [];
  if (raw === undefined) return undefined;
  const start = lead.lastIndex + quote.length;
  const value =
    quoted ??
    (groups && isRandom(groups) ? groups : trimmed(raw.split(" ", 1)[0] ?? "", label, text[start - 1] === " "));
  return { start, text: value, after: text.slice(start + value.length, start + value.length + 40) };
}

/** `sign` is what stands between the label and the value. */
function settingOfAssignment({ text, before }: Label, sign: string, { after }: Value): Setting {
  const isInForm = /[?&](?:\w+(?:\[|%5B))?$/.test(before) || /^&\w/.test(after);
  const isForCommand = /(?:export|-e|--env) $/.test(before) || /^["']? [a-z./]/.test(after);
  const isArgument = text.startsWith("--") || isInForm || (/^[A-Z][A-Z\d_]+$/.test(text) && isForCommand);
  if ((isArgument && /^\S*=\S*$/.test(sign)) || /\b(?:curl|wget) (?:.* )?-/.test(before)) return "command";
  const isCode = !/["']$/.test(before) && (CODE_LINE.test(before) || /^["'`]?[,)]|^["'`];/.test(after));
  return isCode ? "code" : "data";
}

const hasBothCases = (text: string): boolean => /[a-z]/.test(text) && /[A-Z]/.test(text);

type Candidate = [value: Value | undefined, setting: Setting];

/** Where people write a label in a sentence, its value may be in any of these places. */
function candidatesInProse(text: string, label: Label): Candidate[] {
  if (label.kind === "key" || /^(?:auth|pass|pat)$/i.test(label.text)) return [];
  if (!COULD_BE_SECRET.test(text.slice(label.end, label.end + LOOK_AHEAD))) return [];
  const ownValue = (lead: RegExp): Value | undefined => {
    const value = valueAfter(text, label, lead);
    return value && OTHER_SUBJECT.test(text.slice(label.end, value.start)) ? undefined : value;
  };
  const word = /^key$/i.test(label.text) ? undefined : ownValue(NEXT_WORD);
  const isDirective =
    TAKES_NEXT_WORD.test(label.before) &&
    !CODE_LINE.test(label.before) &&
    /^["']?(?:;|\r?\n|$| -| account )/.test(word?.after ?? "");
  return [
    [ownValue(WORDS_AND_SIGN), "data"],
    [ownValue(WORDS_AND_VERB), "data"],
    [ownValue(ON_NEXT_LINE), "code"],
    // In "revoked token 7f3a…", one case and hex digits are an id.
    isDirective ? [word, "data"] : [word && hasBothCases(word.text) ? word : undefined, "code"],
  ];
}

/** The value of a label, by the first syntax that fits. */
function candidateInSyntax(text: string, label: Label): Candidate | undefined {
  const { before, end } = label;
  const after = (lead: RegExp): Value | undefined => valueAfter(text, label, lead);
  if (/<(?:\w+:)?$/.test(before)) return [after(ELEMENT_TEXT), "data"];
  const inner = after(INNER_VALUE) ?? after(IN_GO_LIST);
  if (inner) return [inner, "data"];
  const inCode = after(FALLBACK) ?? after(FILLED) ?? (/auth$/i.test(label.text) ? after(SECOND_OF_PAIR) : undefined);
  if (inCode) return [inCode, "code"];
  const assigned = after(ASSIGNED);
  if (assigned && !/^>?-?$/.test(assigned.text))
    return [assigned, settingOfAssignment(label, text.slice(end, assigned.start), assigned)];
  if (NAME_FIELD.test(before))
    return [after(FORM_PART) ?? after(PLIST_STRING) ?? after(NAMED_ELEMENT_TEXT) ?? after(VALUE_FIELD), "data"];
  const isFlag = label.text.startsWith("-");
  const item = isFlag && /- ["']?$/.test(before) ? after(NEXT_LIST_ITEM) : undefined;
  const argument = item ?? (isFlag || /[([] ?b?\\*["']$/.test(before) ? after(NEXT_ARGUMENT) : undefined);
  if (argument) return [argument, isFlag || /^[A-Z_]+$/.test(label.text) ? "data" : "code"];
  if (isFlag && /(?:^|\s)$/.test(before)) {
    const word = after(NEXT_WORD);
    // In prose and in help, more words follow a flag.
    return [word, /^["']?(?: -| ?[|;&>]|$)/.test(word?.after ?? "") ? "command" : "data"];
  }
  const below = /^(?: ?\d+\) ")?$/.test(before) && label.kind !== "key" ? after(ALONE_BELOW) : undefined;
  if (below) return [below, "code"];
  const cell = FIRST_IN_CELL.test(before) ? after(NEXT_CELL) : undefined;
  // A cell that holds a sentence holds no secret.
  return cell && [/^[`*]* [^\s|│║┃]/.test(cell.after) ? undefined : cell, CODE_LINE.test(before) ? "code" : "data"];
}

const hasStringNearby = (text: string, { end }: Label): boolean =>
  /["'][^\s"']{12}/.test(text.slice(end, end + LOOK_AHEAD));

/** A bare `key` is as often an id, so it needs both cases, and none of an id's punctuation. */
const isId = ({ text, kind }: Label, value: string): boolean =>
  kind === "key" && /^-*key$/i.test(text) && !(hasBothCases(value) && !/[/.:]\w*[/.:]|-.*-.*-/.test(value));

function holdsSecret(label: Label, { text }: Value, setting: Setting): boolean {
  const joined = IN_GROUPS.test(text) && isRandom(text) ? text.replaceAll(" ", "") : text;
  return isSecret(joined, label.kind, setting) && !isId(label, joined);
}

export function findBesideLabels(text: string, isSource: boolean): Match[] {
  const found: Match[] = [];
  const stems = new RegExp(LABEL_END);
  for (let stem = stems.exec(text); stem; stem = stems.exec(text)) {
    const label = stem[0].length <= LONGEST_LABEL && labelAt(text, stem.index, stems.lastIndex);
    if (!label) continue;
    const inSyntax = candidateInSyntax(text, label);
    const candidates: Candidate[] = inSyntax
      ? [inSyntax, [valueAfter(text, label, CHANGED), "data"]]
      : candidatesInProse(text, label);
    if (hasStringNearby(text, label)) candidates.push([valueAfter(text, label, IN_WRAPPER), "code"]);
    for (const [value, setting] of candidates) {
      if (!value || found.slice(-candidates.length).some(({ start }) => start === value.start)) continue;
      const end = value.start + value.text.length;
      const isFound = holdsSecret(label, value, isSource ? "code" : setting);
      if (isFound) found.push({ start: value.start, end, kind: "secret" });
      if (isFound || value.text.length >= LONG_VALUE) stems.lastIndex = Math.max(stems.lastIndex, end);
    }
  }
  return found;
}
