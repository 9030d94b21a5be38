import { messageOf } from "../system/data.js";
import type { Env } from "../system/exec.js";
import type { Files } from "../system/file-view.js";
import type { Repo } from "../system/git.js";
import type { Act } from "./acts/model.js";
import type { Call } from "./call.js";
import type { Command, Effect } from "./model.js";
import type { Value } from "./values.js";

export const MAX_COMMAND_BYTES = 1 << 20;
export const MAX_SHELL_DEPTH = 32;

export interface Selection {
  name: string;
  time: number;
}

export interface Surroundings {
  world: { home: string; env: Env; platform: string; files: Files; git(folder: string): Repo | undefined };
  cwd: string;
  /** Users' own wrappers, each as the words that come before the wrapped command. */
  wrappers?: readonly (readonly string[])[];
  /** What an earlier call chose as the "kube context" or the like, and when. */
  selected?(what: string): Selection | undefined;
}

/** The call is beyond what can be judged quickly. The message names the limit. */
export class LimitError extends Error {}

/** What earlier commands on the line have done to one repository. */
export interface RepoState {
  branch?: string;
  /** The remote's branch that each new branch starts from, and so tracks. */
  upstreams?: Record<string, string>;
  /** The stash that the line has applied. */
  applied?: string;
  staging: string[];
  /** Kinds of changes that a stash or commit has put away. */
  saved: Set<string>;
}

/** The record of one analysis: what was found, and what the line has done to the world so far. */
export class Trace {
  readonly commands: Command[] = [];
  readonly effects: Effect[] = [];
  readonly acts: Act[] = [];
  /** The commands that start the one being walked, outermost first. */
  readonly callers: Call[] = [];
  /** The client runs the whole call in the background. */
  isLeftRunning = false;
  readonly written = new Map<string, Value>();
  /** The files that a test has found missing, in the branch being walked. */
  readonly missing: string[] = [];
  readonly links = new Map<string, string>();
  readonly movedFrom = new Map<string, string>();
  readonly repos = new Map<string, RepoState>();
  /** Functions and script files being walked, so that recursion ends. */
  readonly active = new Set<string>();
  /** Traps, walked when the line ends. */
  readonly deferred: (() => void)[] = [];
  readonly world: Surroundings["world"];
  failure: string | undefined;
  private readonly realPaths = new Map<string, string>();
  private depth = 0;
  private budget: number;

  constructor(
    readonly surroundings: Surroundings,
    inputLength: number,
  ) {
    this.world = surroundings.world;
    this.budget = 4_000_000 + 40 * inputLength;
  }

  /** Counts work, in characters. The budget is linear in the input, so the time is too. */
  spend(units: number): void {
    this.budget -= units;
    if (this.budget < 0) throw new LimitError("the limit on how far loops, braces and variables are expanded");
  }

  /** A fault of ours in one step must not hide the rest of the line. */
  attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      if (error instanceof LimitError || error instanceof RangeError) throw error;
      this.failure ??= messageOf(error);
    }
  }

  nested<T>(walk: () => T): T {
    if (this.depth >= MAX_SHELL_DEPTH)
      throw new LimitError(`the limit of ${MAX_SHELL_DEPTH} levels of shell within shell`);
    this.depth++;
    try {
      return walk();
    } finally {
      this.depth--;
    }
  }

  /** Walks a function or script file, unless it is already being walked. */
  enter<T>(key: string, walk: () => T): T | undefined {
    if (this.active.has(key)) return undefined;
    this.active.add(key);
    try {
      return walk();
    } finally {
      this.active.delete(key);
    }
  }

  /** Follows symlinks: those on disk, and those that the line makes. */
  real(path: string): string {
    this.spend(this.links.size * 4);
    for (const [link, target] of this.links)
      if (`${path}/`.startsWith(`${link}/`)) path = target + path.slice(link.length);
    let real = this.realPaths.get(path);
    if (real === undefined) {
      this.spend(path.length * (1 + (path.length >> 7)));
      this.realPaths.set(path, (real = this.world.files.real(path)));
    }
    return real;
  }
}
