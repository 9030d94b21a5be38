/** The work trees that a call is about to work in. No event announces an added folder, so the calls have to show it. */

import { type Command, isKnown } from "../../effects/model.js";
import { onlyReads } from "../../effects/reach.js";
import type { Context } from "../../engine/api/policy.js";
import { unique } from "../../system/data.js";
import { isWithin, resolve } from "../../system/paths.js";

const MOST_ARGUMENTS = 50;

/** Whether a folder outside the project may hold the user's work. */
export type MayHoldWork = (path: string) => boolean;

export function repositoryOf(
  { world, projectRoot }: Context<unknown>,
  path: string,
  mayHoldWork: MayHoldWork,
): string[] {
  const root = isKnown(path) ? world.git(path)?.root : undefined;
  if (root === undefined || root === world.home) return [];
  const isProjects = isWithin(root, projectRoot) || world.git(root)?.commonDir === world.git(projectRoot)?.commonDir;
  return isProjects || mayHoldWork(root) ? [root] : [];
}

const writersOf = ({ commands }: Context<unknown>): Command[] =>
  commands.filter((command) => !command.remote && !onlyReads(command));

/** The paths that the arguments of its commands would be, if they are paths. */
export const argumentsOf = (ctx: Context<unknown>): string[] =>
  writersOf(ctx).flatMap(({ args, cwd }) =>
    args
      .filter((arg) => arg.length < 1024 && /^[^-].*[./]|^[./]/.test(arg))
      .slice(0, MOST_ARGUMENTS)
      .map((arg) => resolve(cwd, arg)),
  );

/** The repositories that its commands run in or name, and the folder that the conversation has moved to. */
export function treesOf(ctx: Context<unknown>, named: readonly string[], mayHoldWork: MayHoldWork): string[] {
  const { files } = ctx.world;
  const cwd = files.real(ctx.session.cwd ?? ctx.projectRoot);
  const folders = [
    ...writersOf(ctx).map((command) => command.cwd),
    ...argumentsOf(ctx).filter((path) => files.info(path)?.kind === "folder"),
  ];
  const places = unique([cwd, ...folders, ...named.slice(0, MOST_ARGUMENTS)]).map((path) => files.real(path));
  const roots = places.flatMap((path) => repositoryOf(ctx, path, mayHoldWork));
  const isAddedFolder = !isWithin(cwd, ctx.projectRoot) && !isWithin(ctx.projectRoot, cwd) && mayHoldWork(cwd);
  return unique(isAddedFolder && repositoryOf(ctx, cwd, mayHoldWork).length === 0 ? [...roots, cwd] : roots);
}
