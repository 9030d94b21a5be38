import { ensureLauncher } from "../../runtime/install/launcher.js";
import { answers, killHung, noteStarted, readServerRecord, stopServer } from "../../runtime/server/record.js";
import { serve } from "../../runtime/server/server.js";
import { realWorld } from "../../services/world.js";
import { bestEffort } from "../../system/store.js";
import { say, sayJson } from "./terminal.js";
import type { CommonOptions } from "./workspace.js";

export interface ServeOptions extends CommonOptions {
  stop?: boolean;
  status?: boolean;
  onDemand?: boolean;
}

export async function serveCommand({ stop, status, json, onDemand = false }: ServeOptions): Promise<number> {
  const world = realWorld(process.env);
  if (stop) {
    const stopped = await stopServer(world);
    if (json) sayJson({ running: false, stopped });
    else say(stopped ? "Stopped the server." : "The server is not running.");
    return 0;
  }
  const record = readServerRecord(world);
  const current = record && (await answers(record)) ? record : undefined;
  if (status || current) {
    if (onDemand) noteStarted(world);
    if (json) sayJson({ running: current !== undefined, pid: current?.pid, port: current?.port });
    else if (current) say(`The server is running as process ${current.pid}, on 127.0.0.1:${current.port}.`);
    else say("The server is not running. The next call starts it.");
    return 0;
  }
  if (record) killHung(world, record.pid);
  bestEffort(() => ensureLauncher(world));
  const reason = await serve(world, { onDemand, onListening: (port) => say(`Answering hooks on 127.0.0.1:${port}`) });
  say(`Stopped: ${reason}.`);
  return 0;
}
