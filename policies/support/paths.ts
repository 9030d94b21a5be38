import {
  ancestors,
  basename,
  type Context,
  globMatcher,
  isGlob,
  isWithin,
  relativeTo,
  resolveUserPath,
  type Target,
} from "../../src/index.js";

export const allowPaths = {
  type: "strings" as const,
  default: [],
  description: "Files, folders and globs that pass; ~ is home, and a relative path starts at the project",
};

/** Whether a path is, or lies in, one of the user's entries. A bare name or glob with no slash matches in any folder of the project. */
export function isListed(path: string, entries: readonly string[], { world, projectRoot }: Context<unknown>): boolean {
  return entries.some((entry) => {
    const whole = resolveUserPath(entry, projectRoot, world.home);
    if (!/[\\/~]/.test(entry) && isWithin(path, projectRoot) && globMatcher(entry)(basename(path))) return true;
    if (isGlob(entry)) return ancestors(path).some(globMatcher(whole));
    return isWithin(path, whole) || isWithin(path, world.files.real(whole));
  });
}

/** Whether a file is of some kind, by its real name or by the link that names it. */
export const eitherName = ({ path, named }: Target, test: (path: string) => boolean): boolean =>
  test(path) || (named !== path && test(named));

/** A path as a person would write it. */
export function shown(path: string, { world, projectRoot }: Context<unknown>): string {
  if (isWithin(path, projectRoot) && path !== projectRoot) return relativeTo(projectRoot, path);
  return path !== world.home && isWithin(path, world.home) ? `~/${relativeTo(world.home, path)}` : path;
}
