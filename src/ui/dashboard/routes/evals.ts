import { Hono } from "hono";
import { Evaluator, PRIORITY, type QueueJob } from "../../../history/evals/evaluator.js";
import { type FilterChoice, viewPage, type ViewPage, viewsOf } from "../../../history/evals/views.js";
import { filesOfSession } from "../../../history/sessions/files.js";
import { listSessions, type SessionRecord } from "../../../history/sessions/queries.js";
import { asRecord, tryJson } from "../../../system/data.js";

export interface QueuePage {
  jobs: QueueJob[];
  waiting: number;
  running: number;
  scanSeconds: number;
  messages: string[];
}

export type TitledView = ViewPage & { records: SessionRecord[] };

export function evalRoutes(evaluator: Evaluator, scanSeconds: number): Hono {
  const { archive } = evaluator;
  return new Hono()
    .get("/evals/views", async (c) => {
      const suite = await evaluator.suite();
      return c.json({ views: viewsOf(suite), problems: suite.problems });
    })
    .get("/evals/view", async (c) => {
      const { name = "default", filters, page = "0" } = c.req.query();
      const view = await viewPage(
        evaluator,
        name,
        asRecord(tryJson(filters)) as Record<string, FilterChoice>,
        Number(page) || 0,
      );
      const records = (await listSessions(archive)).filter(({ id }) =>
        view.sessions.some(({ sessionId }) => sessionId === id),
      );
      return c.json({ ...view, records } satisfies TitledView);
    })
    .get("/evals/sessions/:id", async (c) =>
      c.json(
        await evaluator.report(
          await evaluator.suite(),
          filesOfSession(archive.files(), c.req.param("id")),
          PRIORITY.looking,
        ),
      ),
    )
    .post("/evals/sessions/:id", async (c) => {
      const { kind, name, source, again } = asRecord(await c.req.json());
      const [suite, files] = [await evaluator.suite(), filesOfSession(archive.files(), c.req.param("id"))];
      if (kind === "action")
        return c.json(await evaluator.act(suite, files, String(name), String(source), again === true));
      return c.json(
        await evaluator.report(suite, files, PRIORITY.looking, {
          kind: String(kind),
          name: String(name),
          source: String(source),
        }),
      );
    })
    .get("/queue", (c) => {
      const { jobs, messages } = evaluator;
      const count = (state: QueueJob["state"]): number => jobs.filter((job) => job.state === state).length;
      return c.json({
        jobs: [...jobs.slice(0, 50), ...jobs.slice(50).slice(-50)],
        waiting: count("waiting"),
        running: count("running"),
        scanSeconds,
        messages,
      } satisfies QueuePage);
    });
}
