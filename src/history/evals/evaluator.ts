/** The one queue in which all evals run. */

import PQueue from "p-queue";
import { readCached, writeCached } from "../../system/cache.js";
import { asArray, asRecord, groupBy, isRecord, type Json, messageOf } from "../../system/data.js";
import { fingerprint } from "../../system/text.js";
import { steadyNow } from "../../system/time-limit.js";
import { Archive } from "../sessions/archive.js";
import { filesOfSession, type SessionFile } from "../sessions/files.js";
import { keyOfItem } from "./app.js";
import { type SessionReport, SessionRun, stampOfSession } from "./session-run.js";
import { type Computed, Suite, type SuiteItem } from "./suite.js";
import type { ActionResult } from "./types.js";

export const PRIORITY = { background: 0, view: 1, looking: 2 };

export interface EvalOptions {
  files: string[];
  concurrency: number;
  cache: boolean;
}

export interface QueueJob {
  id: string;
  sessionId: string;
  task: string;
  priority: number;
  state: "waiting" | "running" | "done" | "failed";
  durationMs?: number;
}

export interface AggregateTable {
  view?: string;
  name: string;
  label: string;
  rows: Json[];
  error?: string;
}

const MOST_REMEMBERED = 50;

export class Evaluator {
  /** What went wrong out of sight, and what users' code printed. */
  readonly messages: string[] = [];
  private readonly queue: PQueue;
  private readonly open = new Map<string, { job: QueueJob; done: Promise<unknown> }>();
  private readonly finished: QueueJob[] = [];
  /** A session's tasks run one after another, since they share its stored results. */
  private readonly latest = new Map<string, Promise<unknown>>();
  private readonly reports = new Map<string, { stamp: string; report: SessionReport }>();
  private loading: Promise<Suite>;

  constructor(
    readonly archive: Archive,
    private readonly options: EvalOptions,
    private readonly onMessage?: (message: string) => void,
  ) {
    this.queue = new PQueue({ concurrency: options.concurrency });
    this.loading = Suite.load(archive.setup, options.files);
  }

  /** The evals as their files are now. */
  suite(): Promise<Suite> {
    return (this.loading = this.loading.then((suite) => {
      if (suite.currentVersion() === suite.version) return suite;
      void this.queue.onIdle().then(() => suite.close());
      return Suite.load(this.archive.setup, this.options.files);
    }));
  }

  /** Ends the processes of code that has lost its trust, at work or not. */
  async dropRevoked(): Promise<void> {
    const suite = await this.loading;
    if (suite.isRevoked) suite.close();
    await this.suite();
  }

  /** Each session's files, newest first. */
  sessions(): SessionFile[][] {
    return [...groupBy(this.archive.files().reverse(), ({ session }) => session)].map(([id, files]) =>
      filesOfSession(files, id),
    );
  }

  get jobs(): QueueJob[] {
    return [
      ...[...this.open.values()]
        .map(({ job }) => job)
        .sort((a, b) => Number(b.state === "running") - Number(a.state === "running") || b.priority - a.priority),
      ...this.finished,
    ];
  }

  private readonly log = (message: string): void => {
    if (this.messages.unshift(message) > MOST_REMEMBERED) this.messages.pop();
    this.onMessage?.(message);
  };

  /** The same task for the same session is queued once, at the highest priority that it was asked with. */
  private enqueue<T>(
    suite: Suite,
    files: readonly SessionFile[],
    task: string,
    priority: number,
    work: (run: SessionRun) => Promise<T>,
  ): Promise<T> {
    const sessionId = files[0]!.session;
    const id = `${task} ${sessionId} ${stampOfSession(suite, files)}`;
    const queued = this.open.get(id);
    if (queued?.job.state === "waiting" && queued.job.priority < priority)
      this.queue.setPriority(id, (queued.job.priority = priority));
    if (queued) return queued.done as Promise<T>;
    const job: QueueJob = { id, sessionId, task, priority, state: "waiting" };
    const start = async (): Promise<T> => {
      const started = steadyNow();
      job.state = "running";
      const result = Promise.resolve(this.latest.get(sessionId)).then(() =>
        work(new SessionRun(this.archive, suite, files, this.options.cache, this.log)),
      );
      this.latest.set(
        sessionId,
        result.then(
          () => (job.state = "done"),
          () => (job.state = "failed"),
        ),
      );
      return result.finally(() => {
        suite.takePrinted().forEach(this.log);
        this.open.delete(id);
        if (
          this.finished.unshift(Object.assign(job, { durationMs: Math.round(steadyNow() - started) })) > MOST_REMEMBERED
        )
          this.finished.pop();
      });
    };
    const done = this.queue.add(start, { id, priority, throwOnTimeout: true });
    this.open.set(id, { job, done });
    return done;
  }

