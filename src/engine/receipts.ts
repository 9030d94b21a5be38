/**
 * What has been done for one call. When the server dies in mid-call, the call is judged again in a process of its own, which
 * takes each finished step's result from here instead of doing it twice. Users' code outlives the server, and is waited for.
 */
import { closeSync, rmSync, writeSync } from "node:fs";
import type { World } from "../services/world.js";
import { once, tryJson } from "../system/data.js";
import { isAlive } from "../system/exec.js";
import { readIfPresent, realFiles } from "../system/files.js";
import { bestEffort, openCreating, sleepSync } from "../system/store.js";

interface Line {
  key: string;
  /** A process that has begun the step. A line without one holds the step's value. */
  pid?: number;
  value?: unknown;
}

const POLL_MS = 10;

export const receiptsPath = ({ dataDir }: Pick<World, "dataDir">, call: string): string => `${dataDir}/calls/${call}`;

export class Receipts {
  private readonly counts = new Map<string, number>();
  /** Kept open, since a call has some thirty steps. */
  private fd: number | undefined;
  private readonly earlier = once(() => this.lines());

  /** With no path, nothing is kept. */
  constructor(readonly path?: string) {}

  /** A step's name, which is the same each time that the call is judged. */
  keyFor(step: string): string {
    const count = (this.counts.get(step) ?? 0) + 1;
    this.counts.set(step, count);
    return `${step} ${count}`;
  }

  /** A step of this process. A value that `keeps` turns down is worked out again. */
  async once<T>(step: string, work: () => T | Promise<T>, keeps: (value: T) => boolean = () => true): Promise<T> {
    const key = this.keyFor(step);
    const done = this.earlier().find((line) => line.key === key);
    if (done) return done.value as T;
    const value = await work();
    if (keeps(value)) this.write({ key, value });
    return value;
  }

  /** A step that another process may be doing at this moment. The first to claim it that is still alive does it. */
  async claim(key: string, work: () => unknown): Promise<unknown> {
    this.write({ key, pid: process.pid });
    for (; ; sleepSync(POLL_MS)) {
      const holder = this.lines().find((line) => line.key === key && isAlive(line.pid ?? 0))?.pid ?? process.pid;
      const done = this.lines().find((line) => line.key === key && !line.pid);
      if (done) return done.value;
      if (holder === process.pid) break;
    }
    const value = await work();
    this.write({ key, value });
    return value;
  }

  /** For a process that outlives the call. */
  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }

  /** Ends the processes that are still at a step, since no answer waits for them now. */
  discard(): void {
    const lines = this.lines();
    for (const { key, pid } of lines)
      if (pid && !lines.some((line) => line.key === key && !line.pid)) bestEffort(() => process.kill(pid, "SIGKILL"));
    this.close();
    if (this.path) bestEffort(() => rmSync(this.path!, { force: true }));
  }

  private lines(): Line[] {
    const text = (this.path && readIfPresent(realFiles, this.path, 256 << 20)) || "";
    return text.split("\n").flatMap((line) => (tryJson(line || undefined) as Line | undefined) ?? []);
  }

  private write(line: Line): void {
    if (this.path)
      bestEffort(() => writeSync((this.fd ??= openCreating(this.path!, "a")), `${JSON.stringify(line)}\n`));
  }
}
