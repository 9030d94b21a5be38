/** A turn's checkpoint lists only what git lacked. This fills in the rest, for a restore. */

import { entryOf, unique, UserError } from "../../system/data.js";
import { runGit } from "../../system/git.js";
import { ancestors, dirname, isBelow, isWithin, join, relativeTo } from "../../system/paths.js";
import type { World } from "../world.js";
import { type SavedFile, savedWork, type Snapshot, snapshotsOf } from "./store.js";
import { surveyProject } from "./survey.js";

function committedFiles(
  world: World,
  { project, tree }: Snapshot,
  paths: readonly string[],
): (SavedFile & { type: "tracked" })[] {
  if (!tree?.head) return [];
  const specs = paths.some((path) => isWithin(project, path)) ? [] : paths.map((path) => relativeTo(project, path));
  const ask = (...args: string[]): string[] =>
    runGit(world, project, ["--literal-pathspecs", ...args, "-z", tree.head!, "--", ...specs], {
      timeoutMs: 600_000,
    }).stdout.split("\0");
  const changed = new Set(ask("diff", "--name-only", "--no-renames", "--no-ext-diff", "--ignore-submodules"));
  return ask("ls-tree", "-r").flatMap((line) => {
    const [, gitMode = "", blob = "", name] = /^(\d+) blob (\w+)\t([^]+)/.exec(line) ?? [];
    if (name === undefined) return [];
    const path = join(project, name);
    const mode = entryOf(tree.modes ?? {}, name) ?? (gitMode === "100755" ? 0o755 : 0o644);
    const now = tree.modes && world.files.info(path);
    return [
      {
        path,
        type: "tracked" as const,
        repo: project,
        gitMode,
        blob,
        mode,
        stale: changed.has(name) || (now?.kind === "file" && now.mode !== mode),
      },
    ];
  });
}

/** What is in the project now and was not then. */
function madeSince(world: World, { project, tree }: Snapshot, wasThere: (path: string) => boolean): SavedFile[] {
  if (!tree?.complete)
    throw new UserError(
      "This checkpoint does not cover the whole project, so --clean cannot tell which files are new. Nothing was changed.",
    );
  const now = surveyProject(world, project, world.now() + 600_000);
  const tracked = (world.git(project)?.root === project && world.git(project)?.tracked([project])) || [];
  // A submodule's unchanged files are in no list.
  const submodules = tracked.flatMap(({ path, mode }) => (mode === "160000" ? path : []));
  const made = [...now.unsaved, ...tracked]
    .map(({ path }) => path)
    .filter((path) => !wasThere(path) && !submodules.some((folder) => isWithin(path, folder)));
  const knowsFolders = tree.modes !== undefined || !world.git(project);

  const folders = (knowsFolders ? now.folders : made.flatMap((path) => ancestors(dirname(path)))).filter(
    (path) => isBelow(path, project) && !wasThere(path),
  );
  return unique([...made, ...folders]).map((path) => ({ path, type: "absent" }));
}

/** The last saved version of each file that was both made and lost since the turn began. */
function madeAndLost(world: World, turn: Snapshot, wasThere: (path: string) => boolean): SavedFile[] {
  const lost = new Map<string, SavedFile>();
  for (const later of snapshotsOf(world, turn.project)) {
    if (later.id <= turn.id) break;
    for (const file of later.kind === "undo" ? [] : savedWork(later))
      if (
        !lost.has(file.path) &&
        isWithin(file.path, turn.project) &&
        !wasThere(file.path) &&
        !world.files.info(file.path)
      )
        lost.set(file.path, file);
  }
  return [...lost.values()];
}

/** The project as it was when the turn began, at or below `paths` if there are any. */
export function filesOfTurn(world: World, turn: Snapshot, paths: readonly string[], clean: boolean): SavedFile[] {
  const inProject = paths.filter((path) => isWithin(path, turn.project) || isWithin(turn.project, path));
  if (paths.length > 0 && inProject.length === 0) return [];
  const skipped = new Set(turn.tree?.skipped);
  const isSkipped = (path: string): boolean =>
    skipped.size > 0 && ancestors(path).some((folder) => skipped.has(folder));
  const listed = new Set(turn.files.flatMap(({ path, type }) => (type === "staged" ? [] : path)));
  const committed = committedFiles(world, turn, inProject).filter(
    ({ path }) => !listed.has(path) && !skipped.has(path),
  );
  const own = turn.files.filter(({ type }) => type !== "absent");
  const present = new Set(
    [...own, ...committed].flatMap(({ path, type }) => (type === "staged" ? [] : ancestors(path))),
  );
  const wasThere = (path: string): boolean => present.has(path) || isSkipped(path);
  const others = clean ? madeSince(world, turn, wasThere) : paths.length > 0 ? [] : madeAndLost(world, turn, wasThere);
  return [...own, ...committed.filter(({ stale }) => stale), ...others];
}
