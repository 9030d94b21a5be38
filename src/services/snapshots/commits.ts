/**
 * A copy of a repository's branches, tags and stashes, for the day that `.git` itself is deleted. The commits are git's own
 * packs, each with only what the earlier ones lack. Of a large repository, only what no remote has is kept.
 */

import { readCached, writeCached } from "../../system/cache.js";
import { unique } from "../../system/data.js";
import type { Env } from "../../system/exec.js";
import { identityOf, readIfPresent } from "../../system/files.js";
import { askGit } from "../../system/git.js";
import { join } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import type { World } from "../world.js";
import { objectPath, type ObjectWriter, readJsonObject, type StoredObject, withScratchFolder } from "./objects.js";

export interface SavedCommits {
  /** Tells this repository from one that is made in its place. */
  identity: string | undefined;
  refs: Record<string, string>;
  /** Oldest first. */
  stashes: { commit: string; message: string }[];
  /** The commit that is checked out, and its branch unless HEAD is detached. */
  head: string;
  branch?: string;
  /** Small files of `.git`, by their names there. */
  settings: Record<string, string>;
  packs: StoredObject[];
  /** The packs build on commits that only the remotes have. */
  needsClone: boolean;
}

type State = Omit<SavedCommits, "packs" | "needsClone">;

/** The object that lists the commits, or why there is none. */
export type CommitsOutcome = { object: string } | { unsaved: "none" | "too large" };

interface Remembered {
  state: string;
  outcome: CommitsOutcome;
}

const SETTINGS = ["config", "info/exclude", "shallow"];
const MOST_PACKS = 50;

export const readCommits = (world: World, object: string): SavedCommits | undefined =>
  readJsonObject(world, object) as SavedCommits | undefined;

export const tipsOf = ({ refs, stashes, head }: State): string[] =>
  unique([head, ...Object.values(refs), ...stashes.map(({ commit }) => commit)]);

class CommitSaver {
  constructor(
    private readonly world: World,
    private readonly objects: ObjectWriter,
    private readonly root: string,
    private readonly limits: { maxBytes: number; deadline: number },
  ) {}

  private ask(args: string[], input?: string, env?: Env): string {
    return askGit(this.world, this.root, args, { input, env, timeoutMs: this.limits.deadline - this.world.now() });
  }

  state(head: string): State {
    const { world, root } = this;
    const fieldsOf = (text: string): [string, string][] =>
      [...text.matchAll(/^(\S+) (.*)$/gm)].map(([, first = "", rest = ""]) => [first, rest]);
    const listing = ["for-each-ref", "--format=%(refname) %(objectname)", "refs/heads", "refs/tags", "refs/stash"];
    const { "refs/stash": stash, ...refs } = Object.fromEntries(fieldsOf(this.ask(listing)));
    const log = stash ? this.ask(["log", "-g", "--no-show-signature", "--format=%H %gs", "refs/stash", "--"]) : "";
    const settings = SETTINGS.flatMap((name): [string, string][] => {
      const text = readIfPresent(world.files, join(root, `.git/${name}`));
      return text === undefined ? [] : [[name, text]];
    });
    return {
      identity: identityOf(join(root, ".git")),
      refs,
      stashes: fieldsOf(log)
        .map(([commit, message]) => ({ commit, message }))
        .reverse(),
      head,
      branch: world.git(root)?.branch,
      settings: Object.fromEntries(settings),
    };
  }

