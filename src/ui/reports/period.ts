import { parseTime } from "../../history/activity/read.js";
import type { HistoryScope } from "../../history/usage/usage.js";

/** `since` and `until` as people type them. A date is a whole day of local time. */
export function periodOf(
  { since, until }: { since?: string; until?: string },
  now: number,
): Pick<HistoryScope, "since" | "until"> {
  const read = (text: string, clock: string): number =>
    Date.parse(parseTime(text.replace(/^(\d{4})-?(\d\d)-?(\d\d)$/, `$1-$2-$3T${clock}`), now));
  return { since: since ? read(since, "00:00:00") : undefined, until: until ? read(until, "23:59:59.999") : undefined };
}
