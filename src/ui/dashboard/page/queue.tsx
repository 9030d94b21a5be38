import type { VNode } from "preact";
import { formatDuration } from "../../../system/format.js";
import type { QueuePage } from "../routes/evals.js";
import { Empty, Problem } from "./parts.js";
import { request, useAnswer, useTick } from "./request.js";
import { linkTo } from "./trace-entry.js";
import { Figures } from "./trace.js";

const TONES = { waiting: "allow", running: "instruct", done: "good", failed: "bad" };
const PRIORITIES = ["background", "for a view", "asked for"];

export function Queue(): VNode | null {
  const { data, error } = useAnswer(() => request<QueuePage>("queue"), [useTick(1000)]);
  if (!data || error) return <Problem text={error} />;
  const { jobs, running, waiting, scanSeconds, messages } = data;
  return (
    <>
      <section class="card overview">
        <Figures
          of={{
            Running: running,
            Waiting: waiting,
            "Background scan": scanSeconds > 0 ? `every ${scanSeconds}s` : "off",
          }}
        />
      </section>
      {messages.length > 0 && <pre>{messages.join("\n")}</pre>}
      {jobs.length === 0 ? (
        <Empty title="Nothing has been queued">
          Evals run when you open a session or a view, and with <code>--queue-interval</code> in the background.
        </Empty>
      ) : (
        <div class="card scrolls">
          <table class="numbers" aria-label="Jobs">
            <tr>
              {["session", "task", "priority", "state", "time"].map((name) => (
                <th>{name}</th>
              ))}
            </tr>
            {jobs.map(({ sessionId, task, priority, state, durationMs }) => (
              <tr>
                <td>
                  <a href={linkTo(sessionId)}>{sessionId}</a>
                </td>
                <td>{task}</td>
                <td>{PRIORITIES[priority]}</td>
                <td>
                  <span class={`verdict ${TONES[state]}`}>{state}</span>
                </td>
                <td>{durationMs !== undefined && formatDuration(durationMs)}</td>
              </tr>
            ))}
          </table>
        </div>
      )}
    </>
  );
}
