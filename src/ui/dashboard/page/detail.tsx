import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Entry } from "../../../history/activity/entry.js";
import { Act, Problem, Prose, Verdict } from "./parts.js";
import { request } from "./request.js";
import { linkTo } from "./trace-entry.js";

export function Detail({ entry, close }: { entry: Entry; close: () => void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  const {
    event,
    tool,
    verdict,
    summary,
    reason,
    policies,
    project,
    session,
    time,
    durationMs,
    snapshot,
    failures = [],
  } = entry;
  const facts = {
    Policies: policies.join(", ") || "none spoke",
    Agent: entry.agent ?? "claude",
    Project: project,
    Session: session,
    Time: new Date(time).toLocaleString(),
    "Judged in": `${durationMs} ms`,
  };
  return (
    <dialog ref={dialog} onClose={close} aria-label="Event">
      <h2>
        <Verdict name={verdict} /> {event} {tool}
      </h2>
      {summary && <code class="example">{summary}</code>}
      {reason && (
        <p class="reason">
          <Prose text={reason} />
        </p>
      )}
      {failures.map((failure) => (
        <Problem text={failure} />
      ))}
      <dl>
        {Object.entries(facts).map(([term, value]) => (
          <>
            <dt>{term}</dt>
            <dd>{value}</dd>
          </>
        ))}
      </dl>
      {entry.approved && <p>It was asked about, and approved.</p>}
      {entry.stop && (
        <div class="toolbar">
          <Act primary run={() => request<string>("allow", { stop: entry.stop })}>
            Allow once
          </Act>
          <Act run={() => request<string>("allow", { stop: entry.stop, always: true })}>Always allow</Act>
        </div>
      )}
      <form method="dialog" class="toolbar">
        <span class="grow">
          {session && <a href={linkTo(session, entry.call)}>See it in its conversation</a>}{" "}
          {snapshot && <a href={`#snapshot/${snapshot}`}>See the snapshot taken for this call</a>}
        </span>
        <button>Close</button>
      </form>
    </dialog>
  );
}
