import type { VNode } from "preact";
import type { Bucket } from "../../../history/activity/stats.js";

/** From the bottom of a bar up, so that the rare verdicts share a baseline. */
const ORDER = ["halt", "deny", "ask", "instruct", "replace", "observe", "approve", "allow"];

const totalOf = ({ verdicts }: Bucket): number => Object.values(verdicts).reduce((sum, count) => sum + count, 0);

export const timeOf = (iso: string): string =>
  new Date(iso).toLocaleString(
    [],
    Date.now() - Date.parse(iso) < 43_200_000 ? { timeStyle: "medium" } : { dateStyle: "medium", timeStyle: "short" },
  );

export function Chart({ buckets, count }: { buckets: Bucket[]; count: number }): VNode {
  const tallest = Math.max(1, ...buckets.map(totalOf));
  const totals = ORDER.map(
    (name) => [name, buckets.reduce((sum, { verdicts }) => sum + (verdicts[name] ?? 0), 0)] as const,
  ).filter(([, total]) => total > 0);
  return (
    <figure class="card chart">
      <figcaption>
        <strong>Latest {count.toLocaleString()} events</strong>
        {totals.map(([name, total]) => (
          <span class={`key ${name}`}>
            {total.toLocaleString()} {name}
          </span>
        ))}
      </figcaption>
      <div class="bars" role="img" aria-label="Verdicts over time">
        {buckets.map(({ start, verdicts }) => (
          <div
            title={[timeOf(start), ...Object.entries(verdicts).map(([name, total]) => `${total} ${name}`)].join("\n")}
          >
            {ORDER.filter((name) => verdicts[name]).map((name) => (
              <i class={name} style={{ height: `${(100 * (verdicts[name] ?? 0)) / tallest}%` }} />
            ))}
          </div>
        ))}
      </div>
      <div class="axis">
        <span>{timeOf(buckets[0]?.start ?? "")}</span>
        <span>now</span>
      </div>
    </figure>
  );
}
