import type { Repo } from "../../system/git.js";
import type { Call } from "../call.js";
import { isKnown } from "../model.js";
import type { Scope } from "../scope.js";
import type { RepoState } from "../trace.js";
import type { Value } from "../values.js";

/** One run of git: where it works, and what earlier commands on the line did there. */
export class Git {
  readonly folder: string;

  constructor(
    readonly call: Call,
    readonly scope: Scope,
    readonly verb: string,
    readonly args: readonly Value[],
    /** The `-c` settings. */
    readonly settings: readonly string[],
  ) {
    this.folder = isKnown(scope.cwd) && !scope.remote ? call.trace.real(scope.cwd) : scope.cwd;
  }

  get repo(): Repo | undefined {
    this.call.trace.spend(40);
    return isKnown(this.folder) && !this.scope.remote ? this.call.trace.world.git(this.folder) : undefined;
  }

  get state(): RepoState {
    const { repos } = this.call.trace;
    const key = this.repo?.root ?? this.folder;
    if (!repos.has(key)) repos.set(key, { staging: [], saved: new Set() });
    return repos.get(key)!;
  }

  get branch(): string | undefined {
    return this.state.branch ?? this.repo?.branch;
  }

  /** Asks git itself. A process costs as much as a long line does. */
  query(...args: string[]): string | undefined {
    this.call.trace.spend(200_000);
    return this.repo?.query(...args);
  }
}

export type Subcommand = (git: Git) => Value | void;
