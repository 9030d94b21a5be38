/** Which server is the current one, and how to reach, start and stop it. */
import { readFileSync, rmSync } from "node:fs";
import type { World } from "../../services/world.js";
import { isAlive, launch } from "../../system/exec.js";
import { readIfPresent } from "../../system/files.js";
import { lazy } from "../../system/lazy.js";
import { builtFile } from "../../system/package.js";
import { bestEffort, writeAtomic } from "../../system/store.js";
import { pause } from "../../system/time-limit.js";

export interface ServerRecord {
  pid: number;
  port: number;
  clientKey: string;
  serverKey: string;
}

const START_MS = 10_000;
const GREETING_MS = 2000;
const STOP_MS = 5000;

/** One line of words, so that a shell can read it. */
const recordPath = ({ dataDir }: World): string => `${dataDir}/server/address`;
const startingPath = ({ dataDir }: World): string => `${dataDir}/server/starting`;

export function readServerRecord(world: World): ServerRecord | undefined {
  const [version, pid, port, clientKey, serverKey] =
    readIfPresent(world.files, recordPath(world))?.trim().split(" ") ?? [];
  return version === "1" && clientKey && serverKey
    ? { pid: Number(pid), port: Number(port), clientKey, serverKey }
    : undefined;
}

export function writeServerRecord(world: World, { pid, port, clientKey, serverKey }: ServerRecord): void {
  writeAtomic(recordPath(world), `1 ${pid} ${port} ${clientKey} ${serverKey}\n`);
}

export function removeServerRecord(world: World, pid: number): void {
  if (readServerRecord(world)?.pid === pid) rmSync(recordPath(world), { force: true });
}

export const noteStarted = (world: World): void => rmSync(startingPath(world), { force: true });

/** Starts a server and does not wait for it. Of many calls at once, one does; where nothing can be written, none. */
export function startServer(world: World): void {
  bestEffort(() => {
    const since = world.files.info(startingPath(world))?.modifiedMs;
    if (since !== undefined && Math.abs(world.now() - since) > START_MS) noteStarted(world);
    writeAtomic(startingPath(world), "", { exclusive: true });
    const env = { ...world.env, POLICY_HOME: world.env.POLICY_HOME && world.dataDir };
    launch(process.execPath, [builtFile("policy.cjs"), "serve", "--on-demand"], env, "");
  });
}

/** Whether the recorded server answers, and proves that it is ours. */
export function answers({ pid, port, clientKey, serverKey }: ServerRecord): Promise<boolean> {
  if (!isAlive(pid)) return Promise.resolve(false);
  const socket = lazy.net().connect({ port, host: "127.0.0.1", signal: AbortSignal.timeout(GREETING_MS) });
  socket.write(`${clientKey}\n`);
  return new Promise<boolean>((resolve) =>
    socket
      .on("data", (line) => resolve(line.toString().startsWith(`${serverKey} `)))
      .on("error", () => resolve(false))
      .on("close", () => resolve(false)),
  ).finally(() => socket.destroy());
}

/** A process id may have passed to another program since it was recorded. */
function isServerProcess(world: World, pid: number): boolean {
  const line =
    bestEffort(() => readFileSync(`/proc/${pid}/cmdline`, "utf8")) ??
    world.exec("ps", ["-ww", "-o", "command=", "-p", String(pid)], { cwd: "/" }).stdout;
  return /policy(?:\.cjs)?[\0 ]serve/.test(line);
}

/** Ends a server that is stopped or stuck. Returns whether there was one. */
export const killHung = (world: World, pid: number): boolean =>
  pid !== process.pid && isServerProcess(world, pid) && bestEffort(() => process.kill(pid, "SIGKILL")) === true;

/** Returns whether a server was running. It finishes the calls that are under way. */
export async function stopServer(world: World): Promise<boolean> {
  const waitWhile = async (isWaiting: () => boolean): Promise<void> => {
    for (const end = Date.now() + STOP_MS; isWaiting() && Date.now() < end;) await pause(20);
  };
  await waitWhile(() => world.now() - (world.files.info(startingPath(world))?.modifiedMs ?? 0) < STOP_MS);
  const record = readServerRecord(world);
  if (!record) return false;
  const wasRunning = (await answers(record)) ? process.kill(record.pid, "SIGTERM") : killHung(world, record.pid);
  removeServerRecord(world, record.pid);
  if (wasRunning) await waitWhile(() => isServerProcess(world, record.pid));
  return wasRunning;
}
