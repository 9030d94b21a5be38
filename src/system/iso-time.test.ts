import fc from "fast-check";
import { expect, test } from "vitest";
import { isoTime } from "./iso-time.js";

test("agrees with Date", () => {
  const edges = ["1970-01-01", "2000-02-29T23:59:59.999Z", "2028-02-29", "2100-03-01", "2026-12-31T23:59:59.999Z"].map(
    (text) => [Date.parse(text)],
  );
  fc.assert(
    fc.property(
      fc.integer({ min: 0, max: 2 ** 43 }),
      (ms) => void expect(isoTime(ms)).toBe(new Date(ms).toISOString()),
    ),
    { seed: 1, numRuns: 2000, examples: edges },
  );
});
