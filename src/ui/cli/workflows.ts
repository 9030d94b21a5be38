import { composeWorkflow, saveWorkflow, tagsOf } from "../../history/workflows/compose.js";
import { type LibraryFilter, listWorkflows } from "../../history/workflows/library.js";
import { RATINGS, type WorkflowSummary } from "../../history/workflows/record.js";
import { similarWorkflows } from "../../history/workflows/similar.js";
import { findWorkflow, removeWorkflow } from "../../history/workflows/store.js";
import { UserError } from "../../system/data.js";
import { formatTime } from "../../system/format.js";
import { clip } from "../../system/text.js";
import { type HistoryOptions, openArchive } from "./history.js";
import { color, plain, say, sayDone, sayJson, sayTable } from "./terminal.js";
import { countOf, oneOf, openSetup, pathOf } from "./workspace.js";

export interface WorkflowOptions extends HistoryOptions {
  rating?: string;
  tags?: string;
}

const filterIn = ({ rating, tags }: WorkflowOptions): LibraryFilter => ({
  rating: rating && oneOf("--rating", rating, RATINGS),
  tags: tagsOf(tags),
});

export function saveWorkflowCommand(id: string, options: WorkflowOptions & { context?: string }): number {
  const archive = openArchive(options);
  if (!options.rating && !findWorkflow(archive.world, id))
    throw new UserError("Give it a rating: --rating good, or --rating skip.", 2);
  const context = options.context && archive.world.files.read(pathOf(options.context, options));
  if (options.context && context === undefined) throw new UserError(`--context: ${options.context} cannot be read.`, 2);
  const workflow = saveWorkflow(archive, id, { ...options, context });
  if (options.json) sayJson(workflow);
  else sayDone(`Saved "${workflow.title}" as ${workflow.rating}. See it: policy workflows show ${workflow.sessionId}`);
  return 0;
}

export function showWorkflow(id: string, options: WorkflowOptions): number {
  const archive = openArchive(options);
  const workflow = findWorkflow(archive.world, id) ?? composeWorkflow(archive, id);
  if (options.json) return (sayJson(workflow), 0);
  const { savedAt, rating, tags, edited, context } = workflow;
  const state =
    savedAt === null
      ? "Generated from the transcript, and not saved."
      : [`Saved ${formatTime(savedAt)}`, rating, ...tags, edited.length > 0 && "edited by hand"]
          .filter(Boolean)
          .join(" · ");
  say(color.dim(plain(state)), "", plain(context.trimEnd()));
  return 0;
}

export function forgetWorkflow(id: string, options: WorkflowOptions): number {
  const { world } = openSetup(options);
  const workflow = findWorkflow(world, id);
  if (!workflow) throw new UserError(`There is no saved workflow "${id}". \`policy workflows list\` shows them.`);
  removeWorkflow(world, workflow);
  if (options.json) sayJson(workflow);
  else sayDone(`Removed "${workflow.title}" from the library.`);
  return 0;
}

const cellsOf = ({ sessionId, rating, tags, useCase, title }: WorkflowSummary): string[] => [
  sessionId.slice(0, 13),
  rating,
  clip(tags.join(", "), 30),
  clip(useCase || title, 90),
];

export function listWorkflowsCommand(options: WorkflowOptions): number {
  const { workflows, problems } = listWorkflows(openSetup(options).world, filterIn(options));
  for (const problem of problems) process.stderr.write(`! ${plain(problem)}\n`);
  if (options.json) sayJson({ workflows });
  else if (workflows.length === 0)
    say("No workflow is saved. Keep a good run: policy workflows save <session> --rating good");
  else
    sayTable([
      ["Saved", "Session", "Rating", "Tags", "Title"],
      ...workflows.map((workflow) => [formatTime(workflow.savedAt || 0), ...cellsOf(workflow)]),
    ]);
  return 0;
}

export async function similarCommand(words: string[], options: WorkflowOptions): Promise<number> {
  const found = await similarWorkflows(openArchive(options), words.join(" "), {
    ...filterIn(options),
    limit: countOf("--limit", options.limit ?? "5"),
  });
  if (found.warning) process.stderr.write(`! ${plain(found.warning)}\n`);
  if (options.json) sayJson(found);
  else if (found.results.length === 0) say("No saved workflow has any of these words.");
  else
    sayTable([
      [" Score", "Session", "Rating", "Tags", "Title"],
      ...found.results.map((match) => [match.score.toFixed(2), ...cellsOf(match)]),
    ]);
  return 0;
}
