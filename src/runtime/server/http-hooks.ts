/** The server's side of `--resident`: HTTP hooks on a fixed port. */
import { randomUUID } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import { httpBodyOf, unjudged } from "../../agents/claude-code/answer.js";
import { type ResidentAddress, TOKEN_HEADER, TRUST_HEADER } from "../../agents/claude-code/registration.js";
import { MARKER_PATH } from "../../agents/hook-entries.js";
import type { World } from "../../services/world.js";
import { isSameSecret } from "../../system/compare.js";
import { asRecord, asString, type Json, tryJson } from "../../system/data.js";
import type { Env } from "../../system/exec.js";
import { BUILD_ID } from "../../system/package.js";
import { MAX_PAYLOAD_BYTES, type RawPayload } from "../hook/payload.js";
import { proofOf, readAddress } from "./address.js";
import { Conversations } from "./conversations.js";
import { Pool } from "./pool.js";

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

export class HttpHooks {
  readonly conversations: Conversations;
  wasJoined = false;
  private address: ResidentAddress | undefined;
  private readonly server = createServer((request, response) => {
    void this.handle(request)
      .catch((error: unknown) => [200, httpBodyOf(unjudged("", error))] as const)
      .then(([status, body]) =>
        response
          .writeHead(status, {
            "content-type": "application/json",
            ...(!this.server.listening && { connection: "close" }),
          })
          .end(body),
      );
  });

  constructor(
    private readonly world: World,
    private readonly pool: Pool,
    private readonly stop: () => void,
  ) {
    this.conversations = new Conversations(world);
    // The client reuses connections, and one that closes just as it does so would refuse a call.
    this.server.keepAliveTimeout = 0;
    // A port that is taken is tried again, and reported by the hooks and by doctor.
    this.server.on("error", () => (this.address = undefined));
  }

  /** Listens on the installed address, if there is one. */
  keepListening(): void {
    const address = readAddress(this.world);
    if (!address || address.token === this.address?.token) return;
    this.address = address;
    if (this.server.listening) this.server.close();
    this.server.listen(address.port, "127.0.0.1");
  }

  close(): Promise<unknown> {
    return new Promise((resolve) => this.server.close(resolve));
  }

  private control(path: string | undefined, { sessionId, env }: Json): boolean {
    if (path === "/join") this.conversations.join(String(sessionId), asRecord(env) as Env);
    else if (path === "/leave") this.conversations.leave(String(sessionId));
    else if (path === "/stop") this.stop();
    else return false;
    return (this.wasJoined = true);
  }

  private async handle(request: IncomingMessage): Promise<readonly [status: number, body: string]> {
    const { url, headers } = request;
    const token = this.address?.token ?? randomUUID();
    if (url === "/hello") {
      const { challenge } = asRecord(tryJson((await readBody(request, 1024)).bytes.toString()));
      return [200, JSON.stringify({ proof: proofOf(token, String(challenge)), build: BUILD_ID, pid: process.pid })];
    }
    if (!isSameSecret(String(headers[TOKEN_HEADER.toLowerCase()]), token) || headers.origin !== undefined)
      return [401, '{"error":"wrong token"}'];
    const raw = await readBody(request, MAX_PAYLOAD_BYTES);
    if (url !== MARKER_PATH)
      return this.control(url, asRecord(tryJson(raw.bytes.toString())))
        ? [200, "{}"]
        : [404, '{"error":"no such path"}'];
    const env = this.conversations.envOf(sessionOf(raw.bytes));
    const options = { trust: headers[TRUST_HEADER.toLowerCase()] === "1" };
    return [200, httpBodyOf(await this.pool.run({ ...raw, env, cwd: "/", options }))];
  }
}