  /** With `again`, that item is computed anew. */
  async report(
    suite: Suite,
    files: readonly SessionFile[],
    priority: number,
    again?: { kind: string; name: string; source: string },
  ): Promise<SessionReport> {
    const report = await this.enqueue(
      suite,
      files,
      again ? `recompute ${again.name} of ${again.source}` : "evaluate",
      priority,
      (run) => (again && run.forget(again.kind, again.name, again.source), run.report()),
    );
    this.reports.set(report.sessionId, { stamp: stampOfSession(suite, files), report });
    return report;
  }

  /** The report that this process last made, if it still holds. */
  known(suite: Suite, files: readonly SessionFile[]): SessionReport | undefined {
    const kept = this.reports.get(files[0]!.session);
    return kept?.stamp === stampOfSession(suite, files) ? kept.report : undefined;
  }

  act(
    suite: Suite,
    files: readonly SessionFile[],
    name: string,
    source: string,
    again: boolean,
  ): Promise<ActionResult> {
    return this.enqueue(
      suite,
      files,
      `action ${name} of ${source}`,
      PRIORITY.looking,
      (run) => (again && run.forget("action", name, source), run.act(name, source)),
    );
  }

  /** Evaluates up to `most` sessions that have no results yet, newest first. */
  async scan(most: number): Promise<void> {
    const suite = await this.suite();
    const started: Promise<unknown>[] = [];
    for (const files of this.sessions()) {
      if (started.length >= most) break;
      if (
        this.known(suite, files) ||
        new SessionRun(this.archive, suite, files, this.options.cache, this.log).isComplete
      )
        continue;
      const isWanted =
        suite.of("queueCondition").length === 0 ||
        (await this.enqueue(suite, files, "check", PRIORITY.background, (run) => run.isWanted()));
      if (isWanted)
        started.push(
          this.report(suite, files, PRIORITY.background).catch((error: unknown) => this.log(messageOf(error))),
        );
    }
    await Promise.all(started);
  }

  async aggregate(suite: Suite, item: SuiteItem, reports: readonly SessionReport[]): Promise<AggregateTable> {
    const argument = reports.flatMap(({ projectName, sessionId, values }) =>
      isRecord(values[keyOfItem(item)]) ? { projectName, sessionId, values: values[keyOfItem(item)] } : [],
    );
    const [name, stamp] = [
      `aggregate ${item.file} ${keyOfItem(item)}`,
      fingerprint(suite.version + JSON.stringify(argument)),
    ];
    const cached = this.options.cache ? readCached<Computed & { stamp: string }>(this.archive.world, name) : undefined;
    const computed =
      cached?.stamp === stamp
        ? cached
        : await this.queue.add(() => suite.compute(item, { argument }), {
            priority: PRIORITY.looking,
            throwOnTimeout: true,
          });
    if (this.options.cache && computed !== cached) writeCached(this.archive.world, name, { ...computed, stamp });
    const error = computed.error ?? (Array.isArray(computed.value) ? undefined : "reduce must return a list of rows");
    return {
      view: item.view,
      name: item.name,
      label: item.label ?? item.name,
      rows: asArray(computed.value).map(asRecord),
      error,
    };
  }

  async close(): Promise<void> {
    (await this.loading).close();
  }
}
