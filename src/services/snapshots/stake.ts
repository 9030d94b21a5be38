/** Finds the files that a call would destroy and that git cannot give back. */
import { type Command, type DiscardedState, type Effect, isKnown } from "../../effects/model.js";
import type { Change, Repo, TrackedFile } from "../../system/git.js";
import { ancestors, dirname, isWithin, join, relativeTo } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import type { World } from "../world.js";
import { isMadeInTurn } from "../turns/scratch.js";
import { partsOfDatabase } from "./databases.js";
import { rebuiltFinder } from "./rebuilt.js";
import { mergedRisks, type Options, type Risk } from "./risks.js";
import type { StagedFile } from "./writer.js";

export interface Stake {
  /** Files and links whose content is nowhere else. */
  unsaved: string[];
  /** Unchanged files that go with them, which git can give back. */
  tracked: (TrackedFile & { repo: string })[];
  /** Folders that are deleted, so that empty ones come back too. */
  folders: string[];
  /** The command, if any, that discards a whole tree with work in it. */
  treeWide?: Command;
  /** Versions in git's index that go too. */
  staged?: StagedFile[];
  /** All of it is ordinary work, such as an edit in place, which the user need not hear of. */
  quiet?: boolean;
  /** The conversation made all of it in this turn, so it is kept by path alone. */
  scratch?: boolean;
}

const MOST_FILES = 50_000;

class Collector {
  readonly unsaved = new Set<string>();
  readonly folders = new Set<string>();
  private readonly finders = new Map<string, ReturnType<typeof rebuiltFinder>>();
  private bytes = 0;

  constructor(
    private readonly world: World,
    private readonly maxBytes: number,
  ) {}

  /** Whether a path is, or lies in, a dependency or build folder. */
  isRebuilt(path: string, root: string, repo: Repo | undefined): boolean {
    const key = `${root} ${repo?.root}`;
    if (!this.finders.has(key))
      this.finders.set(
        key,
        rebuiltFinder(this.world, root, {
          hasTracked: (folder) => Boolean(repo?.tracked([folder]).length),
          isIgnored: (folder) => repo && repo.changes({ paths: [folder] }).length === 0,
          guesses: true,
        }),
      );
    return this.finders.get(key)?.(path) !== undefined;
  }

  /** Adds a file, or all in a folder. Returns whether anything was there. */
  add(path: string, state: DiscardedState, risk: Risk, repo: Repo | undefined): boolean {
    const info = this.world.files.info(path);
    if (!info && !isKnown(path)) throw new Error(`the name of ${path} is not valid UTF-8`);
    if (!info || info.kind === "other") return false;
    const isTracked = info.kind !== "folder" && (state === "modified" || state === "staged");
    if (!isTracked && this.isRebuilt(path, risk.root, repo)) return false;
    if (info.kind === "folder") {
      if (!risk.matches) this.folders.add(path);
      return this.world.files.list(path).filter((name) => this.add(join(path, name), state, risk, repo)).length > 0;
    }
    if (risk.matches && !risk.matches(path)) return false;
    const parts = partsOfDatabase(path).filter(
      (part) => !this.unsaved.has(part) && (part === path || this.world.files.info(part)?.kind === "file"),
    );
    const bytes = parts.reduce((sum, part) => sum + (this.world.files.info(part)?.size ?? 0), this.bytes);
    if (this.unsaved.size >= MOST_FILES || bytes > this.maxBytes) {
      if (risk.quiet?.includes(state)) return false;
      throw Object.assign(new Error("too much to save"), { code: "TOO_LARGE" });
    }
    this.bytes = bytes;
    for (const part of parts) this.unsaved.add(part);
    return true;
  }

  addFolders(path: string, root: string, repo: Repo | undefined): void {
    if (this.world.files.info(path)?.kind !== "folder" || this.isRebuilt(path, root, repo)) return;
    this.folders.add(path);
    for (const name of this.world.files.list(path)) this.addFolders(join(path, name), root, repo);
  }
}

