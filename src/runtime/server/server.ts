/** `policy serve`: the resident server's life, from taking over to leaving. */
import { randomBytes } from "node:crypto";
import { rm } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { findInstallations } from "../../agents/claude-code/entries.js";
import { projectFolder } from "../../agents/claude-code/environment.js";
import { receiptsPath } from "../../engine/receipts.js";
import type { World } from "../../services/world.js";
import { builtFile } from "../../system/package.js";
import { bestEffort } from "../../system/store.js";
import { HttpHooks } from "./http-hooks.js";
import { Pool } from "./pool.js";
import { noteStarted, readServerRecord, removeServerRecord, writeServerRecord } from "./record.js";
import { attendSocket, type Desk } from "./socket.js";

const CHECK_INTERVAL_MS = 500;
const IDLE_SECONDS = 1800;

/** Resolves, with the reason, when the server has stopped. Started by hand, it waits for its first call however long. */
export async function serve(
  world: World,
  { onDemand, onListening }: { onDemand: boolean; onListening(port: number): void },
): Promise<string> {
  const packageStamp = (): number | undefined => world.files.info(builtFile("worker.cjs"))?.changedMs;
  const stamp = packageStamp();
  const idleMs = (Number(world.env.POLICY_SERVER_IDLE_SECONDS) || IDLE_SECONDS) * 1000;
  const keys = { clientKey: randomBytes(24).toString("hex"), serverKey: randomBytes(24).toString("hex") };
  const pool = new Pool();
  const http = new HttpHooks(world, pool, () => stop("it was asked to"));
  let stop!: (reason: string) => void;
  const stopped = new Promise<string>((resolve) => (stop = resolve));
  const started = world.now();
  let lastCall: number | undefined;

  const desk: Desk = {
    keys,
    judge(task, entry) {
      lastCall = world.now();
      // The plugin has a copy of its own. Beside an install, the two would keep replacing each other's server.
      const isGuest = task.options.plugin && findInstallations(world, projectFolder(task.env) ?? task.cwd).length > 0;
      if (packageStamp() === stamp && (isGuest || world.files.real(entry) === builtFile("policy.cjs")))
        return pool.run(task);
      // At once, so that the server which the client is about to start finds the place empty.
      removeServerRecord(world, process.pid);
      return void stop("the package changed");
    },
    done: (call) => void rm(receiptsPath(world, call), { force: true }).catch(() => {}),
  };
  const server = createServer((socket) => attendSocket(socket, desk));

  function check(): void {
    const since = lastCall ?? (onDemand && !http.wasJoined ? started : undefined);
    const isIdle = since === undefined ? http.wasJoined : world.now() - since > idleMs;
    pool.trim();
    if (packageStamp() !== stamp) stop("the package changed");
    else if (readServerRecord(world)?.pid !== process.pid) stop("another server took over");
    else if (http.conversations.count() === 0 && isIdle && !pool.isBusy) stop("it was idle");
    else http.keepListening();
  }

  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise<void>((resolve, reject) => server.on("error", reject).listen(0, "127.0.0.1", resolve));
    await pool.ready;
    const { port } = server.address() as AddressInfo;
    process.once("SIGTERM", () => stop("it was asked to")).once("SIGINT", () => stop("it was interrupted"));
    writeServerRecord(world, { pid: process.pid, port, ...keys });
    noteStarted(world);
    http.keepListening();
    timer = setInterval(check, CHECK_INTERVAL_MS);
    onListening(port);
    return await stopped;
  } finally {
    clearInterval(timer);
    bestEffort(() => removeServerRecord(world, process.pid));
    // Calls that are under way still get their answers.
    await Promise.all([new Promise((resolve) => server.close(resolve)), http.close()]);
    pool.close();
  }
}
