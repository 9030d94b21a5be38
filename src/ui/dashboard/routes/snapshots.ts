import { Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { planRestore, type Restoration } from "../../../services/snapshots/plan.js";
import { restore } from "../../../services/snapshots/restore.js";
import { readSnapshot, type Snapshot, snapshotsOf } from "../../../services/snapshots/store.js";
import { asRecord } from "../../../system/data.js";
import { relativeTo, resolve } from "../../../system/paths.js";
import { diffOf } from "../../reports/snapshot-diff.js";
import { type SnapshotSummary, summaryOfSnapshot } from "../../reports/snapshot-summary.js";
import type { OpenSetup } from "../api.js";

export interface SnapshotDetail extends SnapshotSummary {
  changes: { path: string; does: Restoration["does"]; editedSince?: boolean }[];
}

const MOST_LISTED = 300;

export function snapshotRoutes(open: OpenSetup): Hono {
  const { world, config } = open(false);
  const find = (id: string): Snapshot => {
    const snapshot = readSnapshot(world, id);
    if (!snapshot) throw new HTTPException(404, { message: "This snapshot has expired." });
    return snapshot;
  };
  const planOf = (snapshot: Snapshot, path: unknown): Restoration[] =>
    planRestore(world, snapshot, typeof path === "string" ? [resolve(snapshot.project, path)] : []);
  return new Hono()
    .get("/", (c) => {
      const listed: (Omit<SnapshotSummary, "files"> & { count: number })[] = [];
      for (const snapshot of snapshotsOf(world, config.roots.project)) {
        const { files, ...summary } = summaryOfSnapshot(snapshot);
        if (listed.push({ ...summary, count: files.length }) >= MOST_LISTED) break;
      }
      return c.json(listed);
    })
    .get("/:id", (c) => {
      const snapshot = find(c.req.param("id"));
      const changes = planRestore(world, snapshot).flatMap(({ file, ...rest }) =>
        file.type === "folder" ? [] : { path: relativeTo(snapshot.project, file.path), ...rest },
      );
      return c.json({ ...summaryOfSnapshot(snapshot), changes } satisfies SnapshotDetail);
    })
    .get("/:id/diff", (c) => {
      const snapshot = find(c.req.param("id"));
      return c.json(
        planOf(snapshot, c.req.query("path") ?? "")
          .map(({ file }) => diffOf(world, snapshot, file))
          .join(""),
      );
    })
    .post("/:id/restore", async (c) => {
      const snapshot = find(c.req.param("id"));
      return c.json(restore(world, snapshot, planOf(snapshot, asRecord(await c.req.json()).path)));
    });
}
