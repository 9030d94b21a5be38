import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { exportSession } from "../../history/sessions/export.js";
import type { TraceEntry } from "../../history/sessions/model.js";
import { listSessions } from "../../history/sessions/queries.js";
import { SessionTrace } from "../../history/sessions/trace.js";
import { groupBy, UserError } from "../../system/data.js";
import { formatCost, formatCount, formatDuration, formatTime, plural } from "../../system/format.js";
import { basename } from "../../system/paths.js";
import { clip, oneLine } from "../../system/text.js";
import { type HistoryOptions, openArchive, sayProblems, scopeIn } from "./history.js";
import { color, indent, paint, plain, say, sayJson, sayTable, sayWarning } from "./terminal.js";
import { countOf } from "./workspace.js";

export interface SessionsOptions extends HistoryOptions {
  keyword?: string;
  export?: boolean;
  raw?: boolean;
}

const SHOWN = 30;

function sayEntries(trace: SessionTrace, bySource: Map<string, TraceEntry[]>, source: string, depth: number): void {
  const entries = bySource.get(source) ?? [];
  bySource.delete(source);
  for (const entry of entries) {
    const {
      kind,
      text,
      tool,
      label,
      result,
      durationMs,
      verdict,
      guard = [],
      subagent,
      time,
    } = trace.masked({ ...entry, input: undefined }, entry.kind === "prompt" || entry.kind === "reply" ? 4000 : 160);
    const margin = " ".repeat(depth * 4);
    if (kind === "prompt")
      say(
        "",
        margin + color.cyan(color.bold(`${depth > 0 ? "brief" : "you"} ${time ? formatTime(time) : ""}`)),
        indent(text, depth * 4 + 2),
      );
    else if (kind === "reply") say(indent(text, depth * 4 + 2));
    else if (kind !== "call") say(color.dim(`${margin}  [${plain(label ?? kind)}] ${plain(oneLine(text))}`));
    else {
      const notes = [
        verdict && verdict !== "allow" && paint(verdict),
        result?.failed && color.red(result.refused ? "not run" : "failed"),
        durationMs !== undefined && color.dim(formatDuration(durationMs)),
      ];
      say(`${margin}  ${color.bold(plain(tool ?? ""))} ${plain(oneLine(text))} ${notes.filter(Boolean).join(" ")}`);
      for (const { reason, policies } of guard)
        if (reason) say(color.yellow(indent(`${policies.join(", ")}: ${reason}`, depth * 4 + 4)));
      if (result?.text && !guard.some(({ verdict: own }) => own === "deny"))
        say(color.dim(`${margin}    ${plain(oneLine(result.text))}`));
      if (subagent) sayEntries(trace, bySource, subagent, depth + 1);
    }
  }
}

function sayTrace(trace: SessionTrace): void {
  const { record } = trace;
  const facts = [
    plural(record.turns, "turn"),
    plural(record.toolCalls, "tool call"),
    plural(record.subagents, "subagent"),
    `${formatCount(record.tokens)} tokens`,
    formatCost(record),
    ...record.models,
  ];
  say(
    color.bold(plain(record.title)),
    color.dim(plain(`${record.id} in ${record.project}`)),
    color.dim(plain(facts.join(" · "))),
  );
  const bySource = groupBy(trace.entries, ({ source }) => source);
  sayEntries(trace, bySource, "session", 0);
  for (const source of bySource.keys()) sayEntries(trace, bySource, source, 1);
  if (record.skippedLines > 0)
    sayWarning(`${plural(record.skippedLines, "line")} malformed, cut or of an unknown type.`);
}

export async function sessions(id: string | undefined, options: SessionsOptions): Promise<number> {
  const archive = openArchive(options);
  if (id === undefined && (options.export || options.raw)) throw new UserError("--export needs a session's id.", 2);
  if (id !== undefined) {
    const trace = archive.trace(id);
    if (options.export)
      await pipeline(Readable.from(exportSession(trace, { raw: options.raw === true })), process.stdout, {
        end: false,
      });
    else if (options.json) sayJson({ ...trace.record, entries: trace.entries.map((entry) => trace.masked(entry)) });
    else sayTrace(trace);
    return 0;
  }
  const limit = options.limit === undefined ? (options.json ? Infinity : SHOWN) : countOf("--limit", options.limit);
  const all = await listSessions(archive, { ...scopeIn(options), keyword: options.keyword });
  const shown = all.slice(0, limit);
  sayProblems(archive);
  if (options.json) return (sayJson({ sessions: shown }), 0);
  if (all.length === 0)
    return (
      say("No session matches. Agents write a transcript for each conversation, and this reads them as they are."),
      0
    );
  sayTable([
    ["Session", "Ended", "Project", " Turns", " Calls", " Tokens", " Cost", "Title"],
    ...shown.map((record) => [
      record.id.slice(0, record.agent === "codex" ? 13 : 8),
      formatTime(record.endedAt),
      clip(basename(record.project), 20),
      String(record.turns),
      String(record.toolCalls),
      formatCount(record.tokens),
      formatCost(record),
      clip(record.title, 80),
    ]),
  ]);
  const skipped = shown.reduce((sum, { skippedLines }) => sum + skippedLines, 0);
  say(
    all.length > shown.length && color.dim(`${all.length - shown.length} more: --limit ${all.length}`),
    skipped > 0 && color.dim(`Skipped ${plural(skipped, "line")}, malformed or of an unknown type.`),
  );
  return 0;
}
