/** `policy serve`: answers HTTP hooks on loopback. */
import { timingSafeEqual } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import { MAX_PAYLOAD_BYTES, type RawPayload } from "../hook/payload.js";
import { MARKER_PATH } from "../../agents/claude-code/entries.js";
import { asRecord, asString, codeOf, type Json, messageOf, tryJson, UserError } from "../../system/data.js";
import type { Env } from "../../system/exec.js";
import { BUILD_ID, builtFile } from "../../system/package.js";
import type { World } from "../../services/world.js";
import { proofOf, type ResidentAddress, TOKEN_HEADER } from "./address.js";
import { Conversations } from "./conversations.js";
import { Pool } from "./pool.js";

const CHECK_INTERVAL_MS = 500;
/** Time for the hook that started the server to announce its conversation. */
const FIRST_JOIN_MS = 15_000;

async function readBody(request: IncomingMessage, limit: number): Promise<RawPayload> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>)
    if ((size += chunk.length) <= limit || chunks.length === 0) chunks.push(chunk);
  return size > limit ? { bytes: chunks[0]!, tooLarge: true } : { bytes: Buffer.concat(chunks), tooLarge: false };
}

/** The client puts the session's id first, so a large payload need not be parsed here as well as in its thread. */
const sessionOf = (bytes: Buffer): string =>
  /^\s*\{\s*"session_id"\s*:\s*"([^"\\]*)"/.exec(bytes.toString("utf8", 0, 300))?.[1] ??
  asString(asRecord(tryJson(bytes.toString())).session_id) ??
  "";

/** Resolves, with the reason, when the server has stopped. `onDemand`: it stops as well if no conversation ever joins. */
export function serve(
  world: World,
  { port, token }: ResidentAddress,
  { onDemand, onListening }: { onDemand: boolean; onListening(): void },
): Promise<string> {
  const conversations = new Conversations(world);
  const pool = new Pool();
  const started = world.now();
  const packageStamp = (): number | undefined => world.files.info(builtFile("worker.cjs"))?.modifiedMs;
  const stamp = packageStamp();
  let hasJoined = false;
  let stop: (reason: string) => void;

  function isAuthorised(request: IncomingMessage): boolean {
    const given = Buffer.from(String(request.headers[TOKEN_HEADER.toLowerCase()] ?? ""));
    return (
      given.length === token.length &&
      timingSafeEqual(given, Buffer.from(token)) &&
      request.headers.origin === undefined
    );
  }

  function control(path: string | undefined, { sessionId, env }: Json): boolean {
    if (path === "/join") conversations.join(String(sessionId), asRecord(env) as Env);
    else if (path === "/leave") conversations.leave(String(sessionId));
    else if (path === "/stop") stop("it was asked to");
    else return false;
    hasJoined = true;
    return true;
  }

  async function handle(request: IncomingMessage): Promise<[status: number, body: string]> {
    if (request.url === "/hello") {
      const { challenge } = asRecord(tryJson((await readBody(request, 1024)).bytes.toString()));
      return [200, JSON.stringify({ proof: proofOf(token, String(challenge)), build: BUILD_ID, pid: process.pid })];
    }
    if (!isAuthorised(request)) return [401, '{"error":"wrong token"}'];
    const raw = await readBody(request, MAX_PAYLOAD_BYTES);
    if (request.url !== MARKER_PATH)
      return control(request.url, asRecord(tryJson(raw.bytes.toString())))
        ? [200, "{}"]
        : [404, '{"error":"no such path"}'];
    return [
      200,
      await pool.run({
        ...raw,
        env: conversations.envOf(sessionOf(raw.bytes)),
        trust: request.headers["x-policy-trust"] === "1",
      }),
    ];
  }

  const server = createServer((request, response) => {
    void handle(request)
      .catch(
        (error: unknown) =>
          [
            200,
            JSON.stringify({
              systemMessage: `hook-policy: an internal error left this call unjudged: ${messageOf(error)}`,
            }),
          ] as const,
      )
      .then(([status, body]) =>
        response
          .writeHead(status, { "content-type": "application/json", ...(!server.listening && { connection: "close" }) })
          .end(body),
      );
  });
  // The client reuses connections, and one that closes just as it does so would refuse a call.
  server.keepAliveTimeout = 0;

  return new Promise<string>((resolve, reject) => {
    const timer = setInterval(() => {
      pool.trim();
      if (packageStamp() !== stamp) stop("the package changed");
      else if (conversations.count() === 0 && (hasJoined || (onDemand && world.now() - started > FIRST_JOIN_MS)))
        stop("no conversation is left");
    }, CHECK_INTERVAL_MS);
    // Calls that are under way still get their answers.
    stop = (reason) => {
      clearInterval(timer);
      server.close(() => resolve(reason));
    };
    server.on("error", (error) => {
      clearInterval(timer);
      reject(
        new UserError(
          codeOf(error) === "EADDRINUSE"
            ? `Port ${port} is taken. \`policy doctor\` says by what.`
            : `Cannot listen on port ${port}: ${error.message}`,
        ),
      );
    });
    server.listen(port, "127.0.0.1", onListening);
  }).finally(() => pool.close());
}
