import type { VNode } from "preact";
import type { AgentLane } from "../../../history/sessions/live.js";
import { formatCost } from "../../../system/format.js";
import { timeOf } from "./chart.js";
import { Empty, lastName, Problem } from "./parts.js";
import { request, useAnswer, useTick } from "./request.js";
import { linkTo } from "./trace-entry.js";

const STATES = { working: ["working", "instruct"], waiting: ["waiting for you", "ask"], done: ["done", "allow"] };

export function Live(): VNode | null {
  const { data, error } = useAnswer(() => request<AgentLane[]>("live"), [useTick(1500)]);
  if (!data || error) return <Problem text={error} />;
  if (data.length === 0)
    return <Empty title="No agent has run in the last hour">Each conversation gets a lane here as it starts.</Empty>;
  return (
    <ul class="card links" aria-label="Agents">
      {data.map(({ id, agent, project, title, subagent, state, lastAt, recent, ...totals }) => {
        const last = recent.at(-1);
        return (
          <li key={id + subagent} class={subagent ? "sublane" : ""}>
            <a href={linkTo(id, last?.id)}>
              <span>
                <b class={`verdict ${STATES[state][1]}`}>{STATES[state][0]}</b> {subagent ?? title}
              </span>
              <span class="lane">
                {recent.map(({ kind, tool, text, verdict, result }) => (
                  <i
                    class={
                      verdict && verdict !== "allow"
                        ? verdict
                        : result?.failed
                          ? "bad"
                          : kind === "prompt"
                            ? "instruct"
                            : kind === "call"
                              ? "good"
                              : "allow"
                    }
                    title={`${tool ?? kind}: ${text}`}
                  />
                ))}
              </span>
              <small>
                {[
                  agent,
                  lastName(project),
                  timeOf(new Date(lastAt).toISOString()),
                  !subagent && formatCost(totals),
                  `${last?.tool ?? last?.kind}: ${last?.text}`,
                ]
                  .filter(Boolean)
                  .join(" · ")}
              </small>
            </a>
          </li>
        );
      })}
    </ul>
  );
}
