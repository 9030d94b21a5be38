/** What `policy undo` prints. */

import { savedWork, type Snapshot } from "../../services/snapshots/store.js";
import { isBeyondUndo, type LeftAlone, type Plan } from "../../services/undo/plan.js";
import type { Undoing } from "../../services/undo/undo.js";
import type { World } from "../../services/world.js";
import { groupBy } from "../../system/data.js";
import { plural } from "../../system/format.js";
import { clip, listSome, oneLine } from "../../system/text.js";
import { diffOf } from "../reports/snapshot-diff.js";
import { type PlanSummary, summaryOfPlan, withoutFolders } from "../reports/snapshot-summary.js";
import { ago, color, indent, plain, say, sayWarning } from "./terminal.js";

const MOST_LISTED = 40;
const MOST_LEFT = 12;
const DOES = { create: color.green, overwrite: color.yellow, remove: color.red, stage: color.blue };
const BEFORE = { turn: "the turn: ", version: "", call: "before: ", undo: "before: " };

const nameOf = (path: string): string => plain(path).replaceAll("\n", "\\n");

/** `changed`: the files that a turn changed, in place of the count of saved ones. */
export function headline(snapshot: Snapshot, world: World, changed?: readonly string[]): string {
  const { id, time, kind, session, command } = snapshot;
  const count = changed
    ? `${plural(changed.length, "file")} changed`
    : `${plural(savedWork(snapshot).length, "file")} saved`;
  const conversation = kind === "turn" && session && `conversation ${plain(session.slice(0, 8))}`;
  const facts = [ago(time, world.now()), conversation, count].filter(Boolean).join(", ");
  return `${color.bold(id)} ${facts}, ${BEFORE[kind]}${plain(oneLine(command))}`;
}

export function changeLines(plan: Plan, project: string, most = MOST_LISTED): string[] {
  const { changes, repositories } = summaryOfPlan(withoutFolders(plan), project);
  const width = Math.min(40, Math.max(...changes.slice(0, most).map(({ path }) => path.length)));
  const lines = changes.slice(0, most).map(({ does, path, by }) => {
    const name = by ? `${nameOf(path).padEnd(width)}  ${color.dim(plain(clip(by, 36)))}` : nameOf(path);
    return `  ${DOES[does](does.padEnd(9))} ${name}`;
  });
  return [
    ...repositories.map(
      (path) => `  ${color.green("restore  ")} ${nameOf(path)}, with its commits, stashes and committed files`,
    ),
    ...lines,
    ...(changes.length > most ? [`  and ${changes.length - most} more`] : []),
  ];
}

function sayLeft(title: string, left: PlanSummary["leftAlone"]): void {
  if (left.length === 0) return;
  say(title);
  for (const [reason, own] of groupBy(left, (entry) => entry.reason)) {
    const names = own.map(({ path }) => nameOf(path));
    say(indent(`${reason}: ${listSome(names, MOST_LEFT)}`, 2));
  }
}

function sayDiff({ snapshot, plan }: Undoing, world: World): void {
  const text = withoutFolders(plan).changes.map(({ file }) => diffOf(world, snapshot, file));
  for (const line of plain(text.join("")).split("\n")) {
    const paint = { "+": color.green, "-": color.red }[line.charAt(0)];
    say(paint ? paint(line) : line);
  }
}

export function sayPlan(undoing: Undoing, world: World, { diff = false }): void {
  const { snapshot, plan } = undoing;
  const { changes, leftAlone, made, notes } = summaryOfPlan(withoutFolders(plan), snapshot.project);
  if (diff) sayDiff(undoing, world);
  else say(...changeLines(plan, snapshot.project));
  const others = leftAlone.filter((entry) => !isBeyondUndo(entry));
  const changing = new Set(changes.flatMap(({ path, does }) => (does === "stage" ? [] : path)));
  const isPartly = ({ path, why }: LeftAlone): boolean => changing.has(path) && why !== "staged";
  sayLeft(`${color.bold("Only back to somebody else's version")} (--all goes further):`, others.filter(isPartly));
  sayLeft(
    `${color.bold("Left alone")} (--all takes these too):`,
    others.filter((entry) => !isPartly(entry)),
  );
  sayLeft(color.bold("Beyond undo:"), leftAlone.filter(isBeyondUndo));
  if (made.length > 0)
    say(`${color.bold("New files stay")} (--clean removes them):`, indent(listSome(made.map(nameOf), MOST_LEFT), 2));
  const edited = changes.filter(({ editedSince }) => editedSince).map(({ path }) => nameOf(path));
  if (edited.length > 0)
    sayWarning(`These were edited since, and are saved before they are replaced: ${listSome(edited, MOST_LISTED)}`);
  for (const note of notes) sayWarning(note);
}
