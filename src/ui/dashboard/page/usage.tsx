import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Totals, UsageReport } from "../../../history/usage/usage.js";
import { formatCost, formatCount } from "../../../system/format.js";
import { Empty, Indexing, lastName, Problem, TextField } from "./parts.js";
import { request, useAnswer } from "./request.js";
import { linkTo } from "./trace-entry.js";
import { Figures } from "./trace.js";

const GROUPS = ["day", "month", "project", "model", "session"];
const MOST_ROWS = 200;

/** Days with no use get their place too. */
function withGaps({ by, rows }: UsageReport): { key: string; row?: UsageReport["rows"][number] }[] {
  if (by !== "day") return rows.slice(0, 60).map((row) => ({ key: row.key, row }));
  const last = Date.parse(rows.at(-1)!.key);
  const count = Math.min(120, (last - Date.parse(rows[0]!.key)) / 86_400_000 + 1);
  return Array.from({ length: count }, (_, index) =>
    new Date(last - (count - 1 - index) * 86_400_000).toISOString().slice(0, 10),
  ).map((key) => ({ key, row: rows.find((row) => row.key === key) }));
}

function Bars({
  report,
  title,
  valueOf,
  format,
}: {
  report: UsageReport;
  title: string;
  valueOf: (row: Totals) => number;
  format: (value: number) => string;
}): VNode {
  const bars = withGaps(report).map(({ key, row }) => ({ key, value: row ? valueOf(row) : 0 }));
  const top = Math.max(...bars.map(({ value }) => value));
  return (
    <figure class="card chart instruct">
      <figcaption>
        <strong>
          {title} by {report.by}
        </strong>
        <span class="muted">most: {format(top)}</span>
      </figcaption>
      <div class="bars" role="img" aria-label={`${title} by ${report.by}`}>
        {bars.map(({ key, value }) => (
          <div title={`${key}: ${format(value)}`}>
            {value > 0 && <i style={{ height: `${(100 * value) / top}%` }} />}
          </div>
        ))}
      </div>
      <div class="axis">
        <span>{lastName(bars[0]!.key)}</span>
        <span>{lastName(bars.at(-1)!.key)}</span>
      </div>
    </figure>
  );
}

export function Usage(): VNode {
  const [filter, setFilter] = useState<Record<string, string>>({ by: "day" });
  const set = (name: string) => (value: string) => setFilter({ ...filter, [name]: value });
  const { data, error } = useAnswer(() => request<UsageReport>(`usage?${new URLSearchParams(filter)}`), [filter], 120);
  if (!data) return <Indexing error={error} />;
  const { total, rows, by } = data;
  return (
    <>
      <div class="toolbar filters">
        <label class="grow">
          By
          <select value={filter.by} onChange={(event) => set("by")(event.currentTarget.value)}>
            {GROUPS.map((name) => (
              <option>{name}</option>
            ))}
          </select>
        </label>
        <TextField label="Project" value={filter.project} set={set("project")} />
        <TextField label="From" type="date" value={filter.since} set={set("since")} />
        <TextField label="To" type="date" value={filter.until} set={set("until")} />
      </div>
      <Problem
        text={
          error ??
          (total.unpricedModels.length > 0
            ? `Unpriced: ${total.unpricedModels.join(", ")}. Add them to \`prices\` in the global config.`
            : undefined)
        }
      />
      {rows.length === 0 ? (
        <Empty title="No usage">Loosen a filter, or have a conversation first.</Empty>
      ) : (
        <>
          <section class="card overview">
            <Figures
              of={{
                Cost: formatCost(total),
                Tokens: formatCount(total.tokens),
                Output: formatCount(total.outputTokens),
                "From cache": `${Math.round((100 * total.cacheReadTokens) / (total.tokens || 1))}%`,
                "List prices of": data.pricesDate,
              }}
            />
          </section>
          <div class="pair">
            <Bars
              report={data}
              title="Cost"
              valueOf={({ costUsd }) => costUsd ?? 0}
              format={(costUsd) => formatCost({ costUsd })}
            />
            <Bars report={data} title="Tokens" valueOf={({ tokens }) => tokens} format={formatCount} />
          </div>
          <div class="card scrolls">
            <table class="numbers">
              <tr>
                {[by, "input", "output", "cache write", "cache read", "cost"].map((name) => (
                  <th>{name}</th>
                ))}
              </tr>
              {(by === "day" || by === "month" ? rows.toReversed() : rows).slice(0, MOST_ROWS).map((row) => (
                <tr>
                  <td>{by === "session" ? <a href={linkTo(row.key)}>{row.key}</a> : row.key}</td>
                  {[row.inputTokens, row.outputTokens, row.cacheWriteTokens, row.cacheReadTokens].map((count) => (
                    <td>{formatCount(count)}</td>
                  ))}
                  <td>{formatCost(row)}</td>
                </tr>
              ))}
            </table>
          </div>
        </>
      )}
    </>
  );
}
