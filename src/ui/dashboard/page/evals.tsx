import type { ComponentChildren, VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { AggregateTable } from "../../../history/evals/evaluator.js";
import type { FilterChoice, FilterControl } from "../../../history/evals/views.js";
import { plural } from "../../../system/format.js";
import type { TitledView } from "../routes/evals.js";
import { Indexing, Pager, Problem } from "./parts.js";
import { request, useAnswer } from "./request.js";
import { SessionLink } from "./sessions.js";

function Control({
  control,
  choice,
  choose,
}: {
  control: FilterControl;
  choice: FilterChoice | undefined;
  choose: (choice: FilterChoice | undefined) => void;
}): VNode {
  const { label } = control;
  let inputs: ComponentChildren;
  if (control.type === "boolean") {
    inputs = Object.entries({ any: undefined, yes: true, no: false }).map(([word, value]) => (
      <button aria-pressed={choice === value} onClick={() => choose(value)}>
        {word}
      </button>
    ));
  } else if (control.type === "string") {
    const chosen = Array.isArray(choice) ? choice : [];
    inputs = control.options.map((option) => (
      <button
        aria-pressed={chosen.includes(option)}
        onClick={() =>
          choose(chosen.includes(option) ? chosen.filter((other) => other !== option) : [...chosen, option])
        }
      >
        {option}
      </button>
    ));
  } else {
    const { min, max } = control;
    const range = { min, max, ...(choice as object) };
    inputs = (["min", "max"] as const).map((end) => (
      <label>
        {end} {Number(range[end].toFixed(2))}
        <input
          type="range"
          aria-label={`${label} ${end}`}
          min={min}
          max={max}
          step={Number.isInteger(min) && Number.isInteger(max) && max - min > 1 ? 1 : "any"}
          value={range[end]}
          onInput={(event) => choose({ ...(choice as object), [end]: Number(event.currentTarget.value) })}
        />
      </label>
    ));
  }
  return (
    <fieldset>
      <legend>{label}</legend>
      {inputs}
    </fieldset>
  );
}

function AggregateCard({ table: { label, rows, error } }: { table: AggregateTable }): VNode {
  const [order, setOrder] = useState({ column: "", sign: 1 });
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const compare = (a: unknown, b: unknown): number =>
    typeof a === "number" && typeof b === "number" ? a - b : String(a ?? "").localeCompare(String(b ?? ""));
  return (
    <section>
      <h2>{label}</h2>
      <Problem text={error} />
      <div class="card scrolls">
        <table class="numbers" aria-label={label}>
          <tr>
            {columns.map((column) => (
              <th aria-sort={order.column === column ? (order.sign > 0 ? "ascending" : "descending") : undefined}>
                <button onClick={() => setOrder({ column, sign: order.column === column ? -order.sign : 1 })}>
                  {column}
                  {order.column === column && (order.sign > 0 ? " ↑" : " ↓")}
                </button>
              </th>
            ))}
          </tr>
          {rows
            .toSorted((a, b) => order.sign * compare(a[order.column], b[order.column]))
            .slice(0, 500)
            .map((row) => (
              <tr>
                {columns.map((column) => (
                  <td>{String(row[column] ?? "")}</td>
                ))}
              </tr>
            ))}
        </table>
      </div>
    </section>
  );
}

function View({ name }: { name: string }): VNode {
  const [choices, setChoices] = useState<Record<string, FilterChoice | undefined>>({});
  const [page, setPage] = useState(0);
  const [round, setRound] = useState(0);
  const query = new URLSearchParams({ name, page: String(page), filters: JSON.stringify(choices) }).toString();
  const { data, error } = useAnswer(() => request<TitledView>(`evals/view?${query}`), [query, round], 100);
  useEffect(() => void (data?.pending && setRound(round + 1)), [data]);
  if (!data) return <Indexing error={error} />;
  return (
    <>
      <Problem text={error} />
      <div class="toolbar controls">
        {data.filters.map((control) => (
          <Control
            key={control.name}
            control={control}
            choice={choices[control.name]}
            choose={(choice) => (setChoices({ ...choices, [control.name]: choice }), setPage(0))}
          />
        ))}
      </div>
      {data.aggregates.map((table) => (
        <AggregateCard key={table.name} table={table} />
      ))}
      <h2>
        {plural(data.total, "session")}
        {data.pending > 0 && `, and ${data.pending} in the queue`}
      </h2>
      <ul class="card links" aria-label="Sessions">
        {data.sessions.map(({ sessionId, values, passCount, failCount }) => {
          const record = data.records.find(({ id }) => id === sessionId);
          const facts = data.filters.map(({ name: own, label }) => `${label}: ${String(values[own] ?? "none")}`);
          return (
            record && (
              <SessionLink record={record}>
                <small>
                  <b class={`verdict ${failCount > 0 ? "bad" : "good"}`}>
                    {passCount} passed, {failCount} failed
                  </b>{" "}
                  {facts.join(" · ")}
                </small>
              </SessionLink>
            )
          );
        })}
      </ul>
      <Pager page={page} total={data.total} size={25} setPage={setPage} />
    </>
  );
}

export function Evals({ view }: { view: string }): VNode | null {
  const { data, error } = useAnswer(
    () => request<{ views: { name: string; label: string }[]; problems: string[] }>("evals/views"),
    [],
  );
  if (!data) return <Problem text={error} />;
  const current = view || (data.views[0]?.name ?? "default");
  return (
    <>
      {data.problems.map((problem) => (
        <Problem text={problem} />
      ))}
      <nav class="tabs" aria-label="Views">
        {data.views.map(({ name, label }) => (
          <a href={`#evals/${encodeURIComponent(name)}`} aria-current={name === current ? "page" : undefined}>
            {label}
          </a>
        ))}
      </nav>
      <View key={current} name={current} />
    </>
  );
}
