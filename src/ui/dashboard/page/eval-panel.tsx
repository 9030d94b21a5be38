import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ScopeReport, SessionReport } from "../../../history/evals/session-run.js";
import type { ActionResult, EvalSummary, ItemResult } from "../../../history/evals/types.js";
import { Act } from "./parts.js";
import { request } from "./request.js";
import { linkTo } from "./trace-entry.js";

type Send = <T>(body: { kind: string; name: string; source: string; again?: boolean }) => Promise<T>;

const stateOf = ({ error, skipped, pass }: ItemResult & { pass?: boolean }): [word: string, tone: string] =>
  error !== undefined
    ? ["errored", "ask"]
    : skipped
      ? ["skipped", "allow"]
      : pass === undefined
        ? ["data", "instruct"]
        : pass
          ? ["passed", "good"]
          : ["failed", "bad"];

export const summaryLine = ({ passCount, failCount, errorCount, skippedCount }: EvalSummary): string =>
  [
    `${passCount} passed`,
    `${failCount} failed`,
    errorCount > 0 && `${errorCount} errored`,
    skippedCount > 0 && `${skippedCount} skipped`,
  ]
    .filter(Boolean)
    .join(", ");

function ActionRow({
  name,
  source,
  first,
  send,
}: {
  name: string;
  source: string;
  first: ActionResult | undefined;
  send: Send;
}): VNode {
  const [result, setResult] = useState(first);
  return (
    <li>
      <div class="toolbar">
        <Act
          run={async () =>
            setResult(await send<ActionResult>({ kind: "action", name, source, again: result !== undefined }))
          }
        >
          {result ? "Run again" : "Run"}: {name}
        </Act>
        {result && (
          <span class={`verdict ${result.status === "success" ? "good" : "bad"}`}>
            {result.skipped ? "skipped" : result.status}
          </span>
        )}
        <span>{result?.error ?? String(result?.message ?? "")}</span>
      </div>
      {result?.output && <pre>{String(result.output)}</pre>}
      {result?.data && <pre>{JSON.stringify(result.data, null, 2)}</pre>}
    </li>
  );
}

export function EvalPanel({
  session,
  scope,
  onReport,
}: {
  session: string;
  scope: ScopeReport;
  onReport: (report: SessionReport) => void;
}): VNode | null {
  const { source, evalSummary, enrichSummary, actions } = scope;
  const send: Send = (body) => request(`evals/sessions/${encodeURIComponent(session)}`, body);
  const rows = [
    ...evalSummary.results.map((result) => ({ kind: "eval", ...result, data: undefined })),
    ...enrichSummary.results.map((result) => ({
      kind: "enrich",
      ...result,
      score: undefined,
      message: undefined,
      metadata: undefined,
    })),
  ];
  if (rows.length + actions.length === 0) return null;
  return (
    <ul class="card evals" aria-label={`Evals of ${source}`}>
      {rows.map((row) => {
        const [word, tone] = stateOf(row);
        const entry = row.metadata?.entry;
        return (
          <li key={row.kind + row.name} class={`result-row ${tone}`}>
            <span class={`verdict ${tone}`}>{word}</span>
            <strong>{row.name}</strong>
            <span>
              {row.score !== undefined && /passed|failed/.test(word) && (
                <span
                  class="score"
                  role="meter"
                  aria-valuenow={row.score}
                  aria-valuemax={1}
                  aria-label="Score"
                  title={row.score.toFixed(2)}
                >
                  <i style={{ width: `${100 * row.score}%` }} />
                </span>
              )}
            </span>
            <span class="said">
              {row.error ??
                row.message ??
                Object.entries(row.data ?? {})
                  .map(([key, value]) => `${key}: ${String(value)}`)
                  .join(" · ")}{" "}
              {typeof entry === "string" && <a href={linkTo(session, entry)}>Show</a>}
            </span>
            <span>
              <Act run={async () => onReport(await send<SessionReport>({ kind: row.kind, name: row.name, source }))}>
                Recompute
              </Act>
            </span>
          </li>
        );
      })}
      {actions.map(({ name, result }) => (
        <ActionRow key={name} name={name} source={source} first={result} send={send} />
      ))}
    </ul>
  );
}
