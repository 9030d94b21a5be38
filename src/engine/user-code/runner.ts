/** Loads and runs users' code: in the sandbox where that is enough, else in processes of its own. */
import type { Policy } from "../api/policy.js";
import type { Scene } from "../context/scene.js";
import { stampOf } from "../../system/cache.js";
import { bestEffort } from "../../system/store.js";
import type { World } from "../../services/world.js";
import { Lane } from "./lane.js";
import { type Manifest, readManifest, writeManifest } from "./manifest.js";
import { describe, type Described, type Job, type Request } from "./protocol.js";
import { Sandbox } from "./sandbox.js";

/** Time in the sandbox holds up every other policy, so all of them together get only this much. */
const SANDBOX_BUDGET_MS = 200;

interface Loaded {
  sandbox: Sandbox;
  policies: Policy[];
}

/** Lends a runner, and ends its processes afterwards. */
export async function withRunner<T>(world: World, work: (runner: CustomRunner) => Promise<T>): Promise<T> {
  const runner = new CustomRunner(world);
  try {
    return await work(runner);
  } finally {
    runner.close();
  }
}

export class CustomRunner {
  private readonly manifests = new Map<string, Promise<Manifest>>();
  private readonly sandboxes = new Map<string, Loaded | undefined>();
  private readonly idle = new Map<string, Lane[]>();
  private readonly lanes = new Set<Lane>();
  private readonly needsProcess = new Set<string>();
  private wastedMs = 0;

  constructor(private readonly world: World) {}

  /** Whether `describe` can answer without running the file. */
  knows(file: string): boolean {
    const cached = this.manifests.has(file) ? undefined : readManifest(this.world, file);
    if (cached) this.manifests.set(file, Promise.resolve(cached));
    return cached !== undefined;
  }

  /** The policies that a file registers. Rejects with the reason when it does not load. */
  async describe(file: string, timeoutMs: number, { fresh = false, cwd = "/" } = {}): Promise<Described[]> {
    if (!this.manifests.has(file)) this.manifests.set(file, this.learn(file, timeoutMs, fresh, cwd));
    return (await this.manifests.get(file)!).policies;
  }

  /** What the policy returned. */
  async run(job: Job, scene: Scene, timeoutMs: number): Promise<unknown> {
    const { code } = await this.manifests.get(job.file)!;
    const key = `${job.index} ${job.file}`;
    const loaded = code && !this.needsProcess.has(key) ? this.sandboxed(job.file, scene.cwd, code) : undefined;
    const policy = loaded?.policies[job.index];
    const quick =
      policy && this.attempt(() => ({ value: loaded.sandbox.run(policy, scene.contextFor(job.owner, job.params)) }));
    if (quick) return quick.value;
    this.needsProcess.add(key);
    const { event, place, deadline } = scene;
    const request: Request = {
      type: "run",
      job,
      event: event.type,
      payload: event.payload,
      place,
      deadline,
      code,
      dryRun: this.world.dryRun,
    };
    return this.inLane(job.file, scene.cwd, (lane) => lane.ask(request, timeoutMs));
  }

  /** The failures among a policy's own examples. */
  async checkExamples(file: string, index: number, timeoutMs: number, cwd: string): Promise<string[]> {
    return (await this.inLane(file, cwd, (lane) => lane.ask({ type: "examples", index }, timeoutMs))) as string[];
  }

  close(): void {
    for (const lane of this.lanes) lane.close();
    this.lanes.clear();
    this.idle.clear();
  }

  private attempt<T>(work: () => T): T | undefined {
    if (this.wastedMs > SANDBOX_BUDGET_MS) return undefined;
    const started = this.world.now();
    const outcome = bestEffort(work);
    if (outcome === undefined) this.wastedMs += this.world.now() - started;
    return outcome;
  }

  private sandboxed(file: string, cwd: string, code?: Manifest["code"]): Loaded | undefined {
    if (!this.sandboxes.has(file)) {
      const loaded = this.attempt(() => {
        const sandbox = new Sandbox(this.world, cwd, code);
        sandbox.prepare(file);
        return { sandbox, policies: sandbox.load(file) };
      });
      this.sandboxes.set(file, loaded);
    }
    return this.sandboxes.get(file);
  }

  private async inLane<T>(file: string, cwd: string, work: (lane: Lane) => Promise<T>): Promise<T> {
    const idle = (this.idle.get(file) ?? []).filter(({ usable }) => usable);
    const lane = idle.pop() ?? new Lane(this.world, file, cwd);
    this.idle.set(file, idle);
    this.lanes.add(lane);
    try {
      return await work(lane);
    } finally {
      if (lane.usable) this.idle.get(file)?.push(lane);
      else if (this.lanes.delete(lane)) lane.close();
    }
  }

  private async learn(file: string, timeoutMs: number, fresh: boolean, cwd: string): Promise<Manifest> {
    const { world } = this;
    if (world.files.info(file)?.kind !== "file") throw new Error("there is no such file");
    const cached = fresh ? undefined : readManifest(world, file);
    if (cached) return cached;
    const stamp = stampOf(world.files, file);
    const loaded = this.sandboxed(file, cwd);
    const quick =
      loaded &&
      bestEffort(() => ({
        policies: loaded.policies.map(describe),
        stamps: loaded.sandbox.stamps,
        code: loaded.sandbox.code,
      }));
    const manifest =
      quick ??
      (await this.inLane(file, cwd, async (lane) => {
        const policies = (await lane.ask({ type: "describe" }, timeoutMs)) as Described[];
        return {
          policies,
          stamps: {
            ...Object.fromEntries([...lane.loaded].map((path) => [path, stampOf(world.files, path)])),
            [file]: stamp,
          },
        };
      }));
    writeManifest(world, file, manifest);
    return manifest;
  }
}
