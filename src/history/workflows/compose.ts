/** Puts a workflow together from what is saved, what the user changes, and the transcript if it is still there. */

import { maskedExcerpt } from "../../services/secrets/excerpt.js";
import { asString, isRecord, type Json, unique, UserError } from "../../system/data.js";
import { oneLine } from "../../system/text.js";
import { Archive } from "../sessions/archive.js";
import { contextOf, type Cut, snapshotOf } from "./generate.js";
import { RATINGS, type Workflow, type WorkflowNotes } from "./record.js";
import { findWorkflow, readWorkflow, toSnapshot, writeWorkflow } from "./store.js";
import { timelineOf } from "./timeline.js";

const NOTE_KEYS = ["useCase", "outcome", "approach", "reuseWhen", "watchouts"] as const;
export const NO_NOTES: WorkflowNotes = {
  rating: "good",
  useCase: "",
  tags: [],
  outcome: "",
  approach: "",
  reuseWhen: "",
  watchouts: "",
};

export const tagsOf = (given: unknown): string[] =>
  unique(
    [given]
      .flat()
      .flatMap((text) => asString(text)?.split(",") ?? [])
      .map((tag) => oneLine(tag).toLowerCase())
      .filter(Boolean),
  );

/**
 * `changes` may hold any of the notes; a `snapshot` or `context` written by hand; and `regenerate`, which drops those.
 * Nothing is written.
 */
export function composeWorkflow(archive: Archive, id: string, changes: Json = {}): Workflow {
  const { world } = archive;
  const files = archive.files();
  const kept = findWorkflow(world, id);
  const trace = kept && !files.some(({ session }) => session === kept.sessionId) ? undefined : archive.trace(id, files);
  const saved = trace ? readWorkflow(world, trace.id) : kept;
  if (!trace && changes.regenerate)
    throw new UserError("The transcript is gone, so nothing can be generated from it again.");
  const { id: sessionId, title, project } = trace?.record ?? { ...saved!, id: saved!.sessionId };
  const { mask } = trace?.masker ?? archive.maskers.of(project);
  const cut: Cut = (text, length) => maskedExcerpt({ mask }, text, length).trim();

  const notes = { ...NO_NOTES, ...saved };
  for (const key of NOTE_KEYS) if (typeof changes[key] === "string") notes[key] = cut(changes[key], 4000);
  if (changes.tags !== undefined) notes.tags = tagsOf(mask(changes.tags));
  if (changes.rating !== undefined) {
    const rating = RATINGS.find((name) => name === changes.rating);
    if (!rating) throw new UserError(`The rating must be good or skip, not ${JSON.stringify(changes.rating)}.`, 2);
    notes.rating = rating;
  }

  const isKept = (part: "snapshot" | "context"): boolean =>
    !changes.regenerate && saved?.edited.includes(part) === true;
  const timeline = trace && timelineOf(trace.entries, project, world);
  const snapshot = isRecord(changes.snapshot)
    ? toSnapshot(mask(changes.snapshot))
    : timeline && !isKept("snapshot")
      ? snapshotOf(timeline, notes, title, cut)
      : saved!.snapshot;
  const context =
    typeof changes.context === "string"
      ? mask(changes.context)
      : timeline && !isKept("context")
        ? contextOf(title, snapshot, timeline, cut)
        : saved!.context;
  const edited = (["snapshot", "context"] as const).filter((part) => changes[part] !== undefined || isKept(part));
  return { version: 1, sessionId, ...notes, title, project, savedAt: null, snapshot, context, edited };
}

export function saveWorkflow(archive: Archive, id: string, changes: Json): Workflow {
  const workflow = { ...composeWorkflow(archive, id, changes), savedAt: new Date(archive.world.now()).toISOString() };
  writeWorkflow(archive.world, workflow);
  return workflow;
}
