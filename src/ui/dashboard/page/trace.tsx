import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { SessionReport } from "../../../history/evals/session-run.js";
import { type TraceEntry, wasStopped } from "../../../history/sessions/model.js";
import { groupBy } from "../../../system/data.js";
import { formatCost, formatCount, formatDuration } from "../../../system/format.js";
import type { TraceUpdate } from "../routes/sessions.js";
import { ContextChart } from "./context-chart.js";
import { EvalPanel, summaryLine } from "./eval-panel.js";
import { Problem } from "./parts.js";
import { addressOf, isShown, request, useAnswer } from "./request.js";
import { EntryRow } from "./trace-entry.js";
import { VirtualList } from "./virtual-list.js";
import { WorkflowPanel } from "./workflow-form.js";

const POLL_MS = 1000;

type Loaded = Omit<TraceUpdate, "entries"> & { entries: Map<string, TraceEntry> };

/** Asks for what has changed, for as long as it follows. */
function useTrace(id: string, follows: boolean): { trace?: Loaded; error?: string } {
  const [state, setState] = useState<{ trace?: Loaded; error?: string }>({});
  useEffect(() => {
    let { trace } = state;
    let timer: ReturnType<typeof setTimeout>;
    let isCurrent = true;
    const ask = async (): Promise<void> => {
      try {
        const update = await request<TraceUpdate>(
          `sessions/${encodeURIComponent(id)}?edition=${trace?.edition}&revision=${trace?.revision}`,
        );
        const kept = update.edition === trace?.edition ? trace.entries : [];
        const isSame =
          trace &&
          update.entries.length === 0 &&
          update.readings.length === trace.readings.length &&
          update.record.skippedLines === trace.record.skippedLines &&
          update.edition === trace.edition;
        if (!isSame)
          trace = {
            ...update,
            entries: new Map([...kept, ...update.entries.map((entry) => [entry.id, entry] as const)]),
          };
        if (isCurrent) setState((old) => (old.trace === trace && !old.error ? old : { trace }));
      } catch (error) {
        if (isCurrent) setState({ trace, error: (error as Error).message });
      }
      if (isCurrent && follows) timer = setTimeout(() => void ask(), POLL_MS);
    };
    if (follows) void ask();
    return () => ((isCurrent = false), clearTimeout(timer));
  }, [follows]);
  return state;
}

interface Row {
  entry: TraceEntry;
  depth: number;
}

/** A subagent's entries stand below its call when that is open. Those of one with no call stand at the end. */
function rowsOf({ entries, subagents }: Loaded, open: ReadonlySet<string>): Row[] {
  const bySource = groupBy(entries.values(), ({ source }) => source);
  const below = (source: string, depth: number): Row[] =>
    (depth > 8 ? [] : (bySource.get(source) ?? [])).flatMap((entry) => [
      { entry, depth },
      ...(entry.subagent && open.has(entry.id) ? below(entry.subagent, depth + 1) : []),
    ]);
  return [
    ...below("session", 0),
    ...subagents.flatMap(({ source, call = "" }) => (entries.get(call)?.subagent === source ? [] : below(source, 1))),
  ];
}

export const Figures = ({ of }: { of: Record<string, string | number> }): VNode => (
  <dl class="figures">
    {Object.entries(of).map(([name, value]) => (
      <div>
        <dt>{name}</dt>
        <dd>{value}</dd>
      </div>
    ))}
  </dl>
);

export function TracePage({ id, target }: { id: string; target: string }): VNode {
  const [follows, setFollows] = useState(true);
  const [open, setOpen] = useState<ReadonlySet<string>>(new Set());
  const { trace, error } = useTrace(id, follows);
  const [recomputed, setRecomputed] = useState<SessionReport>();
  const evals = useAnswer(
    async () => (isShown("evals") ? request<SessionReport>(`evals/sessions/${encodeURIComponent(id)}`) : undefined),
    [],
  );
  const report = recomputed ?? evals.data;
  useEffect(() => {
    const path: string[] = [];
    for (let entry = trace?.entries.get(target); entry && !path.includes(entry.id);) {
      const { source } = entry;
      path.push(entry.id);
      entry = trace?.entries.get(trace.subagents.find((subagent) => subagent.source === source)?.call ?? "");
    }
    if (path.length > 0) setOpen(new Set([...open, ...path]));
  }, [target, trace?.entries.has(target)]);
  const rows = useMemo(() => (trace ? rowsOf(trace, open) : []), [trace, open]);
  if (!trace) return error ? <Problem text={error} /> : <p class="muted">Reading the transcript…</p>;

  const { record, context } = trace;
  const entries = [...trace.entries.values()];
  const toggle = (entry: string): void =>
    setOpen(new Set(open.has(entry) ? [...open].filter((other) => other !== entry) : [...open, entry]));
  return (
    <>
      <div class="heading">
        <div>
          <h1>{record.title || record.id}</h1>
          <small>
            {[
              record.agent,
              record.project,
              record.models.join(", "),
              record.skippedLines > 0 && `${record.skippedLines} lines skipped: malformed, cut or unknown`,
            ]
              .filter(Boolean)
              .join(" · ")}
          </small>
        </div>
        <button aria-pressed={!follows} onClick={() => setFollows(!follows)}>
          {follows ? "Pause" : "Follow"}
        </button>
        <a href={addressOf(`sessions/${encodeURIComponent(id)}/export`)} download>
          Download
        </a>
      </div>
      <Problem text={error} />
      <section class="card overview">
        <Figures
          of={{
            Turns: record.turns,
            "Tool calls": record.toolCalls,
            Stopped: entries.filter(wasStopped).length,
            Subagents: record.subagents,
            Duration: formatDuration(Date.parse(record.endedAt) - Date.parse(record.startedAt)),
            Tokens: formatCount(record.tokens),
            Cost: formatCost(record),
          }}
        />
        <ContextChart
          points={context}
          readings={trace.readings}
          compactions={entries.flatMap(
            ({ kind, time, source }) => (kind === "compaction" && source === "session" && time) || [],
          )}
        />
      </section>
      {isShown("library") && <WorkflowPanel id={record.id} />}
      <Problem text={evals.error} />
      {report && (
        <details class="panel" open={!target}>
          <summary>Evals: {summaryLine(report.evalSummary)}</summary>
          <EvalPanel session={id} scope={report} onReport={setRecomputed} />
        </details>
      )}
      <VirtualList
        rows={rows}
        target={target}
        keyOf={({ entry }) => entry.id}
        render={({ entry, depth }) => (
          <EntryRow
            session={id}
            entry={entry}
            depth={depth}
            isOpen={open.has(entry.id)}
            isTarget={entry.id === target}
            toggle={() => toggle(entry.id)}
          >
            {report?.subagents
              .filter(({ source }) => source === entry.subagent)
              .map((scope) => (
                <EvalPanel session={id} scope={scope} onReport={setRecomputed} />
              ))}
          </EntryRow>
        )}
      />
    </>
  );
}
