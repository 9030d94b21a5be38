import { Hono } from "hono";
import { Archive } from "../../../history/sessions/archive.js";
import { exportSession } from "../../../history/sessions/export.js";
import { LiveTraces } from "../../../history/sessions/live.js";
import type { Reading } from "../../../history/sessions/marks.js";
import type { Subagent, TraceEntry } from "../../../history/sessions/model.js";
import { listSessions, searchSessions, type SessionRecord } from "../../../history/sessions/queries.js";
import { SessionTrace } from "../../../history/sessions/trace.js";
import { GROUPINGS, type HistoryScope, usageReport } from "../../../history/usage/usage.js";
import { groupBy } from "../../../system/data.js";
import { periodOf } from "../../reports/period.js";

export interface SessionPage {
  sessions: SessionRecord[];
  total: number;
  projects: { project: string; sessions: number }[];
}

/** The entries that have changed since a revision, with their texts cut. */
export interface TraceUpdate {
  /** Differs when the transcript was written anew, so that all must be asked for again. */
  edition: number;
  revision: number;
  record: SessionRecord;
  entries: TraceEntry[];
  subagents: Subagent[];
  /** The size of the main agent's context at each model call. */
  context: { time: number; tokens: number }[];
  readings: (Reading & { time: number })[];
}

const PAGE_SIZE = 50;
const PREVIEW_LENGTH = 3000;

export function sessionRoutes(archive: Archive, live: LiveTraces): Hono {
  const editions = new WeakMap<SessionTrace, number>();
  let lastEdition = 0;
  const scopeOf = (query: Record<string, string>): HistoryScope => ({
    project: query.project,
    ...periodOf(query, Date.now()),
  });
  return new Hono()
    .get("/sessions", async (c) => {
      const { project, keyword, page = "0" } = c.req.query();
      const all = await listSessions(archive, {
        ...scopeOf(c.req.query()),
        project: undefined,
        keyword: keyword?.trim(),
      });
      const chosen = all.filter((record) => !project || record.project === project);
      const projects = [...groupBy(all, (record) => record.project)].map(([name, own]) => ({
        project: name,
        sessions: own.length,
      }));
      return c.json({
        sessions: chosen.slice(Number(page) * PAGE_SIZE).slice(0, PAGE_SIZE),
        total: chosen.length,
        projects,
      } satisfies SessionPage);
    })
    .get("/search", async (c) =>
      c.json(
        await searchSessions(archive, c.req.query("words") ?? "", { ...scopeOf(c.req.query()), limit: PAGE_SIZE }),
      ),
    )
    .get("/usage", async (c) =>
      c.json(
        await usageReport(archive, GROUPINGS.find((by) => by === c.req.query("by")) ?? "day", scopeOf(c.req.query())),
      ),
    )
    .get("/live", (c) => c.json(live.lanes()))
    .get("/sessions/:id", (c) => {
      const trace = live.get(c.req.param("id"));
      if (!editions.has(trace)) editions.set(trace, ++lastEdition);
      const edition = editions.get(trace)!;
      const since = Number(c.req.query("edition")) === edition ? Number(c.req.query("revision")) : 0;
      const entries = trace.entries
        .filter((entry) => trace.revisions.get(entry)! > since)
        .map((entry) =>
          trace.masked(
            { ...entry, input: undefined, result: entry.result && { ...entry.result, text: "" } },
            entry.kind === "prompt" || entry.kind === "reply" ? PREVIEW_LENGTH : 200,
          ),
        );
      const context = [...trace.modelCalls.values()].flatMap(({ source, time, input, cacheWrite, cacheRead }) =>
        source === "session" && time ? { time, tokens: input + cacheWrite + cacheRead } : [],
      );
      const subagents = trace.masker.mask([...trace.subagents.values()]);
      return c.json({
        edition,
        revision: trace.revision,
        record: trace.record,
        entries,
        subagents,
        context,
        readings: trace.readings,
      } satisfies TraceUpdate);
    })
    .get("/sessions/:id/entry", (c) => {
      const trace = live.get(c.req.param("id"));
      const entry = trace.entry(c.req.query("id") ?? "");
      return entry ? c.json(trace.masked(entry, 200_000)) : c.json({ error: "There is no such entry." }, 404);
    })
    .get("/sessions/:id/export", (c) => {
      const lines = exportSession(live.get(c.req.param("id")), { raw: false });
      const body = new ReadableStream({
        pull(controller) {
          const { done, value } = lines.next();
          if (done) controller.close();
          else controller.enqueue(Buffer.from(value));
        },
        cancel: () => void lines.return(undefined),
      });
      return c.body(body, 200, {
        "content-type": "application/x-ndjson",
        "content-disposition": `attachment; filename="${c.req.param("id").replace(/[^\w-]/g, "")}.jsonl"`,
      });
    });
}
