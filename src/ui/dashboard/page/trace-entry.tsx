import { diffLines } from "diff";
import type { ComponentChildren, VNode } from "preact";
import type { GuardNote, TraceEntry } from "../../../history/sessions/model.js";
import { formatDuration } from "../../../system/format.js";
import { Markdown } from "./markdown.js";
import { Diff, Problem, Prose, Verdict } from "./parts.js";
import { request, useAnswer } from "./request.js";

export const linkTo = (session: string, entry?: string): string =>
  `#session/${[session, entry ?? []].flat().map(encodeURIComponent).join("/")}`;

const editDiff = (before: unknown, after: unknown): string =>
  (diffLines(String(before ?? ""), String(after ?? ""), { timeout: 500 }) ?? [])
    .flatMap(({ added, removed, value }) =>
      value
        .replace(/\n$/, "")
        .split("\n")
        .map((line) => (added ? "+" : removed ? "-" : " ") + line),
    )
    .join("\n");

function Input({ input }: { input: Record<string, unknown> }): VNode {
  const edits = (Array.isArray(input.edits) ? input.edits : "new_string" in input ? [input] : []) as (Record<
    string,
    unknown
  > | null)[];
  if (edits.length > 0)
    return <Diff text={edits.map((edit) => editDiff(edit?.old_string, edit?.new_string)).join("\n@@\n")} />;
  if (typeof input.content === "string") return <Diff text={editDiff("", input.content)} />;
  const prose = input.plan ?? input.prompt;
  if (typeof prose === "string") return <Markdown text={prose} />;
  return <pre>{typeof input.command === "string" ? input.command : JSON.stringify(input, null, 2)}</pre>;
}

function Whole({ session, entry }: { session: string; entry: TraceEntry }): VNode {
  const { data, error } = useAnswer(
    () => request<TraceEntry>(`sessions/${encodeURIComponent(session)}/entry?${new URLSearchParams({ id: entry.id })}`),
    [entry],
  );
  if (!data) return error ? <Problem text={error} /> : <p class="muted">Loading…</p>;
  if (!data.input) return data.kind === "system" ? <pre>{data.text}</pre> : <Markdown text={data.text} />;
  return (
    <>
      <Input input={data.input} />
      {data.result && (
        <pre class={data.result.failed ? "result removed" : "result"}>{data.result.text || "(no output)"}</pre>
      )}
    </>
  );
}

const Guard = ({ notes = [] }: { notes?: GuardNote[] }): VNode => (
  <>
    {notes
      .filter(({ reason }) => reason)
      .map(({ verdict, policies, reason = "", snapshot }) => (
        <p class={`guard ${verdict}`}>
          <strong>{policies.join(", ")}</strong> <Prose text={reason} />{" "}
          {snapshot && <a href={`#snapshots/${snapshot}`}>Snapshot</a>}
        </p>
      ))}
  </>
);

export interface EntryRowProps {
  session: string;
  entry: TraceEntry;
  depth: number;
  isOpen: boolean;
  isTarget: boolean;
  toggle(): void;
  /** What a subagent's call shows above its entries. */
  children?: ComponentChildren;
}

export function EntryRow({ session, entry, depth, isOpen, isTarget, toggle, children }: EntryRowProps): VNode {
  const { id, kind, text, time, tool, label, result, verdict, durationMs, subagent } = entry;
  const isMessage = kind === "prompt" || kind === "reply";
  const isCut = isMessage && text.endsWith("…") && text.length > 2000;
  return (
    <article
      class={`entry ${kind}${isTarget ? " target" : ""}${depth > 0 ? " nested" : ""}`}
      style={{ marginLeft: `${depth * 24}px` }}
    >
      <a class="when" href={linkTo(session, id)} title="Link to this entry">
        {time ? new Date(time).toLocaleTimeString([], { hourCycle: "h23" }) : "#"}
      </a>
      <div>
        {isMessage ? (
          <>
            {isOpen ? <Whole session={session} entry={entry} /> : <Markdown text={text} />}
            {isCut && <button onClick={toggle}>{isOpen ? "Show less" : "Show all"}</button>}
          </>
        ) : (
          <>
            <button class="line" aria-expanded={isOpen} onClick={toggle}>
              <strong>{tool ?? label ?? kind}</strong>
              <span class="name">{text}</span>
              {subagent && <span class="tag">subagent</span>}
              {verdict && verdict !== "allow" && <Verdict name={verdict} />}
              {result?.failed && verdict !== "deny" && (
                <span class="verdict bad">{result.refused ? "not run" : "failed"}</span>
              )}
              {durationMs !== undefined && <small>{formatDuration(durationMs)}</small>}
            </button>
            {isOpen && <Whole session={session} entry={entry} />}
            {isOpen && children}
          </>
        )}
        <Guard notes={entry.guard} />
      </div>
    </article>
  );
}
