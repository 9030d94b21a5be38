/**
 * The server's side of the exchange with `client.bash`:
 *
 * 1. The client sends its key and a line break. The server answers with its own key and a name for the call.
 *    With `filter` after the key, the exchange goes on as `filter-socket.ts` describes.
 * 2. The client sends its entry point, folder, arguments, environment and payload, each ended by a NUL.
 * 3. The server sends empty lines while it works, then the exit code on a line, and stdout and stderr, each ended by a NUL.
 *    In place of those, `retry` tells the client to have Node judge the call.
 *
 * Both keys are new for each server, so what a stranger on a dead server's port learns is of no use.
 */
import { randomBytes } from "node:crypto";
import type { Socket } from "node:net";
import type { Answer } from "../../agents/claude-code/answer.js";
import { isSameSecret } from "../../system/compare.js";
import { hookOptions } from "../hook/options.js";
import { MAX_PAYLOAD_BYTES } from "../hook/payload.js";
import { parseExports } from "./exports.js";
import { attendFilter } from "./filter-socket.js";
import type { Task } from "./pool.js";
import type { ServerRecord } from "./record.js";

const HEARTBEAT_MS = 250;
const GREETING_MS = 10_000;
const FIELDS = 5;
/** Room for the fields before the payload. */
const PREAMBLE_BYTES = 8 << 20;
/** Bash reads a socket byte by byte, so a longer answer comes sooner from Node. */
const LONGEST_ANSWER = 256 << 10;

export interface Desk {
  keys: Pick<ServerRecord, "clientKey" | "serverKey">;
  /** Undefined when this server must not judge the call. */
  judge(task: Task, entry: string): Promise<Answer> | undefined;
  /** The client has the answer. */
  done(call: string): void;
}

function fieldsOf(bytes: Buffer): Buffer[] {
  let start = 0;
  return Array.from({ length: FIELDS }, () => bytes.subarray(start, (start = bytes.indexOf(0, start) + 1) - 1));
}

export function attendSocket(socket: Socket, desk: Desk): void {
  const call = randomBytes(8).toString("hex");
  const chunks: Buffer[] = [];
  let [greeting, size, ends] = ["", 0, 0];
  let heartbeat: NodeJS.Timeout | undefined;
  let isAnswered = false;

  function finish(answer: Answer | undefined): void {
    clearInterval(heartbeat);
    const text =
      answer &&
      `${answer.exitCode}\n${[answer.stdout, answer.stderr].map((part) => `${part.replaceAll("\0", "")}\0`).join("")}`;
    isAnswered = text !== undefined && text.length <= LONGEST_ANSWER;
    if (isAnswered && socket.destroyed) desk.done(call);
    socket.setTimeout(GREETING_MS).end(isAnswered ? text! : "retry\n");
  }

  function receive(chunk: Buffer): void {
    if (ends >= FIELDS) return;
    chunks.push(chunk);
    size += chunk.length;
    for (let at = chunk.indexOf(0); at >= 0; at = chunk.indexOf(0, at + 1)) ends++;
    if (size > MAX_PAYLOAD_BYTES + PREAMBLE_BYTES) return void ((ends = FIELDS), finish(undefined));
    // Bash writes line by line, and each write waits until the one before it is acknowledged.
    if (ends < FIELDS) return void socket.write("\n");
    const [entry, cwd, args, exports, bytes] = fieldsOf(Buffer.concat(chunks.splice(0))) as [
      Buffer,
      Buffer,
      Buffer,
      Buffer,
      Buffer,
    ];
    const options = { ...hookOptions(args.toString().split(" ")), call };
    const task = { bytes, tooLarge: false, env: parseExports(exports), cwd: cwd.toString(), options };
    const judging = bytes.length > MAX_PAYLOAD_BYTES ? undefined : desk.judge(task, entry.toString());
    void Promise.resolve(judging).then(finish, () => finish(undefined));
  }

  function greet(chunk: Buffer): void {
    greeting += chunk.toString("latin1", 0, 200);
    if (!greeting.includes("\n") && greeting.length < 200) return;
    const [key = "", service] = greeting.trim().split(" ");
    if (!isSameSecret(key, desk.keys.clientKey)) return void socket.destroy();
    socket.setTimeout(0).off("data", greet).write(`${desk.keys.serverKey} ${call}\n`);
    if (service === "filter") return attendFilter(socket, call);
    socket.on("data", receive);
    heartbeat = setInterval(() => socket.write("\n"), HEARTBEAT_MS);
  }

  socket
    .setNoDelay()
    .setTimeout(GREETING_MS)
    .on("timeout", () => socket.destroy());
  socket.on("data", greet).on("error", () => {});
  socket.on("close", () => {
    clearInterval(heartbeat);
    if (isAnswered) desk.done(call);
  });
}
