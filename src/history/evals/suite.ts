/** The files of evals that apply here, and the processes that run them. */

import { findRoots } from "../../engine/config/locations.js";
import type { Setup } from "../../engine/setup.js";
import { POLICY_FILE } from "../../engine/user-code/files.js";
import type { Addressed } from "../../engine/user-code/protocol.js";
import { CustomRunner } from "../../engine/user-code/runner.js";
import { type Json, messageOf, unique } from "../../system/data.js";
import { BUILD_ID, builtFile } from "../../system/package.js";
import { join } from "../../system/paths.js";
import { fingerprint } from "../../system/text.js";
import { steadyNow } from "../../system/time-limit.js";
import type { SessionFile } from "../sessions/files.js";
import { type Definition, keyOfItem } from "./app.js";
import type { Login } from "./types.js";

export type EvalsQuestion =
  | { type: "describe" }
  | { type: "users" }
  | { type: "subagents"; files: readonly SessionFile[] }
  /** Runs a function on a conversation. */
  | { type: "run"; key: string; files: readonly SessionFile[]; source: string; extra?: Json }
  /** Runs one on a plain value: an alert, a reduce or an invalidation. */
  | { type: "call"; key: string; argument: unknown };

export type EvalsRequest = EvalsQuestion & Addressed;

export type SuiteItem = Definition & { file: string };

/** What a function came to. */
export interface Computed {
  value?: unknown;
  error?: string;
  skipped?: boolean;
  durationMs?: number;
}

/** Reading a conversation is allowed this long for each megabyte, on top of a function's own time. */
const MS_A_MEGABYTE = 200;

const isBuiltin = (path: string): boolean => path === builtFile("builtin-evals.cjs");

export class Suite {
  items: SuiteItem[] = [];
  /** Changes with the code. */
  version = "";
  paths: string[] = [];
  readonly problems: string[] = [];
  private readonly sources: string[] = [];
  private readonly runner: CustomRunner<Definition>;

  private constructor(
    private readonly setup: Setup,
    private readonly given: readonly string[],
  ) {
    this.runner = new CustomRunner(setup.world, undefined, "evals-process.cjs");
  }

  static async load(setup: Setup, given: readonly string[]): Promise<Suite> {
    const suite = new Suite(setup, given);
    const { own, held } = suite.findFiles();
    if (held) suite.problems.push(`The evals in ${held} do not run until you trust the project: \`policy trust\`.`);
    suite.paths = own;
    const items = new Map<string, SuiteItem>();
    for (const file of own) {
      try {
        const definitions = await suite.runner.describe(file, suite.timeoutMs, { cwd: setup.config.roots.start });
        if (definitions.length === 0) suite.problems.push(`${file} registers nothing: it must call createApp().`);
        for (const definition of definitions) items.set(keyOfItem(definition), { ...definition, file });
        suite.sources.push(...(await suite.runner.sourcesOf(file)));
      } catch (error) {
        suite.sources.push(file);
        suite.problems.push(`${file} fails to load: ${messageOf(error)}`);
      }
    }
    return Object.assign(suite, { items: [...items.values()], version: suite.currentVersion() });
  }

  /** By the trust that holds now: a dashboard outlives a `policy trust --revoke`. */
  private findFiles(): { own: string[]; held?: string } {
    const { world, config } = this.setup;
    const roots = findRoots(world, config.roots.start, this.setup.options.trust);
    const within = (folder: string): string[] =>
      world.files.list(folder).flatMap((name) => (POLICY_FILE.test(name) ? join(folder, name) : []));
    const [project, trusted] = [roots.config, roots.trustedConfig].map((root) => root && join(root, ".policy/evals"));
    const inProject = project ? within(project) : [];
    const given = this.given.map(world.files.real);
    const own = unique(
      [...within(join(world.dataDir, "evals")), ...(trusted ? within(trusted) : [])]
        .map(world.files.real)
        .concat(given),
    );
    return {
      own: own.length > 0 ? own : [builtFile("builtin-evals.cjs")],
      held: inProject.some((path) => !own.includes(world.files.real(path))) ? project : undefined,
    };
  }

  /** Differs from `version` once a file is edited, added or removed. */
  currentVersion(): string {
    return fingerprint(
      JSON.stringify([
        BUILD_ID,
        this.findFiles().own,
        this.sources.map((path) => this.setup.world.files.read(path, 16 << 20)),
      ]),
    );
  }

  private get timeoutMs(): number {
    return this.setup.config.setting("customPolicyTimeoutMs");
  }

  of(kind: Definition["kind"]): SuiteItem[] {
    return this.items.filter((item) => item.kind === kind);
  }

  /** The lines that the code has printed since this was last asked. */
  takePrinted(): string[] {
    return this.runner.printed.splice(0);
  }

  /** Whether one of its files may no longer run. */
  get isRevoked(): boolean {
    const { own } = this.findFiles();
    return this.paths.some((path) => !own.includes(path) && this.setup.world.files.info(path) && !isBuiltin(path));
  }

  async ask<T>(file: string, question: EvalsQuestion): Promise<T> {
    if (!isBuiltin(file) && !this.findFiles().own.includes(file))
      throw new Error(`${file} is gone or no longer trusted`);
    const megabytes = "files" in question ? question.files.reduce((sum, { size }) => sum + size, 0) / 2 ** 20 : 0;
    return (
      await this.runner.ask(
        { ...question, file, cwd: this.setup.config.roots.start },
        this.timeoutMs + megabytes * MS_A_MEGABYTE,
      )
    ).value as T;
  }

  /** Never rejects. */
  async compute(
    item: SuiteItem,
    on: { argument: unknown } | { files: readonly SessionFile[]; source: string; extra?: Json },
  ): Promise<Computed> {
    const started = steadyNow();
    const key = keyOfItem(item);
    return this.ask<Computed>(
      item.file,
      "argument" in on ? { type: "call", key, ...on } : { type: "run", key, ...on },
    ).catch((error: unknown) => ({ error: messageOf(error), durationMs: Math.round(steadyNow() - started) }));
  }

  async users(): Promise<Login[]> {
    const files = unique(this.paths.filter((path) => !isBuiltin(path)));
    return (await Promise.all(files.map((file) => this.ask<Login[]>(file, { type: "users" }).catch(() => [])))).flat();
  }

  close(): void {
    this.runner.close();
  }
}
