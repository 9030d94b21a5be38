import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { WorkflowSummary } from "../../../history/workflows/record.js";
import { timeOf } from "./chart.js";
import { Empty, lastName, Pager, Problem, TextField } from "./parts.js";
import { request, useAnswer } from "./request.js";
import { linkTo } from "./trace-entry.js";
import { WorkflowForm } from "./workflow-form.js";

function Shelf(): VNode {
  const [filter, setFilter] = useState<Record<string, string>>({});
  const [page, setPage] = useState(0);
  const set = (name: string) => (value: string) => (setFilter({ ...filter, [name]: value }), setPage(0));
  const query = new URLSearchParams(filter).toString();
  const { data, error } = useAnswer(
    () => request<{ workflows: WorkflowSummary[]; problems: string[] }>(`workflows?${query}`),
    [query],
    200,
  );
  return (
    <>
      <div class="toolbar filters">
        <TextField label="Describe a task" value={filter.words} set={set("words")} />
        <TextField label="With tags" value={filter.tags} set={set("tags")} />
      </div>
      <Problem text={error ?? data?.problems.join(" ")} />
      {data?.workflows.length === 0 ? (
        <Empty title="No workflows">Open a session that went well, and keep it in the library.</Empty>
      ) : (
        data && (
          <>
            <ul class="card links" aria-label="Workflows">
              {data.workflows
                .slice(page * 50, page * 50 + 50)
                .map(({ sessionId, title, useCase, rating, tags, project, savedAt }) => (
                  <li key={sessionId}>
                    <a href={`#library/${encodeURIComponent(sessionId)}`}>
                      <span>{useCase || title || sessionId}</span>
                      <small>
                        {[rating, lastName(project), ...tags, savedAt && timeOf(savedAt)].filter(Boolean).join(" · ")}
                      </small>
                    </a>
                  </li>
                ))}
            </ul>
            <Pager page={page} total={data.workflows.length} setPage={setPage} />
          </>
        )
      )}
    </>
  );
}

export const Library = ({ id }: { id: string }): VNode =>
  id ? (
    <>
      <div class="toolbar">
        <a href="#library">All workflows</a>
        <a href={linkTo(id)}>Its conversation</a>
      </div>
      <section class="card">
        <WorkflowForm key={id} id={id} />
      </section>
    </>
  ) : (
    <Shelf />
  );
