/** Finds every file of a project that git cannot give back. */

import { isKnown } from "../../effects/model.js";
import type { FileInfo } from "../../system/file-view.js";
import { runGit } from "../../system/git.js";
import { basename, dirname, join, relativeTo } from "../../system/paths.js";
import { oneLine } from "../../system/text.js";
import type { World } from "../world.js";
import { rebuiltFinder } from "./rebuilt.js";
import type { Tree } from "./store.js";
import type { StagedFile } from "./take.js";

export interface Survey extends Tree {
  unsaved: { path: string; info: FileInfo }[];
  staged: StagedFile[];
  /** Files of HEAD that are not on disk. */
  absent: string[];
  folders: string[];
}

const MOST_VISITED = 100_000;
/** Up to this many tracked files, looking at each for its mode costs no noticeable time. */
const SMALL_TREE = 5000;

/** A line of `git status --porcelain=v2`: a changed entry, an unmerged one, or one that is not tracked. */
const STATUS = /^(?:1 (\S)(\S) (\S+) \d+ (\d+) \d+ \S+ (\S+)|u(?: \S+){9}|[?!]) ([^]*?)\/?$/;

/** Throws if git fails, or does not answer by the deadline. */
export function surveyProject(world: World, project: string, deadline: number): Survey {
  const { files } = world;
  const survey: Survey = { unsaved: [], staged: [], absent: [], folders: [], skipped: [], complete: true };
  const repo = world.git(project)?.root === project ? world.git(project) : undefined;
  const ask = (...args: string[]): string => {
    const { outcome, stdout, stderr } = runGit(world, project, args, { timeoutMs: deadline - world.now() });
    if (outcome !== "ok")
      throw new Error(
        outcome === "timeout" ? `git ${args[0]} took too long` : `git ${args[0]}: ${oneLine(stderr) || outcome}`,
      );
    return stdout;
  };
  const index = repo ? `\0${ask("ls-files", "-v", "-z")}` : "";
  const rebuiltFolderOf = rebuiltFinder(world, project, (folder) => index.includes(` ${relativeTo(project, folder)}/`));
  const skipped = new Set<string>();
  const isForeign = (path: string): boolean =>
    basename(path) === ".git" ||
    path === world.dataDir ||
    // What programs keep in home is not the user's work, and has its keys.
    (dirname(path) === world.home && /^(?:\.|Library$|AppData$)/.test(basename(path))) ||
    (repo !== undefined &&
      files.info(join(path, ".git"))?.kind === "file" &&
      world.git(path)?.commonDir === repo.commonDir);

  /** Level by level, so that a limit cuts off the deepest folders. */
  function walk(starts: Iterable<string>, visit: (path: string, info: FileInfo) => void): void {
    const queue = [...starts];
    for (const [count, path] of queue.entries()) {
      if (count > MOST_VISITED || (count % 256 === 0 && world.now() > deadline)) return void (survey.complete = false);
      const info = files.info(path);
      const left =
        rebuiltFolderOf(path) ??
        ((info ? info.kind === "other" || (info.kind === "folder" && isForeign(path)) : !isKnown(path))
          ? path
          : undefined);
      if (left) skipped.add(left);
      if (left || !info || basename(path) === ".git") continue;
      visit(path, info);
      if (info.kind === "folder") for (const name of files.list(path)) queue.push(join(path, name));
    }
  }

  const starts = new Set(repo ? [] : files.list(project).map((name) => join(project, name)));
  const status = repo
    ? ask(
        "status",
        "--porcelain=v2",
        "-z",
        "--branch",
        "--no-ahead-behind",
        "--no-renames",
        "-uall",
        "--ignored=matching",
      )
    : "";
  for (const line of status.split("\0")) {
    survey.head ??= /^# branch\.oid (\w+)$/.exec(line)?.[1];
    const [, inIndex = ".", onDisk, submodule, mode = "", blob = "", name] = STATUS.exec(line) ?? [];
    if (name === undefined) continue;
    const path = join(project, name);
    if (submodule?.startsWith("S")) {
      for (const change of world.git(path)?.root === path ? (world.git(path)?.changes() ?? []) : [])
        starts.add(change.path);
      continue;
    }
    if (/[MAT]/.test(inIndex)) survey.staged.push({ path, repo: project, mode, blob, differs: onDisk !== "." });
    if (onDisk === "D" || inIndex === "D") survey.absent.push(path);
    else starts.add(path);
  }
  // Git does not look at files marked assume-unchanged or skip-worktree.
  for (const [, name = ""] of index.matchAll(/\0[a-zS] ([^\0]+)/g)) starts.add(join(project, name));

  const isSmall = index.split("\0", SMALL_TREE + 3).length <= SMALL_TREE + 2;
  walk(starts, (path, info) =>
    info.kind !== "folder" ? survey.unsaved.push({ path, info }) : (!repo || !isSmall) && survey.folders.push(path),
  );
  if (repo && isSmall) {
    const modes: Record<string, number> = (survey.modes = {});
    walk(
      files.list(project).map((name) => join(project, name)),
      (path, { kind, mode }) => {
        if (kind === "folder") survey.folders.push(path);
        else if (kind === "file" && mode !== 0o644 && mode !== 0o755) modes[relativeTo(project, path)] = mode;
      },
    );
  }
  return { ...survey, absent: survey.absent.filter((path) => !starts.has(path)), skipped: [...skipped] };
}
