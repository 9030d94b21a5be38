import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { stoppedBy } from "../../fixtures/verdict-table.js";

const cases = readFileSync("fixtures/forms.jsonl", "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

test.each(cases)("$expect: $tool $input", async ({ tool, input, files, expect: label }) => {
  expect((await stoppedBy({ tool, input, files: files ?? {} })).length > 0).toBe(label === "stop");
});
