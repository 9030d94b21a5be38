/** What the commands that look back share. */

import { Archive } from "../../history/sessions/archive.js";
import type { HistoryScope } from "../../history/usage/usage.js";
import { UserError } from "../../system/data.js";
import { realFiles } from "../../system/files.js";
import { periodOf } from "../reports/period.js";
import { plain, progressBar } from "./terminal.js";
import { type CommonOptions, openSetup, pathOf } from "./workspace.js";

export interface HistoryOptions extends CommonOptions {
  projectsPath?: string;
  project?: string;
  since?: string;
  until?: string;
  limit?: string;
}

export function projectsPathOf(options: HistoryOptions): string | undefined {
  const path = options.projectsPath && pathOf(options.projectsPath, options);
  if (path && realFiles.info(realFiles.real(path))?.kind !== "folder")
    throw new UserError(`--projects-path: there is no folder ${path}.`, 2);
  return path;
}

export const openArchive = (options: HistoryOptions): Archive =>
  new Archive(openSetup(options), {
    projectsPath: projectsPathOf(options),
    progress: (total) => progressBar("Indexing", total),
  });

export const scopeIn = (options: HistoryOptions): HistoryScope => ({
  project: options.project && (options.project.startsWith(".") ? pathOf(options.project, options) : options.project),
  ...periodOf(options, Date.now()),
});

/** On stderr, so that JSON stays whole. */
export function sayProblems({ problems, setup }: Archive): void {
  for (const problem of [...problems, ...setup.config.problems]) process.stderr.write(`! ${plain(problem)}\n`);
}
