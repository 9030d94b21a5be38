import { savedWork, type Snapshot } from "../../services/snapshots/store.js";
import { relativeTo } from "../../system/paths.js";

export interface SnapshotSummary {
  id: string;
  time: string;
  command: string;
  kind: Snapshot["kind"];
  files: string[];
}

export function summaryOfSnapshot(snapshot: Snapshot): SnapshotSummary {
  const { id, time, command, kind, project } = snapshot;
  return { id, time, command, kind, files: savedWork(snapshot).map(({ path }) => relativeTo(project, path)) };
}
