/** The cells below a heading such as `password`. */
import { kindOfLabel, type LabelKind } from "./labels.js";
import type { Detector, Match } from "./match.js";
import { isSecret } from "./values.js";

const CELL = /[^\s|│║┃]+(?: [^\s|│║┃]+)*/g;
const COMMA_CELL = /(?<=^|,)[^,]*/g;
const HEADING = /^\W{0,2}[A-Za-z][A-Za-z_ -]{0,30}\W{0,2}$/;
const NAMES_A_SECRET = /pass|secret|token|key/i;
const LONGEST_HEADING = 400;
const LONGEST_ROW = 4096;

interface Table {
  cell: RegExp;
  columns: (LabelKind | undefined)[];
}

function tableUnder(line: string): Table | undefined {
  if (line.length > LONGEST_HEADING || !NAMES_A_SECRET.test(line)) return undefined;
  const cell = /^"?\w[\w ]*"?(?:,"?\w[\w ]*"?)+$/.test(line) ? COMMA_CELL : CELL;
  const headings = line.match(cell) ?? [];
  if (headings.length < 2 || !headings.every((heading) => HEADING.test(heading))) return undefined;
  const columns = headings.map(kindOfLabel).map((kind) => (kind === "key" ? undefined : kind));
  return columns.some(Boolean) ? { cell, columns } : undefined;
}

export const findInColumns: Detector = (text) => {
  const found: Match[] = [];
  let table: Table | undefined;
  for (const { 0: line, index } of NAMES_A_SECRET.test(text) ? text.matchAll(/.+/g) : []) {
    if (table && !/[A-Za-z\d]/.test(line)) continue;
    const cells = table ? [...line.slice(0, LONGEST_ROW).matchAll(table.cell)] : [];
    if (cells.length !== table?.columns.length) {
      table = tableUnder(line);
      continue;
    }
    for (const [at, { 0: cell, index: offset }] of cells.entries()) {
      const kind = table.columns[at];
      const [, mark = "", value = cell] = /^(["`]|\*\*)(.+)\1$/.exec(cell) ?? [];
      const start = index + offset + mark.length;
      if (kind && isSecret(value, kind, "data")) found.push({ start, end: start + value.length, kind: "secret" });
    }
  }
  return found;
};
