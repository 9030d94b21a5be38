import { analyze } from "../../effects/analyze.js";
import { startsSubagentCall } from "../../services/transcripts/items.js";
import { asRecord, asString, unique } from "../../system/data.js";
import { formatDuration } from "../../system/format.js";
import { Archive } from "../sessions/archive.js";
import type { SessionFile } from "../sessions/files.js";
import { SessionTrace } from "../sessions/trace.js";
import type { EvalContext, EvalStats } from "./types.js";

/** A conversation as evals get it. */
export class EvalSubject {
  readonly trace: SessionTrace;
  private readonly entries: EvalContext["entries"] = [];

  constructor(
    private readonly archive: Archive,
    files: readonly SessionFile[],
  ) {
    this.trace = new SessionTrace(archive, (entry, _source) => this.entries.push({ ...entry, _source })).refresh(files);
  }

  private statsOf(source: string): EvalStats {
    const isOwn = (other: string): boolean => source === "session" || other === source;
    const count = (type: string): number =>
      this.entries.filter((entry) => entry.type === type && isOwn(entry._source)).length;
    const own = this.trace.entries.filter((entry) => isOwn(entry.source));
    const times = own.flatMap(({ time, result }) => [time ?? [], result?.time ?? []].flat()).sort((a, b) => a - b);
    const models = this.entries.flatMap(
      ({ message, _source }) => (isOwn(_source) && asString(asRecord(message).model)) || [],
    );
    return {
      turnCount: own.filter((entry) => entry.kind === "prompt" && entry.source === source).length,
      userCount: count("user"),
      assistantCount: count("assistant"),
      toolCallCount: own.filter(({ tool }) => tool && !startsSubagentCall(tool)).length,
      subagentCount:
        source === "session"
          ? this.trace.record.subagents
          : own.filter(({ tool = "" }) => startsSubagentCall(tool)).length,
      models: unique(models).filter((model) => model !== "<synthetic>"),
      duration: formatDuration((times.at(-1) ?? 0) - (times[0] ?? 0)),
    };
  }

  /** The lists are copies, so that one function's sorting does not reach the next. */
  contextFor(source: string): EvalContext {
    const { trace } = this;
    const subagent = trace.subagents.get(source);
    // Today's repository says nothing about that day's.
    const surroundings = { world: { ...this.archive.world, git: () => undefined }, cwd: trace.project ?? "/" };
    return {
      entries: [...this.entries],
      stats: this.statsOf(source),
      projectName: trace.files[0]?.folder ?? "",
      sessionId: trace.id,
      source,
      ...(subagent && {
        subagentType: subagent.type,
        subagentDescription: subagent.description,
        parentSessionId: trace.id,
      }),
      trace: [...trace.entries],
      verdicts: trace.entries.filter(({ verdict }) => verdict && verdict !== "allow"),
      analyze: ({ tool = "", input = {} }) => analyze(tool, input, surroundings),
    };
  }
}
