/** The conversations that are going on, followed as their files grow. */

import { groupBy, unique } from "../../system/data.js";
import { Archive } from "./archive.js";
import { filesOfSession } from "./files.js";
import type { TraceEntry } from "./model.js";
import type { SessionRecord } from "./queries.js";
import { SessionTrace } from "./trace.js";

export type AgentState = "working" | "waiting" | "done";

export interface AgentLane extends Pick<SessionRecord, "id" | "agent" | "project" | "title" | "tokens" | "costUsd"> {
  /** The subagent's description, in a subagent's lane. */
  subagent?: string;
  state: AgentState;
  lastAt: number;
  /** The latest entries, oldest first. */
  recent: Pick<TraceEntry, "id" | "kind" | "tool" | "text" | "verdict" | "result">[];
}

const SHOWN_MS = 3_600_000;
/** A conversation that crashed never says that it ended. */
const SILENT_MS = 1_800_000;
const MOST_KEPT = 12;

function stateOf(trace: SessionTrace, source: string, last: TraceEntry | undefined, now: number): AgentState {
  const { lastEvent } = trace;
  const lastAt = last?.result?.time ?? last?.time ?? 0;
  const event = lastEvent && Date.parse(lastEvent.time) >= lastAt ? lastEvent : undefined;
  if (event?.event === "SessionEnd" || now - lastAt > SILENT_MS) return "done";
  if (source !== "session") return last?.kind === "reply" ? "done" : "working";
  const asks = last?.kind === "call" && !last.result && /^(?:AskUserQuestion|ExitPlanMode)$/.test(last.tool ?? "");
  const wasTold = event && (/^(?:Stop|Notification|PermissionRequest)$/.test(event.event) || event.verdict === "ask");
  return asks ||
    wasTold ||
    last?.kind === "reply" ||
    /^(?:The user doesn't|\[Request interrupted)/.test(last?.result?.text ?? "")
    ? "waiting"
    : "working";
}

export class LiveTraces {
  private readonly traces = new Map<string, SessionTrace>();

  constructor(private readonly archive: Archive) {}

  get(id: string, all = this.archive.files()): SessionTrace {
    const trace = (this.traces.get(id) ?? new SessionTrace(this.archive)).refresh(filesOfSession(all, id));
    this.traces.delete(id);
    if (this.traces.set(id, trace).size > MOST_KEPT) this.traces.delete(this.traces.keys().next().value ?? "");
    return trace;
  }

  lanes(): AgentLane[] {
    const now = this.archive.world.now();
    const all = this.archive.files();
    const ids = unique(
      all.flatMap(({ session, modifiedMs }) => (now - modifiedMs < SHOWN_MS ? session : [])).reverse(),
    );
    return ids.slice(0, 40).flatMap((id) => {
      const trace = this.get(id, all);
      const { agent, project, title, tokens, costUsd } = trace.record;
      const bySource = groupBy(
        trace.entries.filter(({ kind }) => kind !== "system"),
        ({ source }) => source,
      );
      return [...bySource].flatMap(([source, entries]) => {
        const state = stateOf(trace, source, entries.at(-1), now);
        const lastAt = entries.at(-1)?.time ?? 0;
        if (now - lastAt > SHOWN_MS || (source !== "session" && state === "done")) return [];
        const recent = entries.slice(-30).map((entry) => trace.masked({ ...entry, input: undefined }, 140));
        const subagent =
          source === "session" ? undefined : trace.masker.mask(trace.subagents.get(source)?.description ?? source);
        return [{ id, agent, project, title, tokens, costUsd, subagent, state, lastAt, recent }];
      });
    });
  }
}
