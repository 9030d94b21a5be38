/** What kind of place a path is. */
import {
  agentJobFolders,
  agentTempFolders,
  type Context,
  dirname,
  isBelow,
  isRoot,
  isWithin,
  portable,
  relativeTo,
} from "../../src/index.js";

const SYSTEM_TREE =
  /^(?:\/private)?\/(?:bin|boot|dev|etc|lib\w*|proc|sbin|sys|usr|var|System|Library|nix)(?:\/|$)|^\w:\/(?:Windows|Program ?(?:Files|Data)[^/]*)(?:\/|$)/i;
const SYSTEM_TOP =
  /^(?:\w:|\/mnt\/\w)?\/(?:(?:home|Users)(?:\/[^/]+)?|root|opt|srv|mnt|media|run|snap|private|Applications|Volumes)$|^\/mnt\/\w$/i;

export const isSystemPath = (path: string): boolean => isRoot(path) || SYSTEM_TREE.test(path) || SYSTEM_TOP.test(path);

export const isHomeOrTopFolder = (path: string, home: string): boolean =>
  isWithin(path, home) && (isWithin(home, path) || isWithin(home, dirname(path)));

/** The temp folder, or the folder of one of Claude Code's jobs, that a path is or lies in. Home stays home under a temp folder. */
export function scratchRootOf(path: string, { world }: Context<unknown>): string | undefined {
  const { env, files, home, platform } = world;
  const jobs = agentJobFolders(world).find((folder) => isBelow(path, folder));
  if (jobs) return jobs;
  const named = [
    "/tmp",
    "/var/tmp",
    "/var/folders",
    "/dev/shm",
    env.TMPDIR,
    env.TEMP,
    env.TMP,
    ...agentTempFolders(world),
  ];
  return named
    .flatMap((folder) => (folder ? [files.real(portable(folder, platform))] : []))
    .find((root) => isWithin(path, root) && !isRoot(root) && !(isWithin(home, root) && isWithin(path, home)));
}

/** The root of the project's work tree, or of another worktree of its repository, that a path lies in. */
export function workTreeOf(path: string, { world, projectRoot }: Context<unknown>): string | undefined {
  if (isWithin(path, projectRoot)) return projectRoot;
  const repo = world.git(path);
  return repo && repo.commonDir === world.git(projectRoot)?.commonDir ? repo.root : undefined;
}

/** A repository that the same line makes has no history to lose. */
export const isInNewRepository = (path: string, { world, commands }: Context<unknown>): boolean =>
  !world.files.info(path) &&
  commands.some(({ program, args }) => program === "git" && /^(?:clone|init)$/.test(args[0] ?? ""));

/** Whether a path lies in a temp folder, and in no work tree of the project. */
export const isThrowaway = (path: string, ctx: Context<unknown>): boolean =>
  scratchRootOf(path, ctx) !== undefined && !workTreeOf(path, ctx);

/** Whether a path outside the project is likely the user's own work, and not a temp, system or program's folder. */
export function mayHoldWork(path: string, ctx: Context<unknown>): boolean {
  const { home, files } = ctx.world;
  if (path === home || scratchRootOf(path, ctx)) return false;
  if (!isWithin(path, home)) return !isSystemPath(path) && !/^\/opt\/homebrew(?:\/|$)/.test(path);
  return files.info(path)?.kind !== "folder" || !/^(?:\.|Library\/|AppData\/)/.test(relativeTo(home, path));
}
