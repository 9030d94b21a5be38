import fc from "fast-check";
import { parse } from "unbash";
import { expect, test } from "vitest";
import { parsePlainLine } from "./plain-line.js";

const KEYS =
  "type kind pos end text value parts name prefix suffix args redirects operator operators descriptor target prefixes command commands background errors source";

/** The tree's fields, computed ones too. */
function fieldsOf(node) {
  if (Array.isArray(node)) return node.map(fieldsOf);
  if (typeof node !== "object") return node;
  const keys = KEYS.split(" ").filter((key) => key !== "value" || node.type !== "DoubleQuoted");
  return Object.fromEntries(keys.map((key) => [key, fieldsOf(node[key])]));
}

test.each([
  "git status --short && npm test 2>&1 | tail -n 20",
  `grep -rn "a\\|b" src --include='*.ts' || true; ls *.md\n\nwc -l < in >> out 2>/dev/null\n`,
])("%j is plain", (line) => {
  expect(fieldsOf(parsePlainLine(line))).toEqual(fieldsOf(parse(line)));
});

test("whatever it reads, it reads as the parser does", () => {
  const common = ["ls", " ", " a", " -x", " | b", " && c", " || d", "; e", " 'q r'", ' "s t"', " > f", " 2>&1", "\n"];
  const rare = `' " '' "" * ** = x=1 ~ 2 12 < > >> >& & | ; \\ \\n $ # ( ) { } [ ] ! ? @ + - \t \r if time export let command in`;
  const piece = fc.oneof({ weight: 3, arbitrary: fc.constantFrom(...common) }, fc.constantFrom(...rare.split(" ")));
  let read = 0;
  const property = fc.property(fc.array(piece, { maxLength: 10 }), (pieces) => {
    const line = pieces.join("");
    const tree = parsePlainLine(line);
    read += Number(tree !== undefined);
    if (tree) expect(fieldsOf(tree)).toEqual(fieldsOf(parse(line)));
  });
  fc.assert(property, { seed: 9, numRuns: 10_000 });
  expect(read).toBeGreaterThan(2000);
});
