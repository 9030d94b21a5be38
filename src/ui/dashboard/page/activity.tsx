import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Entry } from "../../../history/activity/entry.js";
import type { ActivityPage } from "../api.js";
import { Chart, timeOf } from "./chart.js";
import { Detail } from "./detail.js";
import { Empty, Problem, Prose, Verdict } from "./parts.js";
import { request, useAnswer } from "./request.js";

const POLL_MS = 1000;

const CHOICES: Record<string, Record<string, string>> = {
  verdict: {
    "": "any",
    "deny,halt,ask,instruct,replace,observe": "any but allow",
    deny: "deny",
    ask: "ask",
    instruct: "instruct",
    replace: "replace",
    observe: "observe",
    approve: "approve",
    halt: "halt",
    allow: "allow",
  },
  since: { "": "any time", "1h": "last hour", "1d": "last day", "7d": "last week" },
  until: { "": "now", "1h": "an hour ago", "1d": "a day ago", "7d": "a week ago" },
};

function Session({ id }: { id: string | undefined }): VNode {
  const hue = [...(id ?? "")].reduce((hash, char) => (hash * 137 + char.charCodeAt(0) * 47) % 360, 0);
  return (
    <span class="session">
      <i style={{ background: `oklch(0.68 0.15 ${hue})` }} />
      {id?.slice(0, 8) ?? "none"}
    </span>
  );
}

function Filters({
  filter,
  setFilter,
}: {
  filter: Record<string, string>;
  setFilter: (filter: Record<string, string>) => void;
}): VNode {
  return (
    <div class="toolbar filters">
      {["verdict", "since", "until", "policy", "event", "project", "session"].map((name) => {
        const shared = {
          value: filter[name] ?? "",
          onInput: (event: Event) => setFilter({ ...filter, [name]: (event.currentTarget as HTMLInputElement).value }),
        };
        const choices = CHOICES[name];
        return (
          <label class="grow">
            {" "}
            {name[0]!.toUpperCase() + name.slice(1)}
            {choices ? (
              <select {...shared}>
                {Object.entries(choices).map(([value, title]) => (
                  <option value={value}>{title}</option>
                ))}
              </select>
            ) : (
              <input type="search" {...shared} />
            )}
          </label>
        );
      })}
    </div>
  );
}

export function Activity(): VNode {
  const [filter, setFilter] = useState<Record<string, string>>({});
  const [cursors, setCursors] = useState<string[]>([]);
  const [pulse, setPulse] = useState("");
  const [selected, setSelected] = useState<Entry>();
  useEffect(() => {
    const timer = setInterval(() => void request<string>("pulse").then(setPulse, () => setPulse("gone")), POLL_MS);
    return () => clearInterval(timer);
  }, []);
  const query = new URLSearchParams({ ...filter, before: cursors.at(-1) ?? "" }).toString();
  const { data, error } = useAnswer(() => request<ActivityPage>(`activity?${query}`), [query, pulse], 80);
  const isFiltered = Object.values(filter).some(Boolean);

  return (
    <>
      <Filters filter={filter} setFilter={(next) => (setFilter(next), setCursors([]))} />
      <Problem text={error} />
      {data?.entries.length === 0 && (
        <Empty title={isFiltered ? "Nothing matches" : "No activity yet"}>
          <Prose
            text={
              isFiltered
                ? "Loosen a filter. A policy or an event needs its whole name."
                : "Calls appear here as Claude Code makes them. If none do, run `policy doctor`."
            }
          />
        </Empty>
      )}
      {data && data.entries.length > 0 && (
        <>
          <Chart buckets={data.chart} count={data.charted} />
          <ul class="card log" aria-label="Events">
            {data.entries.map((entry) => (
              <li key={entry.cursor}>
                <button onClick={() => setSelected(entry)}>
                  <time>{timeOf(entry.time)}</time>
                  <Verdict name={entry.verdict} />
                  <span class="muted">
                    {entry.tool ? `${entry.tool}${entry.event === "PreToolUse" ? "" : " result"}` : entry.event}
                  </span>
                  <span class="name">{entry.summary}</span>
                  <span class="muted">{entry.policies.join(", ")}</span>
                  <Session id={entry.session} />
                </button>
              </li>
            ))}
          </ul>
          <nav class="toolbar" aria-label="Pages of events">
            <button disabled={cursors.length === 0} onClick={() => setCursors(cursors.slice(0, -1))}>
              Newer
            </button>
            <button
              disabled={!data.hasOlder}
              onClick={() => setCursors([...cursors, data.entries.at(-1)?.cursor ?? ""])}
            >
              Older
            </button>
            <small>{cursors.length === 0 ? "Live" : `Page ${cursors.length + 1}`}</small>
          </nav>
        </>
      )}
      {selected && <Detail entry={selected} close={() => setSelected(undefined)} />}
    </>
  );
}