  /** Undefined if it is larger than `room`. A partial clone's missing objects are not fetched. */
  private pack(tips: readonly string[], without: readonly string[], room: number): StoredObject[] | undefined {
    const input = [...tips, ...without.map((commit) => `^${commit}`), ""].join("\n");
    const measure = ["rev-list", "--objects", "--missing=allow-any", "--disk-usage", "--stdin"];
    // Git before 2.31 cannot tell beforehand.
    if (Number(bestEffort(() => this.ask(measure, input))) > room * 2) return undefined;
    return withScratchFolder(this.world, (folder) => {
      // Git makes its temporary files among the objects, and those must not be the repository's.
      const env = {
        GIT_OBJECT_DIRECTORY: folder,
        GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(join(this.root, ".git/objects")),
      };
      this.ask(
        ["pack-objects", "-q", "--revs", "--non-empty", "--missing=allow-any", join(folder, "saved")],
        input,
        env,
      );
      const paths = this.world.files.list(folder).flatMap((name) => (name.endsWith(".pack") ? join(folder, name) : []));
      const sizeOf = (path: string): number => this.world.files.info(path)?.size ?? 0;
      if (paths.reduce((sum, path) => sum + sizeOf(path), 0) > room) return undefined;
      return paths.map((path) => this.objects.addFile(path, sizeOf(path)));
    });
  }

  private present(commits: readonly string[]): string[] {
    const input = `${commits.join("\n")}\n`;
    return this.ask(["cat-file", "--batch-check"], input).match(/^\w+(?= (?:commit|tag) )/gm) ?? [];
  }

  /** The earlier packs and one more, as long as they are few and fit. */
  private extended(state: State, earlier: SavedCommits): SavedCommits | undefined {
    if (earlier.needsClone || earlier.packs.length >= MOST_PACKS) return undefined;
    if (earlier.identity !== state.identity || earlier.settings.shallow !== state.settings.shallow) return undefined;
    const room = earlier.packs.reduce((left, { size }) => left - size, this.limits.maxBytes);
    const added = this.pack(tipsOf(state), this.present(tipsOf(earlier)), room);
    return added && { ...state, packs: [...earlier.packs, ...added], needsClone: false };
  }

  private isTooLargeWhole(): boolean {
    const kilobytes = /^size-pack: (\d+)/m.exec(this.ask(["count-objects", "-v"]))?.[1];
    return Number(kilobytes) * 1024 > this.limits.maxBytes * 2;
  }

  save(state: State, earlier: SavedCommits | undefined): SavedCommits | undefined {
    const { maxBytes } = this.limits;
    const extended = earlier && this.extended(state, earlier);
    if (extended) return extended;
    const whole = this.isTooLargeWhole() ? undefined : this.pack(tipsOf(state), [], maxBytes);
    if (whole) return { ...state, packs: whole, needsClone: false };
    const pushed = this.ask(["for-each-ref", "--format=%(objectname)", "refs/remotes"]).match(/\w+/g);
    const unpushed = pushed && this.pack(tipsOf(state), pushed, maxBytes);
    return unpushed ? { ...state, packs: unpushed, needsClone: true } : undefined;
  }
}

/** Throws if git fails or the deadline passes. A worktree or a submodule has its commits elsewhere, and saves none. */
export function saveCommits(
  world: World,
  objects: ObjectWriter,
  { root, head }: { root: string; head: string | undefined },
  limits: { maxBytes: number; deadline: number },
): CommitsOutcome {
  if (!head || world.files.info(join(root, ".git"))?.kind !== "folder") return { unsaved: "none" };
  const saver = new CommitSaver(world, objects, root, limits);
  const state = saver.state(head);
  const key = JSON.stringify([state, limits.maxBytes]);
  const remembered = readCached<Remembered>(world, `commits ${root}`);
  const listed =
    remembered && "object" in remembered.outcome ? readCommits(world, remembered.outcome.object) : undefined;
  const isStored = ({ object, size }: StoredObject): boolean =>
    world.files.info(objectPath(world, object))?.size === size;
  const earlier = listed?.packs.every(isStored) ? listed : undefined;
  if (remembered?.state === key && (earlier || "unsaved" in remembered.outcome)) return remembered.outcome;

  const saved = saver.save(state, earlier);
  const outcome: CommitsOutcome = saved
    ? { object: objects.addBytes(Buffer.from(JSON.stringify(saved))).object }
    : { unsaved: "too large" };
  writeCached(world, `commits ${root}`, { state: key, outcome } satisfies Remembered);
  return outcome;
}
