import { expect, test } from "vitest";
import { chooseEvictions } from "./evict.js";

const MB = 1 << 20;
const now = Date.parse("2026-01-15");

/** From `project kind megabytes [object]`, oldest first. Returns the places of those that go. */
function evicted(limitMb, ...rows) {
  const holdings = rows.map((row, at) => {
    const [project, kind, size, object = String(at)] = row.split(" ");
    const header = { id: String(at), project, kind, time: new Date(now).toISOString() };
    return { header, objects: new Map([[object, size * MB]]) };
  });
  const gone = chooseEvictions(holdings.toReversed(), { limit: limitMb * MB, goal: limitMb * MB, now });
  return holdings.flatMap((holding, at) => (gone.has(holding) ? at : []));
}

test("the largest project gives up its oldest, though another's are older", () => {
  expect(evicted(100, "small turn 1", "small turn 1", "big turn 40", "big turn 40", "big turn 40")).toEqual([2]);
});

test("a content that several hold counts once", () => {
  expect(evicted(100, "big turn 90 same", "big turn 90 same", "big turn 90 same")).toEqual([]);
});

test("each project's latest turn and call, and a recent undo, go last", () => {
  const rows = ["big undo 30", "big call 30", "big turn 30", "small turn 9", "small turn 9", "small turn 9"];
  expect(evicted(100, ...rows)).toEqual([3, 4]);
  expect(evicted(70, ...rows)).toEqual([0, 3, 4]);
});
