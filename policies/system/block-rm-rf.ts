import {
  ancestors,
  ask,
  type Context,
  definePolicy,
  deny,
  type EffectOf,
  globMatcher,
  isAbsolute,
  isBelow,
  isKnown,
  isWithin,
  join,
  relativeTo,
  UNKNOWN,
} from "../../src/index.js";
import { SHELL_CALL } from "../support/calls.js";
import { allowPaths, isListed, shown } from "../support/paths.js";
import { isHomeOrTopFolder, isInNewRepository, isSystemPath, scratchRootOf, workTreeOf } from "../support/places.js";

type Deletion = EffectOf<"delete">;
type Objection = { severe: boolean; place: string } | undefined;

const GIT_DATA = /\/\.git(?:\/(?:objects|refs|modules)(?:\/(?:pack|heads))?)?$/;
/** What tools keep in home and make again, and the agent's own records of a temp folder. */
const TOOL_STATE =
  /^(?:\.cache|Library\/Caches|\.gradle\/caches|\.bun\/install\/cache|\.cargo\/registry|\.m2\/repository)\/.|^(?:\.npm\/_\w+|\.gradle\/caches|Library\/Developer\/Xcode\/DerivedData|\.claude\/projects\/-(?:private-)?tmp-[^/]+)(?:\/|$)/;
const AGENT_SCRATCH = /^\.claude\/(?:cache|debug|paste-cache|shell-snapshots|statsig|telemetry|tmp|todos)(?:\/|$)/;

const UNRESOLVED: Objection = { severe: false, place: "a path that cannot be known before it runs" };

/** What losing a whole folder would mean. */
function judgeFolder(path: string, ctx: Context<unknown>): Objection {
  const { projectRoot, world } = ctx;
  const severe = (place: string): Objection => ({ severe: true, place });
  if (isWithin(world.home, path))
    return severe(path === world.home ? "the home folder" : `${path}, and the home folder with it`);
  if (isWithin(projectRoot, path))
    return severe(path === projectRoot ? "the whole project" : `${path}, and the project with it`);
  const scratch = scratchRootOf(path, ctx);
  if (isHomeOrTopFolder(path, world.home) && scratch !== path)
    return severe(`${shown(path, ctx)}, one of home's top folders`);
  const inHome = relativeTo(world.home, path);
  if (TOOL_STATE.test(inHome) || AGENT_SCRATCH.test(inHome)) return undefined;
  const workTree = workTreeOf(path, ctx);
  if (workTree && GIT_DATA.test(path) && !isInNewRepository(path, ctx))
    return {
      severe: isWithin(path, join(workTree, ".git")),
      place: `${shown(path, ctx)}, which holds a repository's history`,
    };
  // A conversation that starts in home, or above it, does not make all of that a project.
  if ((workTree && workTree !== path && !isWithin(world.home, workTree)) || (scratch && scratch !== path))
    return undefined;
  return isSystemPath(path) && !scratch && !isBelow(path, world.home)
    ? severe(`${path}, a part of the system`)
    : { severe: false, place: `${shown(path, ctx)}, outside the project` };
}

/** Deleting some of a folder's files is harmless where deleting a folder in it would be, unless the pattern reaches something vital. */
function judgeMatches({ path, glob = "" }: Deletion, ctx: Context<unknown>): Objection {
  const { projectRoot, world } = ctx;
  const topFolders = isWithin(world.home, path)
    ? world.files.list(world.home).map((name) => join(world.home, name))
    : [];
  const vital = [
    join(projectRoot, ".git"),
    ...ancestors(projectRoot),
    ...ancestors(world.home),
    ...topFolders.filter((folder) => world.files.info(folder)?.kind === "folder"),
  ];
  const reached = glob.endsWith("?*")
    ? undefined
    : vital.filter((folder) => isBelow(folder, path)).find(globMatcher(glob, { dot: false }));
  if (reached) return judgeFolder(reached, ctx);
  const objection = judgeFolder(join(path, "_"), ctx);
  const isWide = /\*\*|\/\*$/.test(glob);
  return (
    objection && {
      severe: isWide && judgeFolder(path, ctx)?.severe === true,
      place: `files in ${shown(path, ctx)}, outside the project`,
    }
  );
}

/** An unknown name is harmless below a folder whose loss would be, or behind a prefix that nothing vital has. */
function judgeUnresolved({ path, command }: Deletion, ctx: Context<unknown>): Objection {
  // Scripts that a project keeps compute their paths all the time.
  if (command.script) return undefined;
  const prefix = path.slice(0, path.indexOf(UNKNOWN));
  if (!isAbsolute(prefix)) return UNRESOLVED;
  const vital = [ctx.projectRoot, ctx.world.home, join(ctx.projectRoot, ".git")];
  return vital.some((folder) => folder.startsWith(prefix)) || judgeFolder(prefix.replace(/(?<=.)\/$/, ""), ctx)
    ? UNRESOLVED
    : undefined;
}

function judge(deletion: Deletion, ctx: Context<{ allowPaths: string[] }>): Objection {
  const { path, extent } = deletion;
  if (extent === "file" || isListed(path, ctx.params.allowPaths, ctx)) return undefined;
  if (!isKnown(path)) return judgeUnresolved(deletion, ctx);
  if (extent === "matches") return judgeMatches(deletion, ctx);
  const objection = judgeFolder(path, ctx);
  return extent === "contents" && !objection?.severe && scratchRootOf(path, ctx) === path ? undefined : objection;
}

export default definePolicy({
  name: "block-rm-rf",
  category: "System",
  description: "Denies bulk deletion of the system, home, the project or .git; asks elsewhere outside the project",
  defaultOn: true,
  match: SHELL_CALL,
  params: { allowPaths },
  examples: {
    fires: [
      "rm -rf ~",
      "cd ~/Documents; rm -rf ./*",
      "find / -type f -delete",
      `python3 -c "import shutil; shutil.rmtree('.git')"`,
      'rm -rf "$BUILD_DIR/"',
    ],
    passes: [
      "rm -rf node_modules dist",
      'd=$(mktemp -d); rm -rf "$d"',
      "find . -name '*.pyc' -delete",
      "git commit -m 'never rm -rf /'",
    ],
  },
  fn(ctx) {
    const objections = ctx.effectsOf("delete").flatMap((deletion) => {
      const objection = judge(deletion, ctx);
      return objection ? [{ ...objection, command: deletion.command }] : [];
    });
    const worst = objections.find(({ severe }) => severe) ?? objections[0];
    if (!worst) return;
    const what = `${ctx.cite(worst.command)} would delete ${worst.place}.`;
    return worst.severe
      ? deny(
          `${what} Delete only named paths inside the project or a temp folder, or give the user the command to run.`,
        )
      : ask(`${what} Paths that are spelled out, inside the project or a temp folder, need no approval.`);
  },
});