/** The paths under a risk that hold work which only the disk has. */
function candidates(risk: Risk, repo: Repo | undefined, changes: readonly Change[], world: World): Change[] {
  if (!repo) return risk.paths.map((path) => ({ path, state: "untracked" }));
  const { paths, states, source } = risk;
  const named = new Set(paths);
  const inSource = (path: string): boolean =>
    source !== undefined &&
    source !== "HEAD" &&
    isKnown(source) &&
    !source.startsWith("-") &&
    sourceFiles().has(relativeTo(repo.root, path));
  let listed: Set<string> | undefined;
  const sourceFiles = (): Set<string> =>
    (listed ??= new Set(repo.query("ls-tree", "-r", "-z", "--name-only", source ?? "")?.split("\0")));
  return changes.flatMap(({ path, state }) => {
    if (
      state === "deleted"
        ? !world.files.info(path) || states.includes("index")
        : !states.includes(state) && !(state === "untracked" && inSource(path))
    )
      return [];
    // Git reports an ignored folder as a whole, even when only a file in it was asked for.
    return ancestors(path).some((folder) => named.has(folder))
      ? [{ path, state }]
      : paths.flatMap((own) => (isWithin(own, path) ? [{ path: own, state }] : []));
  });
}

function stagedVersions(risk: Risk, repo: Repo | undefined, changes: readonly Change[]): StagedFile[] {
  const losesIndex = !risk.deletes && !risk.quiet && (risk.states.includes("staged") || risk.states.includes("index"));
  const states = new Map(
    changes.flatMap(({ path, state, staged }) => (losesIndex && staged ? [[path, state] as const] : [])),
  );
  if (!repo || states.size === 0) return [];
  return repo
    .tracked([...states.keys()])
    .map((file) => ({ ...file, repo: repo.root, differs: states.get(file.path) !== "staged" }));
}

/** Undefined when nothing is at stake. Throws when that cannot be found out, and with the code TOO_LARGE when it is too much to save. */
export function findStake(effects: readonly Effect[], world: World, options: Options): Stake | undefined {
  const collector = new Collector(world, options.maxBytes);
  const deleted: { risk: Risk; repo: Repo | undefined; tracked: TrackedFile[] }[] = [];
  let treeWide: Command | undefined;
  const staged: StagedFile[] = [];
  let quiet = true;
  const collect = (risk: Risk): void => {
    const first = risk.paths[0]!;
    const repo = world.git(risk.deletes && first !== risk.root && !risk.matches ? dirname(first) : first);
    const tracked = risk.deletes ? (repo?.tracked(risk.paths) ?? []) : [];
    const hidden = tracked.flatMap(({ path, unwatched, mode }): Change[] =>
      unwatched || mode === "160000" ? [{ path, state: "modified" }] : [],
    );
    const changes = repo?.changes({ paths: risk.paths, ignored: risk.states.includes("ignored") }) ?? [];
    const found = [...candidates(risk, repo, changes, world), ...hidden].filter(({ path, state }) =>
      collector.add(path, state === "deleted" ? "untracked" : state, risk, repo),
    );
    staged.push(...stagedVersions(risk, repo, changes));
    if (found.length > 0) treeWide ??= risk.treeWide;
    quiet &&= found.every(({ state }) => risk.quiet?.some((name) => name === state));
    if (risk.deletes) deleted.push({ risk, repo, tracked });
  };
  // The quiet ones come last, and one that cannot be saved must not make an ordinary call ask.
  const risks = mergedRisks(effects, world, options);
  const isQuiet = (risk: Risk): boolean => risk.quiet?.includes("untracked") === true;
  risks.filter((risk) => !isQuiet(risk)).forEach(collect);
  bestEffort(() => risks.filter(isQuiet).forEach(collect));
  if (collector.unsaved.size === 0 && !staged.some(({ differs }) => differs)) return undefined;
  // Restoring a file that was moved over displaces the moved one, so that must return to its old place.
  const displaced = effects.flatMap((effect): Effect[] =>
    effect.kind === "move" && collector.unsaved.has(effect.to) ? [{ ...effect, kind: "delete", extent: "file" }] : [],
  );
  mergedRisks(displaced, world, options).forEach(collect);
  const tracked = deleted.flatMap(({ risk, repo, tracked: files }) => {
    if (!risk.matches) for (const path of risk.paths) collector.addFolders(path, risk.root, repo);
    const goes = ({ path, mode }: TrackedFile): boolean =>
      mode !== "160000" && !collector.unsaved.has(path) && (risk.matches?.(path) ?? true);
    return files.filter(goes).map((file) => ({ ...file, repo: repo?.root ?? "" }));
  });
  const unsaved = [...collector.unsaved].sort();
  const onlyRemoves = !quiet && !treeWide && staged.length === 0 && tracked.length === 0;
  const scratch = onlyRemoves && isMadeInTurn(world, options.session, unsaved);
  return { unsaved, tracked, folders: [...collector.folders], treeWide, staged, quiet: quiet || scratch, scratch };
}
