import type { ChildProcess } from "node:child_process";
import type { Readable, Writable } from "node:stream";
import type { World } from "../../services/world.js";
import { tryJson } from "../../system/data.js";
import { lazy } from "../../system/lazy.js";
import { builtFile } from "../../system/package.js";
import { bestEffort } from "../../system/store.js";
import { type Addressed, type Reply, REPLY_FD, REQUEST_FD } from "./protocol.js";

/** A process that loads one file of users' code and answers one request at a time. */
export class Lane {
  /** The source files that it has loaded. */
  readonly loaded = new Set<string>();
  /** False once it has died, or its code has left something running. */
  usable = true;
  private readonly child: ChildProcess;
  private settle: ((reply: Exclude<Reply, { loaded: string }>) => void) | undefined;
  private ended: string | undefined;

  constructor(
    world: World,
    private readonly onPrinted?: (text: string) => void,
    program = "user-process.cjs",
  ) {
    this.child = lazy.childProcess().spawn(process.execPath, ["--no-warnings", builtFile(program)], {
      cwd: "/",
      env: world.env,
      stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
      // Its own process group, so that whatever it starts can be ended with it.
      detached: world.platform !== "win32",
      windowsHide: true,
    });
    const end = (error: string): void => {
      this.usable = false;
      this.settle?.({ error: (this.ended ??= error) });
    };
    this.child.on("error", (error) => end(`its process could not start: ${error.message}`));
    this.child.on("close", (code, signal) => end(`it ended its process (${signal ?? `exit code ${code}`})`));
    this.child.stdio?.[REQUEST_FD]?.on("error", () => {});
    let buffered = "";
    (this.child.stdio?.[REPLY_FD] as Readable | undefined)
      ?.setEncoding("utf8")
      .on("error", () => {})
      .on("data", (chunk: string) => {
        buffered += chunk;
        if (!chunk.includes("\n")) return;
        const lines = buffered.split("\n");
        buffered = lines.pop() ?? "";
        for (const reply of lines.map((line) => tryJson(line) as Reply | undefined)) {
          if (reply && "loaded" in reply) this.loaded.add(reply.loaded);
          else if (reply) this.settle?.(reply);
        }
      });
  }

  async ask(request: Addressed, timeoutMs: number): Promise<unknown> {
    const timer = setTimeout(() => {
      this.ended ??= `it timed out after ${Math.round(timeoutMs)} ms`;
      this.settle?.({ error: this.ended });
      this.close({ withChildren: true });
    }, timeoutMs);
    const reply = await new Promise<Exclude<Reply, { loaded: string }>>((resolve) => {
      this.settle = resolve;
      (this.child.stdio?.[REQUEST_FD] as Writable | undefined)?.write(`${JSON.stringify(request)}\n`);
    }).finally(() => clearTimeout(timer));
    if (reply.printed) this.onPrinted?.(reply.printed);
    if (reply.busy) this.usable = false;
    if (reply.error !== undefined) throw new Error(reply.error);
    return reply.value;
  }

  /** What a policy has started on purpose, such as a sound, may finish unless the policy timed out. */
  close({ withChildren = false } = {}): void {
    const { child } = this;
    this.usable = false;
    if (withChildren && child.pid && child.exitCode === null) bestEffort(() => process.kill(-child.pid!, "SIGKILL"));
    child.kill("SIGKILL");
    for (const stream of child.stdio ?? []) stream?.destroy();
    child.unref();
  }
}
