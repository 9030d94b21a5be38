import { expect, test } from "vitest";
import { decode } from "./encoding.js";

const [first, second] = ["# Größe\r\nA=1\r\n", "B=café\r\nC=3\r\n"];
const wide = (text) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-16 after UTF-8", [Buffer.from(first), wide(second)]],
  ["the same with marks", [Buffer.from(`\uFEFF${first}`), wide(`\uFEFF${second}`)]],
  ["UTF-8 after UTF-16", [wide(`\uFEFF${first}`), Buffer.from(second)]],
  ["UTF-16 alone", [wide(first), wide(second)]],
])("a file that two shells have appended to reads like a clean one: %s", (_, parts) => {
  expect(decode(Buffer.concat(parts))).toBe(first + second);
});
