/** The cells below a heading such as `password`. */
import { splitLines } from "../../system/encoding.js";
import { kindOfLabel, type LabelKind } from "./labels.js";
import type { Detector, Match } from "./match.js";
import { isSecret } from "./values.js";

// Each matches the cells of a row. Where a sign parts them, one may be empty.
const SPACED = /[^\s|│║┃]+(?: [^\s|│║┃]+)*/g;
const BY_BARS = /(?<=^|[|│║┃])[^|│║┃]*/g;
const BY_TABS = /(?<=^|\t)[^\t]*/g;
const BY_SEMICOLONS = /(?<=^|;)(?:"(?:[^"]|"")*"|[^;]*)/g;
const BY_COMMAS = /(?<=^|,)(?: ?"(?:[^"]|"")*"| ?'(?:[^']|'')*'(?=,|$)|[^,]*)/g;

/** A few words, and not a commit's hash. */
const HEADING = /^(?![\da-f]{7,}$)\W{0,2}[A-Za-z][\w -]{0,30}\W{0,2}$/;
const CSV_HEADINGS = /^[ +-]?"?\w[\w -]*"?(?:[,;]"?\w[\w -]*"?)+$/;
const RULE = /^\r?\n[-+|─├┼┤ ]{3,400}\r?\n/;
/** The columns that a dump names. `COPY` has its rows below it. */
const IN_DUMP = /\b(?:COPY|INSERT INTO) [\w."`]{1,130} ?\(([^()]{1,400})\)(?: FROM stdin;| VALUES)/i;
const TUPLE = /^\s{0,40},?\s{0,40}\(((?:'[^']*'|\([^()]*\)|[^'()\n])+)\)/;
const LONGEST_HEADING = 400;
const LONGEST_ROW = 4096;

type Columns = (LabelKind | undefined)[];

interface Table {
  cell: RegExp;
  columns: Columns;
  /** Its heading may be a row of a longer table, such as a list of fields, so only random values count. */
  isDoubtful?: boolean;
}

/** A bare `key` is an id here, and `pass` counts tests. */
function columnsOf(headings: readonly string[]): Columns | undefined {
  const countsTests = headings.some((heading) => /^\W*fail/i.test(heading));
  const columns = headings.map(kindOfLabel).map((kind) => (kind === "key" ? undefined : kind));
  return columns.some(Boolean) && !countsTests ? columns : undefined;
}

function cellOf(line: string): RegExp {
  if (/[|│║┃]/.test(line)) return BY_BARS;
  if (CSV_HEADINGS.test(line)) return line.includes(";") ? BY_SEMICOLONS : BY_COMMAS;
  return /^[^\t]+(?:\t[^\t]+)+$/.test(line) ? BY_TABS : SPACED;
}

/** The last line of a text that ends in a line break, past one rule. */
const lastRowOf = (text: string): string => {
  const [last = "", before = ""] = splitLines(text.replace(/\r?\n$/, "")).reverse();
  return /^[-+|:=─├┼┤ ]{3,}$/.test(last) ? before : last;
};

/** `above` and `below` are the text around the line. A single word is a heading only with a rule under it. */
function tableUnder(line: string, above: string, below: string): Table | undefined {
  if (line.length > LONGEST_HEADING || /^\W?#\w/.test(line)) return undefined;
  const cell = cellOf(line);
  const headings = (line.match(cell) ?? []).map((heading) => heading.trim());
  const named = headings.filter(Boolean);
  if (named.length < (RULE.test(below) ? 1 : 2) || !named.every((heading) => HEADING.test(heading))) return undefined;
  const columns = columnsOf(headings);
  const row = lastRowOf(above);
  return columns && { cell, columns, isDoubtful: named.length > 1 && row.match(cell)?.length === headings.length };
}

/** Undefined if the row does not fit. A data frame's rows start with a number that has no heading. */
function secretsInRow(row: string, from: number, { cell, columns, isDoubtful }: Table): Match[] | undefined {
  const cells = [...row.slice(0, LONGEST_ROW).matchAll(cell)];
  if (cell === SPACED && cells.length === columns.length + 1 && /^\d+ /.test(row)) cells.shift();
  if (cells.length !== columns.length) return undefined;
  return cells.flatMap(({ 0: padded, index }, at) => {
    const kind = columns[at];
    const value = padded.trim().replace(/^(["'`]|\*\*)(.+)\1$/, "$2");
    const start = from + index + padded.indexOf(value);
    const isFound = kind && isSecret(value, kind, isDoubtful ? "code" : "data");
    return isFound ? { start, end: start + value.length, kind: "secret" } : [];
  });
}

/** Reads the rows from `from` on, for as long as they fit the table. Returns where they end. */
function readRows(text: string, from: number, table: Table, found: Match[]): number {
  const lines = /.+/g;
  lines.lastIndex = from;
  let end = from;
  for (const { 0: line, index } of text.matchAll(lines)) {
    const isAfterGap = index - end > "\r\n".length;
    end = index + line.length;
    if (!isAfterGap && !/[A-Za-z\d]/.test(line)) continue;
    const secrets = isAfterGap ? undefined : secretsInRow(line, index, table);
    if (!secrets) return index;
    found.push(...secrets);
  }
  return text.length;
}

function readTuples(text: string, from: number, columns: Columns, found: Match[]): number {
  for (let end = from; ;) {
    const [tuple, row] = TUPLE.exec(text.slice(end, end + LONGEST_ROW)) ?? [];
    if (!tuple || !row) return end;
    end += tuple.length;
    found.push(...(secretsInRow(row, end - 1 - row.length, { cell: BY_COMMAS, columns }) ?? []));
  }
}

/** Reads the table that the line from `start` to `end` heads, if it does. Returns where to look on. */
function readTable(text: string, start: number, end: number, found: Match[]): number {
  const line = text.slice(start, end);
  const dump = IN_DUMP.exec(line.slice(0, 2 * LONGEST_HEADING));
  const columns = dump && columnsOf(dump[1]?.split(",") ?? []);
  if (!columns) {
    const above = text.slice(Math.max(0, start - 2 * LONGEST_HEADING), start);
    const table = tableUnder(line, above, text.slice(end, end + LONGEST_HEADING + 4));
    return table ? readRows(text, end, table, found) : end;
  }
  if (dump[0].endsWith(";")) return readRows(text, end, { cell: BY_TABS, columns }, found);
  return Math.max(end, readTuples(text, start + dump.index + dump[0].length, columns, found));
}

export const findInColumns: Detector = (text) => {
  const found: Match[] = [];
  const words = /(?:pass|secret|token|key).*/gi;
  for (let word = words.exec(text); word; word = words.exec(text)) {
    const from = Math.max(0, word.index - LONGEST_HEADING);
    const start = from + text.slice(from, word.index).lastIndexOf("\n") + 1;
    words.lastIndex = readTable(text, start, words.lastIndex, found);
  }
  return found;
};
