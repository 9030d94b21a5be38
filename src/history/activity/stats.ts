import { isBeforeCall } from "../../engine/api/events.js";
import { unique } from "../../system/data.js";
import type { Entry } from "./entry.js";
import type { Located } from "./read.js";

export interface Stats {
  total: number;
  verdicts: Record<string, number>;
  policies: Record<string, number>;
  events: Record<string, number>;
  failures: number;
  /** The asks after which the call ran. */
  approved: number;
  medianMs: number;
}

export function statsOf(entries: Iterable<Located>): Stats {
  const [verdicts, policies, events] = [
    new Map<string, number>(),
    new Map<string, number>(),
    new Map<string, number>(),
  ];
  const count = (counts: Map<string, number>, key: string): void => void counts.set(key, (counts.get(key) ?? 0) + 1);
  const durations: number[] = [];
  let failures = 0;
  let approved = 0;
  for (const { entry } of entries) {
    count(verdicts, entry.verdict);
    count(events, entry.event);
    for (const policy of entry.policies) count(policies, policy);
    if (entry.failures) failures++;
    if (entry.approved) approved++;
    durations.push(entry.durationMs);
  }
  const ranked = (counts: Map<string, number>): Record<string, number> =>
    Object.fromEntries([...counts].sort((a, b) => b[1] - a[1]));
  const medianMs = Float64Array.from(durations).sort()[durations.length >> 1] ?? 0;
  return {
    total: durations.length,
    verdicts: ranked(verdicts),
    policies: ranked(policies),
    events: ranked(events),
    failures,
    approved,
    medianMs,
  };
}

/** The calls of one conversation that did not run. An ask after which its call ran was approved, and is no stop. */
export function countStops(entries: readonly Entry[]): number {
  const after = entries.filter(({ event }) => event.startsWith("PostToolUse"));
  const ran = new Set(after.flatMap(({ call, approved }) => [call ?? [], approved ?? []].flat()));
  const isStop = ({ event, verdict, call, stop }: Entry): boolean =>
    isBeforeCall(event) &&
    (verdict === "deny" || verdict === "halt" || (verdict === "ask" && !ran.has(call ?? stop ?? "")));
  return unique(entries.filter(isStop).map(({ call, time }) => call ?? time)).length;
}

export interface Bucket {
  start: string;
  verdicts: Record<string, number>;
}

/** Counts verdicts in equal spans from the oldest entry to `end`. */
export function timeline(entries: readonly Located[], end: number, count: number): Bucket[] {
  const first = entries.reduce(
    (earliest, { entry }) => Math.min(earliest, Date.parse(entry.time) || end),
    end - count * 60_000,
  );
  const span = (end - first + 1) / count;
  const buckets = Array.from({ length: count }, (_, index): Bucket => ({
    start: new Date(first + index * span).toISOString(),
    verdicts: {},
  }));
  for (const { entry } of entries) {
    const verdicts = buckets[Math.min(count - 1, Math.floor((Date.parse(entry.time) - first) / span))]?.verdicts;
    if (verdicts) verdicts[entry.verdict] = (verdicts[entry.verdict] ?? 0) + 1;
  }
  return buckets;
}
