/** What git's index says about a work tree. It is worked out again only when the index has changed. */

import { readCached, stampOf, writeCached } from "../../system/cache.js";
import { unique } from "../../system/data.js";
import { askGit, runGit } from "../../system/git.js";
import { join } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import type { World } from "../world.js";

/** All names start at the tree's root. */
export interface IndexFacts {
  /** Looking at each tracked file costs no noticeable time. */
  isSmall: boolean;
  /** The folders that directly hold a tracked file. */
  folders: string[];
  /** Marked assume-unchanged or skip-worktree, so that `git status` does not look at them. */
  unwatched: string[];
  submodules: string[];
  /** Files that a checkout would not give back byte for byte, because of a filter or their line endings. */
  converted: string[];
}

export interface Limits {
  deadline: number;
  /** Someone waits for the answer, so a large tree's converted files may be those of an earlier index. */
  hurried: boolean;
}

type Cached<T> = { stamp: string; value: T };

const SMALL_TREE = 5000;
const HURRIED_MS = 700;

function readIndex(world: World, root: string, timeoutMs: number): Omit<IndexFacts, "converted"> {
  const index = `\0${askGit(world, root, ["ls-files", "--stage", "-v", "-z"], { timeoutMs })}`;
  const names = (pattern: RegExp): string[] =>
    unique(index.match(pattern) ?? []).map((line) => line.replace(/^.*?\t/, ""));
  return {
    isSmall: index.split("\0", SMALL_TREE + 3).length <= SMALL_TREE + 2,
    folders: names(/\t[^\0]+(?=\/)/g),
    unwatched: names(/\0[a-zS] [^\0]+/g),
    submodules: names(/\0. 160000 [^\0]+/g),
  };
}

/** From a line of `git ls-files --eol`. */
function wouldChangeEndings(line: string, checksOutCrlf: boolean): boolean {
  const [, inIndex, onDisk, attributes = ""] = /^i\/(\S*) +w\/(\S*) +attr\/([^\t]*)/.exec(line) ?? [];
  const getsCrlf = /eol=crlf/.test(attributes) || (checksOutCrlf && !/eol=lf|-text/.test(attributes));
  return Boolean(onDisk) && onDisk !== (inIndex === "lf" && getsCrlf ? "crlf" : inIndex);
}

function findConverted(world: World, root: string, deadline: number): string[] {
  const list = (...args: string[]): string[] =>
    askGit(world, root, ["ls-files", "-z", ...args], { timeoutMs: deadline - world.now() })
      .split("\0")
      .filter(Boolean);
  const config = runGit(world, root, ["config", "--get-regexp", String.raw`^core\.(autocrlf|eol)$`]).stdout;
  const setting = (name: string): string => config.match(new RegExp(`(?<=${name} )\\w+`, "g"))?.at(-1) ?? "false";
  const checksOutCrlf = setting("autocrlf") === "true" || setting("eol") === "crlf";
  const withEndings = setting("autocrlf") === "false" ? [":(exclude,attr:!text !eol !crlf)"] : [];
  // Git LFS gives its files back exactly, and they are large.
  const filtered = list("--", ":(exclude,attr:!filter !ident !working-tree-encoding)", ":(exclude,attr:filter=lfs)");
  const changing = list("--eol", "--", ...withEndings).filter((line) => wouldChangeEndings(line, checksOutCrlf));
  return unique([...filtered, ...changing.map((line) => line.slice(line.indexOf("\t") + 1))]);
}

/** Throws if git fails, or does not answer by the deadline. */
export function indexFactsOf(world: World, root: string, gitDir: string, { deadline, hurried }: Limits): IndexFacts {
  const sources = [join(gitDir, "index"), join(gitDir, "config"), join(root, ".gitattributes")];
  const stamp = sources.map((path) => stampOf(world.files, path)).join();
  function renewed<T>(name: string, value: T): T {
    writeCached(world, `${name} ${root}`, { stamp, value } satisfies Cached<T>);
    return value;
  }
  const index = readCached<Cached<Omit<IndexFacts, "converted">>>(world, `index ${root}`);
  const facts = index?.stamp === stamp ? index.value : renewed("index", readIndex(world, root, deadline - world.now()));

  const earlier = readCached<Cached<string[]>>(world, `converted ${root}`);
  if (earlier && (earlier.stamp === stamp || (hurried && !facts.isSmall)))
    return { ...facts, converted: earlier.value };
  const found = bestEffort(() => findConverted(world, root, hurried ? world.now() + HURRIED_MS : deadline));
  if (found) return { ...facts, converted: renewed("converted", found) };
  // With no stamp, it is tried again when there is time.
  writeCached(world, `converted ${root}`, { stamp: "", value: earlier?.value ?? [] } satisfies Cached<string[]>);
  return { ...facts, converted: earlier?.value ?? [] };
}
