/** Finds every file of a work tree that git cannot give back. */

import { isKnown } from "../../effects/model.js";
import { once } from "../../system/data.js";
import type { FileInfo } from "../../system/file-view.js";
import { gitDirOf } from "../../system/git.js";
import { ancestors, basename, dirname, join, relativeTo } from "../../system/paths.js";
import type { World } from "../world.js";
import { type IndexFacts, indexFactsOf, type Limits } from "./index-facts.js";
import { rebuiltFinder } from "./rebuilt.js";
import { NO_STATUS, type Status, statusOf } from "./status.js";
import type { Tree } from "./store.js";
import type { StagedFile } from "./writer.js";

export interface FoundFile {
  path: string;
  info: FileInfo;
  /** `converted`: git has it unchanged, but not byte for byte. */
  state: "changed" | "untracked" | "ignored" | "converted";
}

export interface Survey extends Omit<Tree, "unsaved"> {
  found: FoundFile[];
  staged: StagedFile[];
  /** Files of HEAD that are not on disk. */
  absent: string[];
  folders: string[];
  /** Those that are checked out. Each is a work tree of its own. */
  submodules: string[];
}

const MOST_VISITED = 100_000;
const NO_FACTS: IndexFacts = { isSmall: false, folders: [], unwatched: [], submodules: [], converted: [] };

/** Whether a folder is one of these, or lies above one. */
function holdsAny(paths: () => readonly string[]): (folder: string) => boolean {
  const all = once(() => new Set([...new Set(paths())].flatMap(ancestors)));
  return (folder) => all().has(folder);
}

/** Walks a tree, but not into what is rebuilt or is somebody else's. */
class Walker {
  readonly skipped = new Set<string>();
  complete = true;
  private readonly rebuiltFolderOf: (path: string) => string | undefined;

  constructor(
    private readonly world: World,
    private readonly root: string,
    private readonly deadline: number,
    private readonly git?: { status: Status; trackedFolders: string[]; submodules: string[] },
  ) {
    const hasUntracked = holdsAny(() => git?.status.untracked.map(dirname) ?? []);
    const ignored = once(() => new Set(git?.status.ignored));
    const hasIgnored = holdsAny(() => git?.status.ignored ?? []);
    this.rebuiltFolderOf = rebuiltFinder(world, root, {
      hasTracked: holdsAny(() => git?.trackedFolders ?? []),
      isIgnored: (folder) =>
        git && !hasUntracked(folder) && (hasIgnored(folder) || ancestors(folder).some((path) => ignored().has(path))),
      guesses: false,
    });
  }

  private isForeign(folder: string): boolean {
    const { world, root, git } = this;
    if (folder === world.dataDir || git?.submodules.includes(folder)) return true;
    // What programs keep in home is not the user's work, and has its keys.
    if (dirname(folder) === world.home && /^(?:\.|Library$|AppData$)/.test(basename(folder))) return true;
    const isLinked = git !== undefined && world.files.info(join(folder, ".git"))?.kind === "file";
    return isLinked && world.git(folder)?.commonDir === world.git(root)?.commonDir;
  }

  private skippedPartOf(path: string, info: FileInfo | undefined): string | undefined {
    const isOdd = info ? info.kind === "other" || (info.kind === "folder" && this.isForeign(path)) : !isKnown(path);
    return this.rebuiltFolderOf(path) ?? (isOdd || basename(path) === ".git" ? path : undefined);
  }

  /** Level by level, so that a limit cuts off the deepest folders. */
  walk(starts: readonly string[], visit: (path: string, info: FileInfo) => void): void {
    const { files, now } = this.world;
    const queue = [...starts];
    let visited = 0;
    for (const path of queue) {
      const info = this.rebuiltFolderOf(dirname(path)) ? undefined : files.info(path);
      const skipped = this.skippedPartOf(path, info);
      if (skipped) this.skipped.add(skipped);
      if (skipped || !info) continue;
      if (++visited > MOST_VISITED || (visited % 256 === 0 && now() > this.deadline)) {
        this.complete = false;
        return;
      }
      visit(path, info);
      if (info.kind === "folder") for (const name of files.list(path)) queue.push(join(path, name));
    }
  }
}

/** Throws if git fails, or does not answer by the deadline. */
export function surveyTree(world: World, root: string, limits: Limits): Survey {
  const { files } = world;
  const gitDir = gitDirOf(files, root);
  const status = gitDir ? statusOf(world, root, limits.deadline - world.now()) : NO_STATUS;
  const facts = gitDir ? indexFactsOf(world, root, gitDir, limits) : NO_FACTS;
  const absolute = (names: readonly string[]): string[] => names.map((name) => join(root, name));
  const submodules = absolute(facts.submodules);
  const git = gitDir ? { status, submodules, trackedFolders: absolute(facts.folders) } : undefined;
  const walker = new Walker(world, root, limits.deadline, git);
  const top = absolute(files.list(root));

  const infoAt = infoFinder(world);
  const found = new Map<string, FoundFile>();
  const folders = new Set<string>();
  const add = (state: FoundFile["state"], path: string, info: FileInfo | undefined): void => {
    if (info?.kind === "folder") folders.add(path);
    else if (info && info.kind !== "other" && !found.has(path)) found.set(path, { path, info, state });
  };
  // What git tracks is the user's, in whatever folder it lies.
  for (const path of [...status.changed, ...absolute(facts.unwatched)]) add("changed", path, infoAt(path));
  for (const path of absolute(facts.converted)) add("converted", path, infoAt(path));
  walker.walk(git ? status.untracked : top, (path, info) => add("untracked", path, info));
  walker.walk(status.ignored, (path, info) => add("ignored", path, info));

  const modes: Record<string, number> = {};
  walker.walk(facts.isSmall ? top : [], (path, { kind, mode }) => {
    if (kind === "folder") folders.add(path);
    else if (kind === "file" && mode !== 0o644 && mode !== 0o755) modes[relativeTo(root, path)] = mode;
  });

  const repo = git && world.git(root);
  return {
    head: status.head,
    branch: repo?.branch,
    gitDir: gitDir !== join(root, ".git") && gitDir === repo?.commonDir ? gitDir : undefined,
    modes: facts.isSmall ? modes : undefined,
    skipped: [...walker.skipped],
    complete: walker.complete,
    found: [...found.values()],
    staged: status.staged,
    absent: status.changed.filter((path) => !found.has(path) && !folders.has(path)),
    folders: [...folders],
    submodules: submodules.filter((path) => gitDirOf(files, path)),
  };
}

/** Returns a function like `files.info`, for which a path that now leads through a link is not there. */
export function infoFinder({ files }: World): (path: string) => FileInfo | undefined {
  const isDirect = new Map<string, boolean>();
  return (path) => {
    const [info, folder] = [files.info(path), dirname(path)];
    if (info && !isDirect.has(folder)) isDirect.set(folder, files.real(folder) === folder);
    return isDirect.get(folder) ? info : undefined;
  };
}
