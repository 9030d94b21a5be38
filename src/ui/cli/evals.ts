import { type AggregateTable, type EvalOptions, Evaluator, PRIORITY } from "../../history/evals/evaluator.js";
import { evalSummaryOf } from "../../history/evals/results.js";
import type { SessionReport } from "../../history/evals/session-run.js";
import type { EvalResult } from "../../history/evals/types.js";
import { filesOfSession } from "../../history/sessions/files.js";
import { listSessions } from "../../history/sessions/queries.js";
import { groupBy, unique, UserError } from "../../system/data.js";
import { realFiles } from "../../system/files.js";
import { plural } from "../../system/format.js";
import { clip } from "../../system/text.js";
import { type HistoryOptions, openArchive, scopeIn } from "./history.js";
import { color, plain, say, sayJson, sayTable } from "./terminal.js";
import { countOf, pathOf } from "./workspace.js";

export interface EvalsOptions extends HistoryOptions {
  evals?: string[];
  queueConcurrency?: string;
  cache: boolean;
}

export function evalOptionsOf(options: EvalsOptions): EvalOptions {
  const files = (options.evals ?? []).map((path) => pathOf(path, options));
  const missing = files.find((path) => !realFiles.info(path));
  if (missing) throw new UserError(`--evals: there is no file ${missing}.`, 2);
  return {
    files,
    cache: options.cache,
    concurrency: Math.max(1, countOf("--queue-concurrency", options.queueConcurrency ?? "2", 64)),
  };
}

function sayResults(reports: readonly SessionReport[], aggregates: readonly AggregateTable[]): void {
  const scopes = reports.flatMap((report) =>
    [report, ...report.subagents].map((scope) => ({ ...scope, sessionId: report.sessionId })),
  );
  const troubles = scopes.flatMap(({ sessionId, source, evalSummary, enrichSummary }) =>
    [
      ...evalSummary.results.filter(({ pass, skipped }) => !pass && !skipped),
      ...enrichSummary.results.filter(({ error }) => error),
    ].map((result) => [
      sessionId.slice(0, 13) + (source === "session" ? "" : ` ${source}`),
      result.name,
      result.error === undefined ? "failed" : "errored",
      clip(result.error ?? (result as EvalResult).message ?? "", 200),
    ]),
  );
  if (troubles.length > 0) sayTable([["Session", "Name", "Result", "Message"], ...troubles]);
  const rows = [
    ...groupBy(
      scopes.flatMap(({ evalSummary }) => evalSummary.results),
      ({ name }) => name,
    ),
  ].map(([name, results]) => {
    const { passCount, failCount, errorCount, skippedCount } = evalSummaryOf(results);
    const scored = passCount + failCount;
    return [
      name,
      ...[passCount, failCount, errorCount, skippedCount].map(String),
      scored > 0 ? (results.reduce((sum, { score }) => sum + score, 0) / scored).toFixed(2) : "-",
    ];
  });
  say(troubles.length > 0 && "");
  if (rows.length > 0) sayTable([["Eval", " Passed", " Failed", " Errored", " Skipped", " Mean score"], ...rows]);
  for (const { label, rows: own, error } of aggregates) {
    const columns = unique(own.flatMap(Object.keys));
    say("", color.bold(plain(label)), error && plain(error));
    if (own.length > 0) sayTable([columns, ...own.map((row) => columns.map((column) => String(row[column] ?? "")))]);
  }
  say("", `${plural(reports.length, "session")}.`);
}

export async function runEvals(ids: string[], options: EvalsOptions): Promise<number> {
  const archive = openArchive(options);
  const evaluator = new Evaluator(archive, evalOptionsOf(options), (message) =>
    process.stderr.write(`${plain(message)}\n`),
  );
  try {
    const suite = await evaluator.suite();
    for (const problem of suite.problems) process.stderr.write(`! ${plain(problem)}\n`);
    const scope = scopeIn(options);
    const inScope =
      scope.project || scope.since || scope.until
        ? new Set((await listSessions(archive, scope)).map(({ id }) => id))
        : undefined;
    const chosen =
      ids.length > 0
        ? ids.map((id) => filesOfSession(archive.files(), id))
        : evaluator.sessions().filter(([file]) => inScope?.has(file!.session) ?? true);
    const reports = await Promise.all(chosen.map((files) => evaluator.report(suite, files, PRIORITY.looking)));
    const aggregates = await Promise.all(
      suite.of("aggregate").map((item) => evaluator.aggregate(suite, item, reports)),
    );
    if (options.json)
      sayJson({
        sessions: reports.map((report) => ({ ...report, values: undefined })),
        aggregates,
        problems: suite.problems,
      });
    else sayResults(reports, aggregates);
    const failed = reports
      .flatMap((report) => [report, ...report.subagents])
      .some(
        ({ evalSummary, enrichSummary }) =>
          evalSummary.failCount + evalSummary.errorCount + enrichSummary.errorCount > 0,
      );
    return failed || suite.problems.length > 0 || aggregates.some(({ error }) => error) ? 1 : 0;
  } finally {
    await evaluator.close();
  }
}
