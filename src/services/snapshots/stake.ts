/** Finds the files that a call would destroy and that git cannot give back. */
import type { Repo, TrackedFile } from "../../system/git.js";
import { type Command, type Effect, isKnown } from "../../effects/model.js";
import { ancestors, basename, dirname, isBelow, isWithin, join, relativeTo } from "../../system/paths.js";
import type { World } from "../world.js";
import { ALWAYS_REBUILT, mergedRisks, type Options, type Risk } from "./risks.js";

export interface Stake {
  /** Files and links whose content is nowhere else. */
  unsaved: string[];
  /** Unchanged files that go with them, which git can give back. */
  tracked: (TrackedFile & { repo: string })[];
  /** Folders that are deleted, so that empty ones come back too. */
  folders: string[];
  /** The command, if any, that discards a whole tree with work in it. */
  treeWide?: Command;
}

const MOST_FILES = 50_000;

/** These hold build output, unless git tracks files in them. */
const USUALLY_REBUILT =
  /^(?:dist|build|_build|\.build|out|target|coverage|vendor|venv|deps|obj|Pods|DerivedData|\.cache|\.output)$/;

class Collector {
  readonly unsaved = new Set<string>();
  readonly folders = new Set<string>();
  private readonly rebuilt = new Map<string, boolean>();
  private bytes = 0;

  constructor(
    private readonly world: World,
    private readonly maxBytes: number,
  ) {}

  /** Whether a path is, or lies in, a dependency or build folder. */
  isRebuilt(path: string, root: string, repo: Repo | undefined): boolean {
    return ancestors(path).some((folder) => {
      if (!isBelow(folder, root)) return false;
      if (!this.rebuilt.has(folder)) {
        const name = basename(folder);
        // Inside `src`, a folder called `build` is more likely new code.
        const isOutput =
          USUALLY_REBUILT.test(name) &&
          !/(?:^|\/)(?:src|lib|app)\//.test(relativeTo(root, folder)) &&
          this.world.files.info(folder)?.kind === "folder";
        this.rebuilt.set(folder, ALWAYS_REBUILT.test(name) || (isOutput && !repo?.tracked([folder]).length));
      }
      return this.rebuilt.get(folder);
    });
  }

  /** Adds a file, or all in a folder. Returns whether anything was there. */
  add(path: string, risk: Risk, repo: Repo | undefined): boolean {
    const info = this.world.files.info(path);
    if (!info && !isKnown(path)) throw new Error(`the name of ${path} is not valid UTF-8`);
    if (!info || info.kind === "other" || this.isRebuilt(path, risk.root, repo)) return false;
    if (info.kind === "folder") {
      if (!risk.matches) this.folders.add(path);
      return this.world.files.list(path).filter((name) => this.add(join(path, name), risk, repo)).length > 0;
    }
    if (risk.matches && !risk.matches(path)) return false;
    if (!this.unsaved.has(path)) this.bytes += info.size;
    if (this.unsaved.add(path).size > MOST_FILES || this.bytes > this.maxBytes)
      throw Object.assign(new Error("too much to save"), { code: "TOO_LARGE" });
    return true;
  }

  addFolders(path: string): void {
    if (this.world.files.info(path)?.kind !== "folder" || ALWAYS_REBUILT.test(basename(path)) || this.rebuilt.get(path))
      return;
    this.folders.add(path);
    for (const name of this.world.files.list(path)) this.addFolders(join(path, name));
  }
}

/** The paths under a risk that hold work which only the disk has. */
function candidates(risk: Risk, repo: Repo | undefined, world: World): string[] {
  if (!repo) return risk.paths;
  const { paths, states, source } = risk;
  const changes = repo.changes({ paths, ignored: states.includes("ignored") });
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
        ? !world.files.info(path)
        : !states.includes(state) && !(state === "untracked" && inSource(path))
    )
      return [];
    // Git reports an ignored folder as a whole, even when only a file in it was asked for.
    return ancestors(path).some((folder) => named.has(folder)) ? [path] : paths.filter((own) => isWithin(own, path));
  });
}

/** Undefined when nothing is at stake. Throws when that cannot be found out, and with the code TOO_LARGE when it is too much to save. */
export function findStake(effects: readonly Effect[], world: World, options: Options): Stake | undefined {
  const collector = new Collector(world, options.maxBytes);
  const deleted: { risk: Risk; repo: Repo | undefined; tracked: TrackedFile[] }[] = [];
  let treeWide: Command | undefined;
  const collect = (risk: Risk): void => {
    const first = risk.paths[0]!;
    const repo = world.git(risk.deletes && first !== risk.root && !risk.matches ? dirname(first) : first);
    const tracked = risk.deletes ? (repo?.tracked(risk.paths) ?? []) : [];
    const hidden = tracked.filter(({ unwatched, mode }) => unwatched || mode === "160000").map(({ path }) => path);
    const found = [...candidates(risk, repo, world), ...hidden].filter((path) => collector.add(path, risk, repo));
    if (found.length > 0) treeWide ??= risk.treeWide;
    if (risk.deletes) deleted.push({ risk, repo, tracked });
  };
  mergedRisks(effects, world, options).forEach(collect);
  if (collector.unsaved.size === 0) return undefined;
  // Restoring a file that was moved over displaces the moved one, so that must return to its old place.
  const displaced = effects.flatMap((effect): Effect[] =>
    effect.kind === "move" && collector.unsaved.has(effect.to) ? [{ ...effect, kind: "delete", extent: "file" }] : [],
  );
  mergedRisks(displaced, world, options).forEach(collect);
  const tracked = deleted.flatMap(({ risk, repo, tracked: files }) => {
    if (!risk.matches) for (const path of risk.paths) collector.addFolders(path);
    const goes = ({ path, mode }: TrackedFile): boolean =>
      mode !== "160000" && !collector.unsaved.has(path) && (risk.matches?.(path) ?? true);
    return files.filter(goes).map((file) => ({ ...file, repo: repo?.root ?? "" }));
  });
  return { unsaved: [...collector.unsaved].sort(), tracked, folders: [...collector.folders], treeWide };
}
