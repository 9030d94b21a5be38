import { Hono } from "hono";
import { Archive } from "../../../history/sessions/archive.js";
import { composeWorkflow, saveWorkflow, tagsOf } from "../../../history/workflows/compose.js";
import { listWorkflows } from "../../../history/workflows/library.js";
import { similarWorkflows } from "../../../history/workflows/similar.js";
import { findWorkflow } from "../../../history/workflows/store.js";
import { asRecord } from "../../../system/data.js";

export function workflowRoutes(archive: Archive): Hono {
  const { world } = archive;
  return new Hono()
    .get("/", async (c) => {
      const { words = "", tags, rating } = c.req.query();
      const filter = { rating, tags: tagsOf(tags) };
      const { results, warning } = words.trim() ? await similarWorkflows(archive, words, { ...filter, limit: 50 }) : {};
      const { workflows, problems } = results
        ? { workflows: results, problems: warning ? [warning] : [] }
        : listWorkflows(world, filter);
      return c.json({ workflows: workflows.map((workflow) => ({ ...workflow, context: undefined })), problems });
    })
    .get("/:id", (c) => c.json(findWorkflow(world, c.req.param("id")) ?? composeWorkflow(archive, c.req.param("id"))))
    .post("/:id/preview", async (c) =>
      c.json(composeWorkflow(archive, c.req.param("id"), asRecord(await c.req.json()))),
    )
    .post("/:id", async (c) => c.json(saveWorkflow(archive, c.req.param("id"), asRecord(await c.req.json()))));
}
