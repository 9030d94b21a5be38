/** The hooks' side of `--resident`: starts the server, and tells it of each conversation. */
import { inProjectFolder, projectFolder } from "../../agents/claude-code/environment.js";
import { type ResidentAddress, TOKEN_HEADER } from "../../agents/claude-code/registration.js";
import type { HookEvent } from "../../engine/context/event.js";
import type { World } from "../../services/world.js";
import { asRecord, codeOf, type Json, tryJson } from "../../system/data.js";
import { lazy } from "../../system/lazy.js";
import { BUILD_ID } from "../../system/package.js";
import { pause } from "../../system/time-limit.js";
import { proofOf, readAddress } from "./address.js";
import { startServer } from "./record.js";

const REQUEST_TIMEOUT_MS = 3000;
const START_TIMEOUT_MS = 8000;

export function post(
  port: number,
  path: string,
  body: Json,
  headers: Record<string, string> = {},
): Promise<{ status: number; text: string }> {
  return new Promise((resolve, reject) => {
    const options = {
      host: "127.0.0.1",
      port,
      path,
      method: "POST",
      headers,
      agent: false,
      signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS),
    };
    const request = lazy.http().request(options, (response) => {
      let text = "";
      response.setEncoding("utf8").on("data", (chunk: string) => (text += chunk));
      response.on("error", reject).on("end", () => resolve({ status: response.statusCode ?? 0, text }));
    });
    request.on("error", reject).end(JSON.stringify(body));
  });
}

export type ServerState = { state: "down" | "foreign" } | { state: "up" | "outdated"; pid: number };

/** Finds out what holds the port without giving it the token. */
export async function probe({ port, token }: ResidentAddress): Promise<ServerState> {
  const challenge = lazy.crypto().randomUUID();
  try {
    const { proof, build, pid } = asRecord(tryJson((await post(port, "/hello", { challenge })).text));
    return proof === proofOf(token, challenge)
      ? { state: build === BUILD_ID ? "up" : "outdated", pid: Number(pid) }
      : { state: "foreign" };
  } catch (error) {
    return { state: codeOf(error) === "ECONNREFUSED" || codeOf(error) === "ECONNRESET" ? "down" : "foreign" };
  }
}

const tell = ({ port, token }: ResidentAddress, path: string, body: Json): Promise<unknown> =>
  post(port, path, body, { [TOKEN_HEADER]: token }).catch(() => undefined);

async function waitWhile(address: ResidentAddress, isWaiting: (server: ServerState) => boolean): Promise<ServerState> {
  const deadline = Date.now() + START_TIMEOUT_MS;
  let server = await probe(address);
  while (isWaiting(server) && Date.now() < deadline) server = await pause(20).then(() => probe(address));
  return server;
}

/** Asks by HTTP, which a server of any version understands. */
export async function stopHttpServer(address: ResidentAddress): Promise<void> {
  const running = await probe(address);
  if (!("pid" in running)) return;
  await tell(address, "/stop", {});
  await waitWhile(address, (server) => "pid" in server && server.pid === running.pid);
}

async function ensureServer(world: World, address: ResidentAddress): Promise<ServerState> {
  const server = await probe(address);
  if (server.state === "up" || server.state === "foreign") return server;
  if (server.state === "outdated") await stopHttpServer(address);
  startServer(world);
  return waitWhile(address, ({ state }) => state === "down");
}

/** Keeps the server running and informed. Returns what the user must be told if that fails. */
export async function attendResident(world: World, { type, sessionId, cwd }: HookEvent): Promise<string | undefined> {
  if (type !== "SessionStart" && type !== "UserPromptSubmit" && type !== "SessionEnd") return undefined;
  const address = readAddress(world);
  const mend = "Run `policy doctor --fix` and restart Claude Code.";
  if (!address) return `The resident server's address is gone, so tool calls will be refused. ${mend}`;
  if (type === "SessionEnd")
    return void ("pid" in (await probe(address)) && (await tell(address, "/leave", { sessionId })));
  const { state } = await ensureServer(world, address);
  if (state === "foreign")
    return `Another program holds port ${address.port}, so tool calls go to it and are NOT guarded. ${mend}`;
  const env = inProjectFolder(world.env, projectFolder(world.env) ?? cwd);
  const joined = state === "up" && (await tell(address, "/join", { sessionId, env }));
  return joined ? undefined : `The resident server did not start, so tool calls will be refused. ${mend}`;
}
