/** Secrets that only the label beside them gives away, in the shapes that tools print. Each hit costs a bounded look around it. */

import { kindOfLabel, type LabelKind, looksLikeSecret } from "./labels.js";
import { isSample, type Match } from "./match.js";
import { PLACEHOLDER_START } from "./replace.js";

const HIT = /(?:pass|pwd|secret|token|key|credential|auth|psk|SecureString|_pw\b|_pat\b)[\w.-]*/gi;
const VALUE = String.raw`(?:(\\*["'\x60])((?:(?!\1)[^\n]){1,4096})\1|([^\s"'\x60|│║┃][^\s"'\x60│║┃]{0,4096}))`;
const shape = (lead: string): RegExp => new RegExp(lead + VALUE, "yd");

const ASSIGNED = shape(String.raw`(?:\\*["'\]*]{1,2})?[ \t]{0,60}(?:=>|:=|=(?![=~])|:(?!:)\*{0,2})[ \t]{0,60}`);
const SPACED = shape(" ");
const IN_NEXT_CELL = shape(String.raw`(?:[ \t]{0,80}[|│║┃][ \t]{0,80}|(?:\t| {2})[ \t]{0,80})`);
const IN_ELEMENT = /[^<>\n]{0,80}>()(?:<!\[CDATA\[)?([^<>\s]{1,4096}?)(?:\]\]>)?<\//dy;
/** From a name that is itself a value, past other fields, to the field `value`. */
const IN_VALUE_FIELD = shape(
  String.raw`(?:(?!\b(?:[nN]ame|[kK]ey)\\*["']?\s?[:=])[^]){1,400}?(?<![\w-])(?:Parameter|Output)?[vV]alue\\*["']?(?:\s?[:=] ?|>)`,
);
const NAME_FIELD = /(?:name|key|type)(?:\\*["'])?(?:\s{0,40}[:=]\s{0,4}|>)(?:\\*["'])?[\w/:-]{0,80}$/i;
const CODE_LINE = /(?:^|[\s(])(?:const|let|var|val|final|return|def|func|if|assert|expect|self\.|this\.)|:=|[({,] ?$/;

interface Found {
  start: number;
  value: string;
  quoted: boolean;
}

function valueAt(text: string, at: number, pattern: RegExp, stops?: RegExp): Found | undefined {
  pattern.lastIndex = at;
  const match = pattern.exec(text);
  const group = match?.[2] === undefined ? 3 : 2;
  const start = match?.indices?.[group]?.[0];
  if (start === undefined) return undefined;
  const raw = match?.[group] ?? "";
  if (group === 2) return { start, value: raw, quoted: true };
  const cut = (stops ? raw.split(stops, 1)[0]! : raw).split(/\\[nr"]|<\//, 1)[0]!;
  let end = cut.length;
  while (",;}])\\".includes(cut.charAt(end - 1) || " ")) end--;
  return { start, value: cut.slice(0, end), quoted: false };
}

/** `before` is the line up to the label, which ends at `end`. */
function valueFor(text: string, end: number, label: string, before: string): Found | undefined {
  if (before.endsWith("<") || /<\w+:$/.test(before)) return valueAt(text, end, IN_ELEMENT);
  const stops = /[?&]$/.test(before)
    ? /[&#>]/
    : /;\s?$/.test(before) || /^[A-Z][a-z]/.test(label)
      ? /;/
      : /[;,&](?=\w{1,40}=)/;
  const assigned = valueAt(text, end, ASSIGNED, stops);
  if (assigned) return assigned;
  if (NAME_FIELD.test(before)) return valueAt(text, end, IN_VALUE_FIELD);
  const isFirst = /(?:^|[|│║┃])[\s\d>→-]*(?:[A-Za-z]+ ){0,2}$/.test(before);
  const cell = isFirst ? valueAt(text, end, IN_NEXT_CELL) : undefined;
  // A flag, and the lines of netrc and redis.conf.
  return (
    cell ??
    (label.startsWith("--") ||
    (/^(?:password|requirepass|masterauth)$/.test(label) && /^\s*$|\blogin \S+ $/.test(before))
      ? valueAt(text, end, SPACED)
      : undefined)
  );
}

function beside(text: string, isSource: boolean): Match[] {
  const found: Match[] = [];
  const hits = new RegExp(HIT);
  for (let hit = hits.exec(text); hit; hit = hits.exec(text)) {
    const end = hits.lastIndex;
    if (hit[0].length > 80) continue;
    const lead = text.slice(Math.max(0, hit.index - 160), hit.index);
    const line = lead.slice(
      Math.max(lead.lastIndexOf("\n") + 1, lead.lastIndexOf("\\n") + 2 * Number(lead.includes("\\n"))),
    );
    let from = line.length;
    while (from > 0 && /[\w.-]/.test(line.charAt(from - 1))) from--;
    const [before, label] = [line.slice(0, from), line.slice(from) + hit[0]];
    // A label of several words, as in `API Key: …`.
    const spelled = /^[A-Za-z]+$/.test(label) ? (/[A-Za-z]{1,20} $/.exec(before)?.[0] ?? "") + label : label;
    const kind =
      label === "SecureString"
        ? "password"
        : (kindOfLabel(spelled) ??
          (spelled !== label && /^(?:export|set) /.test(spelled) ? kindOfLabel(label) : undefined));
    const value = kind && !before.endsWith(PLACEHOLDER_START) && valueFor(text, end, label, before);
    // `PASS:` is a test's verdict.
    if (!kind || !value || (label === "PASS" && text[end] === ":")) continue;
    const after = text.slice(value.start + value.value.length, value.start + value.value.length + 3);
    const isBareName = !/["']$/.test(before) && !label.startsWith("-");
    const isCode = isSource || (isBareName && (CODE_LINE.test(before) || /^["'`]?[,)]|^["'`];/.test(after)));
    const setting = isCode ? "code" : /^[A-Z][A-Z\d_]+$/.test(label) ? "env" : "data";
    // A bare `key` is as often an id, so it needs more than hex digits.
    const isId =
      /^key$/i.test(spelled.trim()) &&
      !(/[a-z]/.test(value.value) && /[A-Z]/.test(value.value) && !/[/.:]\w*[/.:]|-.*-.*-/.test(value.value));
    if (!isId && looksLikeSecret({ kind, setting, ...value }))
      found.push({
        start: value.start,
        end: value.start + value.value.length,
        kind: "secret",
      });
    else if (value.value.length < 200) continue;
    hits.lastIndex = Math.max(end, value.start + value.value.length);
  }
  return found;
}

const CELL = /[^\s|│║┃]+(?: [^\s|│║┃]+)*/g;

/** The cells below a heading such as `password`. */
function below(text: string): Match[] {
  const found: Match[] = [];
  let columns: (LabelKind | undefined)[] = [];
  for (const { 0: line, index } of text.matchAll(/.+/g)) {
    if (columns.length === 0 && (line.length > 400 || !/pass|secret|token|key/i.test(line))) continue;
    if (/^[^A-Za-z\d]*$/.test(line)) continue;
    const cells = [...line.slice(0, 4096).matchAll(CELL)];
    if (cells.length === columns.length) {
      for (const [at, { 0: value, index: offset }] of cells.entries()) {
        const kind = columns[at];
        if (kind && looksLikeSecret({ kind, value, setting: "data", quoted: false }))
          found.push({
            start: index + offset,
            end: index + offset + value.length,
            kind: "secret",
          });
      }
      continue;
    }
    const isHeading = cells.length > 1 && cells.every(([cell]) => /^[A-Za-z][A-Za-z_ -]{0,30}$/.test(cell));
    columns = isHeading ? cells.map(([cell]) => (/^key$/i.test(cell) ? undefined : kindOfLabel(cell))) : [];
    if (!columns.some(Boolean)) columns = [];
  }
  return found;
}

/** All the data of a Kubernetes Secret, whatever its keys are called. */
function inKubernetesSecrets(text: string): Match[] {
  const found: Match[] = [];
  let offset = 0;
  for (const document of text.split(/^(?=---|[ -]{0,20}"?apiVersion"?:)/m)) {
    const add = (at: number, value: string): void => {
      if (!isSample(value) && !value.startsWith("ENC["))
        found.push({ start: offset + at, end: offset + at + value.length, kind: "secret" });
    };
    const isSecret = /^[ -]{0,20}"?kind"?: "?Secret"?,?\r?$|^\{.*"kind": ?"Secret"/m.test(document);
    for (const block of isSecret ? document.matchAll(/"(?:data|stringData)\\?": ?\{[^{}]*/g) : [])
      for (const pair of block[0].matchAll(/(?<=": ?\\?")[^"\\]+/g)) add(block.index + pair.index, pair[0]);
    let indent: number | undefined;
    for (const { 0: line, index } of isSecret ? document.matchAll(/.+/g) : []) {
      const depth = line.search(/[^ -]|$/);
      const value =
        indent !== undefined && depth > indent ? /^( *(?:[\w.-]+:(?: +["']?|$))?)(.*?)["']?$/.exec(line) : undefined;
      if (value?.[2] && !/^[|>][+-]?$|^#/.test(value[2])) add(index + value[1]!.length, value[2]);
      if (!value) indent = /^[ -]*(?:data|stringData):$/.test(line) ? depth : undefined;
    }
    offset += document.length;
  }
  return found;
}

/** In `source` code, only a string that looks random counts. */
export function findLabelledSecrets(text: string, { source = false } = {}): Match[] {
  if (!/pass|pw|secret|token|key|credential|auth|psk|_pat|SecureString/i.test(text)) return [];
  return [
    ...beside(text, source),
    ...(source ? [] : below(text)),
    ...(!source && /kind"?: ?"?Secret\b/.test(text) ? inKubernetesSecrets(text) : []),
  ];
}
