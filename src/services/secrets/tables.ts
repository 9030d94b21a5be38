/** The cells below a heading such as `password`. */
import { kindOfLabel, type LabelKind } from "./labels.js";
import type { Detector, Match } from "./match.js";
import { isSecret } from "./values.js";

const CELL = /[^\s|│║┃]+(?: [^\s|│║┃]+)*/g;
const COMMA_CELL = /(?<=^|,)[^,]*/g;
const HEADING = /^\W{0,2}[A-Za-z][A-Za-z_ -]{0,30}\W{0,2}$/;
const LONGEST_HEADING = 400;
const LONGEST_ROW = 4096;

interface Table {
  cell: RegExp;
  columns: (LabelKind | undefined)[];
}

function tableUnder(line: string): Table | undefined {
  if (line.length > LONGEST_HEADING || /^\W?#\w/.test(line)) return undefined;
  const cell = /^"?\w[\w ]*"?(?:,"?\w[\w ]*"?)+$/.test(line) ? COMMA_CELL : CELL;
  const headings = line.match(cell) ?? [];
  if (headings.length < 2 || !headings.every((heading) => HEADING.test(heading))) return undefined;
  const columns = headings.map(kindOfLabel).map((kind) => (kind === "key" ? undefined : kind));
  return columns.some(Boolean) ? { cell, columns } : undefined;
}

/** Reads the rows from `from` on, for as long as they fit the table. Returns where they end. */
function readRows(text: string, from: number, table: Table, found: Match[]): number {
  const lines = /.+/g;
  lines.lastIndex = from;
  for (const { 0: line, index } of text.matchAll(lines)) {
    if (!/[A-Za-z\d]/.test(line)) continue;
    const cells = [...line.slice(0, LONGEST_ROW).matchAll(table.cell)];
    if (cells.length !== table.columns.length) return index;
    for (const [at, { 0: cell, index: offset }] of cells.entries()) {
      const kind = table.columns[at];
      const [, mark = "", value = cell] = /^(["`]|\*\*)(.+)\1$/.exec(cell) ?? [];
      const start = index + offset + mark.length;
      if (kind && isSecret(value, kind, "data")) found.push({ start, end: start + value.length, kind: "secret" });
    }
  }
  return text.length;
}

export const findInColumns: Detector = (text) => {
  const found: Match[] = [];
  const words = /(?:pass|secret|token|key).*/gi;
  for (let word = words.exec(text); word; word = words.exec(text)) {
    const recent = text.slice(Math.max(0, word.index - LONGEST_HEADING), words.lastIndex);
    const table = tableUnder(recent.slice(recent.lastIndexOf("\n") + 1));
    if (table) words.lastIndex = readRows(text, words.lastIndex, table, found);
  }
  return found;
};
