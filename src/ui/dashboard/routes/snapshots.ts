import { Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import type { Outcome } from "../../../services/undo/restore.js";
import { SavedProject } from "../../../services/undo/saved-project.js";
import { Undo, type Undoing } from "../../../services/undo/undo.js";
import { asRecord, asString, type Json } from "../../../system/data.js";
import { relativeTo, resolve } from "../../../system/paths.js";
import { diffOf } from "../../reports/snapshot-diff.js";
import {
  changedIn,
  type PlanSummary,
  type SnapshotSummary,
  summaryOfPlan,
  summaryOfSnapshot,
  withoutFolders,
} from "../../reports/snapshot-summary.js";
import type { OpenSetup } from "../api.js";

export type SnapshotDetail = SnapshotSummary & PlanSummary;

/** `count` files are saved. A turn also says how many it changed, and each row names the first few. */
export type SnapshotRow = Omit<SnapshotSummary, "files"> & { count: number; changed?: number; names: string[] };

export type Restored = Outcome & { lost: string[] };

const MOST_LISTED = 300;
const MOST_NAMED = 3;

export function snapshotRoutes(open: OpenSetup): Hono {
  const { world, config } = open(false);
  const openUndo = (): Undo => new Undo(new SavedProject(world, config.roots.project));

  /** `choices` come from a query or a body. */
  function find(undo: Undo, id: string, choices: Json): Undoing {
    const path = asString(choices.path);
    const root = undo.project.header(id)?.project ?? undo.project.root;
    const isOn = (name: string): boolean => String(choices[name]) === "true";
    const undoing = undo.ofId(id, {
      paths: path === undefined ? [] : [resolve(root, path)],
      all: isOn("all"),
      clean: isOn("clean"),
    });
    if (!undoing) throw new HTTPException(404, { message: "This snapshot has expired." });
    return undoing;
  }

  return new Hono()
    .get("/", (c) => {
      const undo = openUndo();
      const listed: SnapshotRow[] = [];
      const kinds = c.req.query("versions") === "false" ? (["turn", "call", "undo"] as const) : undefined;
      for (const snapshot of undo.project.snapshots(kinds)) {
        const { files, ...summary } = summaryOfSnapshot(snapshot);
        const changed = changedIn(undo, snapshot);
        const row = {
          ...summary,
          count: files.length,
          changed: changed?.length,
          names: (changed ?? files).slice(0, MOST_NAMED),
        };
        if (listed.push(row) >= MOST_LISTED) break;
      }
      return c.json(listed);
    })
    .get("/:id", (c) => {
      const { snapshot, plan } = find(openUndo(), c.req.param("id"), { ...c.req.query(), path: undefined });
      const summary = summaryOfPlan(withoutFolders(plan), snapshot.project);
      return c.json({ ...summaryOfSnapshot(snapshot), ...summary } satisfies SnapshotDetail);
    })
    .get("/:id/diff", (c) => {
      const { snapshot, plan } = find(openUndo(), c.req.param("id"), c.req.query());
      return c.json(plan.changes.map(({ file }) => diffOf(world, snapshot, file)).join(""));
    })
    .post("/:id/restore", async (c) => {
      const undo = openUndo();
      const undoing = find(undo, c.req.param("id"), asRecord(await c.req.json()));
      const { saved, failed } = undo.carryOut(undoing);
      const named = failed.map(({ path, cause }) => ({ path: relativeTo(undoing.snapshot.project, path), cause }));
      return c.json({ saved, failed: named, lost: failed.map(({ path }) => path) } satisfies Restored);
    });
}
