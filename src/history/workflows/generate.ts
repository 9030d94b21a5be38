/** A workflow's snapshot and context, from its timeline and the user's notes. */

import { unique } from "../../system/data.js";
import { oneLine } from "../../system/text.js";
import type { WorkflowNotes, WorkflowSnapshot } from "./record.js";
import type { Timeline } from "./timeline.js";

const MOST_ITEMS = 12;
const MOST_REQUESTS = 40;

/** Cuts a text to a length, with its secrets hidden. */
export type Cut = (text: string, length: number) => string;

const listOf = (cut: Cut, items: readonly string[], most = MOST_ITEMS, length = 200): string[] =>
  unique(items)
    .filter(Boolean)
    .slice(0, most)
    .map((item) => oneLine(cut(item, length)));

export function snapshotOf(timeline: Timeline, notes: WorkflowNotes, title: string, cut: Cut): WorkflowSnapshot {
  const { prompts, decisions, todos } = timeline;
  const checks = timeline.checks
    .slice(-MOST_ITEMS)
    .map(({ command, passed }) => ({ command: oneLine(cut(command, 200)), passed }));
  return {
    objective: notes.useCase || title,
    originalRequest: cut(prompts[0] ?? "", 2000),
    laterRequests: listOf(cut, prompts.slice(1), MOST_REQUESTS, 400),
    outcome: notes.outcome || cut(timeline.lastReply, 1500),
    approach: notes.approach || listOf(cut, decisions, 3).join(" "),
    reuseWhen: notes.reuseWhen,
    watchItems: [
      ...notes.watchouts.split("\n").filter(Boolean),
      ...listOf(cut, [
        ...checks.flatMap(({ command, passed }) => (passed ? [] : `Failed: ${command}`)),
        ...timeline.stopped,
      ]),
    ],
    keyDecisions: listOf(cut, decisions, 8, 300),
    nextSteps: listOf(cut, [...todos.flatMap(({ text, isDone }) => (isDone ? [] : text)), ...timeline.openQuestions]),
    keyFiles: listOf(cut, timeline.files, 8),
    modifiedFiles: listOf(cut, timeline.modifiedFiles, 40),
    checks,
  };
}

export function contextOf(title: string, snapshot: WorkflowSnapshot, timeline: Timeline, cut: Cut): string {
  const parts: Record<string, string | string[]> = {
    Objective: snapshot.objective === title ? "" : snapshot.objective,
    "Original request": snapshot.originalRequest,
    Outcome: snapshot.outcome,
    Approach: snapshot.approach,
    "Reuse when": snapshot.reuseWhen,
    "Watch for": snapshot.watchItems,
    "Key decisions": snapshot.keyDecisions,
    "Next steps": snapshot.nextSteps,
    "Key files": snapshot.keyFiles,
    Plan: cut(timeline.plan, 3000),
    "Later requests": listOf(cut, snapshot.laterRequests),
    Explored: listOf(cut, timeline.explored),
    Implemented: listOf(cut, timeline.implemented),
    Asked: listOf(cut, timeline.asked),
    "To-dos": listOf(
      cut,
      timeline.todos.map(({ text, isDone }) => `[${isDone ? "x" : " "}] ${text}`),
    ),
    "Run in the background": listOf(cut, timeline.background),
    Delegated: listOf(cut, timeline.delegated),
    "Modified files": snapshot.modifiedFiles,
    Verification: [
      ...snapshot.checks.map(({ command, passed }) => `${passed ? "Passed" : "Failed"}: ${command}`),
      ...listOf(cut, timeline.verified),
    ],
  };
  const sections = Object.entries(parts).flatMap(([heading, body]) =>
    body.length === 0
      ? []
      : `## ${heading}\n\n${typeof body === "string" ? body.replace(/^#{1,2} /gm, "### ") : body.map((item) => `- ${item}`).join("\n")}`,
  );
  return `${[`# ${title}`, ...sections].join("\n\n")}\n`;
}
