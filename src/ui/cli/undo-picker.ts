/** Offers a project's recent turns and calls in the terminal. */

import { select } from "@inquirer/prompts";
import { savedWork, type Snapshot } from "../../services/snapshots/store.js";
import type { Undo } from "../../services/undo/undo.js";
import { messageOf, once } from "../../system/data.js";
import { plural } from "../../system/format.js";
import { relativeTo } from "../../system/paths.js";
import { clip, listSome, oneLine } from "../../system/text.js";
import { changedIn } from "../reports/snapshot-summary.js";
import { ago, plain } from "./terminal.js";
import { changeLines } from "./undo-output.js";

const MOST_OF_A_KIND = 10;
const PREVIEW_LINES = 8;

function firstOf<T>(items: Iterable<T>): T[] {
  const first: T[] = [];
  for (const item of items) if (first.push(item) === MOST_OF_A_KIND) break;
  return first;
}

function previewOf(undo: Undo, id: string): string {
  try {
    const { snapshot, plan } = undo.ofId(id, {}) ?? {};
    if (!snapshot || !plan) return "  It has expired.";
    const lines = changeLines(plan, snapshot.project, PREVIEW_LINES);
    const staying = [
      plan.left.length > 0 && `${plural(plan.left.length, "file")} left alone`,
      plan.made.length > 0 && `${plural(plan.made.length, "new file")} kept`,
    ].filter(Boolean);
    const rest = staying.length > 0 ? [`  ${staying.join(", ")}`] : [];
    return [...(lines.length > 0 ? lines : ["  Nothing to restore."]), ...rest].join("\n");
  } catch (error) {
    return `  ${plain(messageOf(error))}`;
  }
}

function rowOf(undo: Undo, snapshot: Snapshot): string {
  const { kind, time, command, project } = snapshot;
  const files = changedIn(undo, snapshot) ?? savedWork(snapshot).map(({ path }) => relativeTo(project, path));
  const columns = (process.stdout.columns || 100) - 3;
  const width = Math.max(16, Math.floor((columns - 24) * 0.55));
  const age = ago(time, undo.project.world.now());
  const row = `${age.padEnd(15)} ${kind.padEnd(4)}  ${clip(oneLine(command), width).padEnd(width)}  ${oneLine(listSome(files, 2))}`;
  return clip(plain(row), columns);
}

/** The id of the one that the user chose. Undefined if there is none; with only one, there is no question. */
export async function pickUndo(undo: Undo): Promise<string | undefined> {
  const turns = firstOf(undo.changingTurns()).map((found) => undo.snapshotOf(found.read()));
  const all = [...turns, ...firstOf(undo.calls())].sort((a, b) => (a.id < b.id ? 1 : -1));
  if (all.length < 2) return all[0]?.id;
  // A preview asks git, so each is worked out when the cursor first reaches it.
  const previews = new Map(all.map(({ id }) => [id, once(() => previewOf(undo, id))]));
  return select({
    message: "What should be undone?",
    choices: all.map((snapshot) => ({
      value: snapshot.id,
      name: rowOf(undo, snapshot),
      short: snapshot.id,
      description: snapshot.id,
    })),
    pageSize: 10,
    loop: false,
    theme: { style: { description: (id: string) => previews.get(id)?.() ?? "" } },
  });
}
