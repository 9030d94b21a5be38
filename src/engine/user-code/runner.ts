/** Loads and runs users' code, each file in a process of its own that can be killed. */
import type { World } from "../../services/world.js";
import { stampOf } from "../../system/cache.js";
import { Scene } from "../context/scene.js";
import { Lane } from "./lane.js";
import { type Manifest, readManifest, writeManifest } from "./manifest.js";
import type { Addressed, Described, Job } from "./protocol.js";
import { Spares } from "./spares.js";

/** Lends a runner, and ends its processes afterwards. */
export async function withRunner<T>(
  world: World,
  work: (runner: CustomRunner) => Promise<T>,
  spares?: Spares,
): Promise<T> {
  const runner = new CustomRunner(world, spares);
  try {
    return await work(runner);
  } finally {
    runner.close();
  }
}

/** `Item` is what a file registers, as the `program` describes it. */
export class CustomRunner<Item = Described> {
  /** The latest lines that the code has printed. */
  printed: string[] = [];
  private readonly manifests = new Map<string, Promise<Manifest<Item>>>();
  private readonly idle = new Map<string, Lane[]>();
  private readonly lanes = new Set<Lane>();

  constructor(
    private readonly world: World,
    private readonly spares?: Spares,
    private readonly program = "user-process.cjs",
  ) {}

  /** The policies that a file registers. Rejects with the reason when it does not load. */
  async describe(file: string, timeoutMs: number, { fresh = false, cwd = "/" } = {}): Promise<Item[]> {
    if (!this.manifests.has(file)) this.manifests.set(file, this.learn(file, timeoutMs, fresh, cwd));
    return (await this.manifests.get(file)!).policies;
  }

  /** A described file and all that it imports. */
  async sourcesOf(file: string): Promise<string[]> {
    return Object.keys((await this.manifests.get(file))?.stamps ?? {}).sort();
  }

  /** What the policy returned. */
  async run(
    file: string,
    job: Job,
    { event, place, deadline, cwd, heard }: Scene,
    timeoutMs: number,
  ): Promise<unknown> {
    const { dryRun } = this.world;
    const question = {
      type: "run",
      job,
      event: event.type,
      payload: event.payload,
      place,
      heard: heard(),
      deadline,
      dryRun,
    } as const;
    return (await this.ask({ ...question, file, cwd }, timeoutMs)).value;
  }

  /** The failures among a policy's own examples. */
  async checkExamples(file: string, index: number, timeoutMs: number, cwd: string): Promise<string[]> {
    return (await this.ask({ type: "examples", index, file, cwd }, timeoutMs)).value as string[];
  }

  close(): void {
    for (const lane of this.lanes) {
      lane.close();
      // Starting a process takes a moment, which the answer need not wait for.
      if (this.spares) setImmediate(() => this.spares?.add(this.world));
    }
    this.lanes.clear();
    this.idle.clear();
  }

  async ask<Own extends Addressed>(request: Own, timeoutMs: number): Promise<{ value: unknown; loaded: string[] }> {
    const idle = (this.idle.get(request.file) ?? []).filter(({ usable }) => usable);
    const lane =
      idle.pop() ??
      this.spares?.take(this.world) ??
      new Lane(
        this.world,
        (text) => (this.printed = [...this.printed, ...text.trimEnd().split("\n")].slice(-200)),
        this.program,
      );
    this.idle.set(request.file, idle);
    this.lanes.add(lane);
    try {
      return { value: await lane.ask(request, timeoutMs), loaded: [...lane.loaded] };
    } finally {
      if (lane.usable) this.idle.get(request.file)?.push(lane);
      else if (this.lanes.delete(lane)) lane.close();
    }
  }

  private async learn(file: string, timeoutMs: number, fresh: boolean, cwd: string): Promise<Manifest<Item>> {
    const { world } = this;
    if (world.files.info(file)?.kind !== "file") throw new Error("there is no such file");
    const cached = fresh ? undefined : readManifest<Item>(world, file, this.program);
    if (cached) return cached;
    const stamp = stampOf(world.files, file);
    const { value, loaded } = await this.ask({ type: "describe", file, cwd }, timeoutMs);
    const stamps = { ...Object.fromEntries(loaded.map((path) => [path, stampOf(world.files, path)])), [file]: stamp };
    const manifest = { policies: value as Item[], stamps };
    writeManifest(world, file, this.program, manifest);
    return manifest;
  }
}
