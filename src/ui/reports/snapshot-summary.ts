/** Snapshots and plans as the terminal's JSON, the dashboard and MCP show them. */

import { savedWork, type Snapshot } from "../../services/snapshots/store.js";
import { type LeftAlone, type Plan, REASONS, type Restoration } from "../../services/undo/plan.js";
import type { Undo } from "../../services/undo/undo.js";
import { relativeTo } from "../../system/paths.js";

export interface SnapshotSummary {
  id: string;
  time: string;
  command: string;
  kind: Snapshot["kind"];
  session?: string;
  files: string[];
}

export interface PlanSummary {
  changes: (Pick<Restoration, "does" | "by" | "editedSince"> & { path: string })[];
  leftAlone: (LeftAlone & { reason: string })[];
  made: string[];
  repositories: string[];
  problems: string[];
  notes: string[];
}

const MOST_LOOKED_AT = 10;

export function summaryOfSnapshot(snapshot: Snapshot): SnapshotSummary {
  const { id, time, command, kind, project, session } = snapshot;
  return { id, time, command, kind, session, files: savedWork(snapshot).map(({ path }) => relativeTo(project, path)) };
}

/** The files that a turn changed. Undefined for any other snapshot, and for an older turn that only git could tell of. */
export function changedIn({ turns }: Undo, { id, kind, turn: own = id, project }: Snapshot): string[] | undefined {
  const index = kind === "turn" ? turns.all().findIndex((other) => other.id === own) : -1;
  const turn = turns.all()[index]?.read();
  if (!turn || (!turn.isSettled && index >= MOST_LOOKED_AT)) return undefined;
  return turns.changedBy(turn).map((path) => relativeTo(project, path));
}

export function summaryOfPlan(
  { changes, left, made, repositories, problems, notes }: Plan,
  project: string,
): PlanSummary {
  const nameOf = (path: string): string => relativeTo(project, path);
  return {
    changes: changes.map(({ file, does, by, editedSince }) => ({ path: nameOf(file.path), does, by, editedSince })),
    leftAlone: left.map(({ path, why }) => ({ path: nameOf(path), why, reason: REASONS[why] })),
    made: made.map(nameOf),
    repositories: repositories.map(({ root }) => nameOf(`${root}/.git`)),
    problems,
    notes,
  };
}

export const withoutFolders = (plan: Plan): Plan => ({
  ...plan,
  changes: plan.changes.filter(
    ({ file, seen }) => file.type !== "folder" && (file.type !== "absent" || seen !== "folder"),
  ),
});
