import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { SearchHit, SessionRecord } from "../../../history/sessions/queries.js";
import { formatCost, formatCount, plural } from "../../../system/format.js";
import type { SessionPage } from "../routes/sessions.js";
import { timeOf } from "./chart.js";
import { Empty, Indexing, lastName, Pager, Problem, TextField } from "./parts.js";
import { request, useAnswer } from "./request.js";
import { linkTo } from "./trace-entry.js";

function Hits({ hits }: { hits: SearchHit[] }): VNode {
  if (hits.length === 0)
    return (
      <Empty title="Nothing has all of these words">Prompts, replies, commands and file paths are searched.</Empty>
    );
  return (
    <ul class="card links" aria-label="Results">
      {hits.map(({ sessionId, entryId, snippet, marks, title, time, kind, project }) => {
        const edges = [0, ...marks.flat(), snippet.length];
        return (
          <li>
            <a href={linkTo(sessionId, entryId)}>
              <span class="snippet">
                {edges
                  .slice(1)
                  .map((end, at) =>
                    at % 2 === 1 ? <mark>{snippet.slice(edges[at], end)}</mark> : snippet.slice(edges[at], end),
                  )}
              </span>
              <small>{[kind, lastName(project), timeOf(time), title].join(" · ")}</small>
            </a>
          </li>
        );
      })}
    </ul>
  );
}

export const SessionLink = ({ record, children }: { record: SessionRecord; children?: ComponentChildren }): VNode => (
  <li key={record.id}>
    <a href={linkTo(record.id)}>
      <span>{record.title || record.id}</span>
      <small>
        {[
          timeOf(record.endedAt),
          lastName(record.project),
          record.agent !== "claude" && record.agent,
          plural(record.turns, "turn"),
          plural(record.toolCalls, "call"),
          record.subagents > 0 && plural(record.subagents, "subagent"),
          `${formatCount(record.tokens)} tokens`,
          formatCost(record),
        ]
          .filter(Boolean)
          .join(" · ")}
      </small>
      {children}
    </a>
  </li>
);

export function Sessions(): VNode {
  const [filter, setFilter] = useState<Record<string, string>>({});
  const [page, setPage] = useState(0);
  const set = (name: string) => (value: string) => (setFilter({ ...filter, [name]: value }), setPage(0));
  const query = new URLSearchParams({ ...filter, page: String(page) }).toString();
  const { data, error } = useAnswer(() => request<SessionPage>(`sessions?${query}`), [query], 120);
  const hits = useAnswer(
    async () => (filter.words?.trim() ? request<SearchHit[]>(`search?${query}`) : undefined),
    [query],
    120,
  ).data;
  if (!data) return <Indexing error={error} />;
  return (
    <>
      <div class="toolbar filters">
        <TextField label="Search everything" value={filter.words} set={set("words")} />
        <TextField label="Sessions with keyword" value={filter.keyword} set={set("keyword")} />
        <TextField label="From" type="date" value={filter.since} set={set("since")} />
        <TextField label="To" type="date" value={filter.until} set={set("until")} />
      </div>
      <Problem text={error} />
      <div class="split">
        <ul class="card timeline projects" aria-label="Projects">
          {[
            { project: "", sessions: data.projects.reduce((sum, { sessions }) => sum + sessions, 0) },
            ...data.projects,
          ].map(({ project, sessions }) => (
            <li key={project}>
              <button
                class="line"
                title={project}
                aria-current={project === (filter.project ?? "") ? "true" : undefined}
                onClick={() => set("project")(project)}
              >
                <span>{project.split("/").slice(-2).join("/") || "All projects"}</span>
                <small>{sessions}</small>
              </button>
            </li>
          ))}
        </ul>
        {hits ? (
          <Hits hits={hits} />
        ) : data.total === 0 ? (
          <Empty title="No sessions">
            Agents write a transcript for each conversation, and this page reads them as they are.
          </Empty>
        ) : (
          <div>
            <ul class="card links" aria-label="Sessions">
              {data.sessions.map((record) => (
                <SessionLink record={record} />
              ))}
            </ul>
            <Pager page={page} total={data.total} setPage={setPage} />
          </div>
        )}
      </div>
    </>
  );
}
