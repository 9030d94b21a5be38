/** Threads that each answer one call at a time. More are started when calls wait, so a slow call holds up no other. */
import { once as eventOnce } from "node:events";
import { Worker } from "node:worker_threads";
import type { Answer } from "../../agents/claude-code/answer.js";
import type { Env } from "../../system/exec.js";
import { builtFile } from "../../system/package.js";
import type { HookOptions } from "../hook/options.js";

export interface Task {
  bytes: Uint8Array;
  tooLarge: boolean;
  env: Env;
  cwd: string;
  options: HookOptions;
}

/** What a thread sends. After an answer, it may have work left before it is free. */
export interface Report {
  answer?: Answer;
  isFree: boolean;
}

interface Waiting {
  task: Task;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

/** A thread that has been on one call this long counts as blocked. */
const BLOCKED_MS = 40;
const WORKING_THREADS = 2;
const MOST_THREADS = 64;
const SPARE_MS = 30_000;

export class Pool {
  private readonly idle: { worker: Worker; since: number }[] = [];
  private readonly busy = new Map<Worker, { waiting: Waiting; since: number }>();
  /** They have answered, and hold up no call. */
  private readonly finishing = new Set<Worker>();
  private readonly all = new Set<Worker>();
  private readonly queue: Waiting[] = [];
  private starting = 0;
  private timer: NodeJS.Timeout | undefined;

  /** Resolves when the first threads have loaded their code. */
  readonly ready = Promise.all(Array.from({ length: WORKING_THREADS }, () => eventOnce(this.start(), "message")));

  get isBusy(): boolean {
    return this.busy.size + this.finishing.size + this.queue.length > 0;
  }

  run(task: Task): Promise<Answer> {
    return new Promise((resolve, reject) => {
      this.queue.push({ task, resolve, reject });
      this.dispatch();
    });
  }

  /** Ends the extra threads that have not been needed for a while. */
  trim(): void {
    while (this.idle.length > WORKING_THREADS && Date.now() - this.idle[0]!.since > SPARE_MS)
      void this.idle.shift()?.worker.terminate();
  }

  /** Ends every thread, since any one of them would keep the process alive. */
  close(): void {
    this.queue.length = 0;
    for (const worker of this.all) void worker.terminate();
  }

  private dispatch(): void {
    const working = (): number => [...this.busy.values()].filter(({ since }) => Date.now() - since < BLOCKED_MS).length;
    while (this.queue.length > 0 && this.idle.length > 0 && working() < WORKING_THREADS) {
      const [{ worker }, waiting] = [this.idle.pop()!, this.queue.shift()!];
      this.busy.set(worker, { waiting, since: Date.now() });
      worker.postMessage(waiting.task);
    }
    if (this.queue.length === 0) return;
    if (this.idle.length === 0 && working() + this.starting < WORKING_THREADS && this.busy.size < MOST_THREADS)
      this.start();
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.dispatch();
    }, BLOCKED_MS / 2);
  }

  private start(): Worker {
    const worker = new Worker(builtFile("worker.cjs"), { resourceLimits: { maxYoungGenerationSizeMb: 8 } });
    let isReady = false;
    let failure: unknown = new Error("its thread ended");
    this.all.add(worker);
    this.starting++;
    // The first message says that the thread is ready.
    worker.on("message", ({ answer, isFree }: Report) => {
      if (!isReady) this.starting--;
      isReady = true;
      if (answer) this.busy.get(worker)?.waiting.resolve(answer);
      this.busy.delete(worker);
      this.finishing[isFree ? "delete" : "add"](worker);
      if (isFree) this.idle.push({ worker, since: Date.now() });
      this.dispatch();
    });
    worker.on("error", (error) => (failure = error));
    worker.on("exit", () => {
      this.all.delete(worker);
      this.finishing.delete(worker);
      if (!isReady) this.starting--;
      (isReady ? this.busy.get(worker)?.waiting : this.queue.shift())?.reject(failure);
      this.busy.delete(worker);
      const at = this.idle.findIndex((entry) => entry.worker === worker);
      if (at >= 0) this.idle.splice(at, 1);
      this.dispatch();
    });
    return worker;
  }
}
