/**
 * The server's side of the exchange with `filter.bash`, after the greeting that `socket.ts` describes:
 *
 * 1. The client sends its folder and its environment, each ended by a NUL. The server answers `ready` on a line.
 * 2. The client sends a command's output as it comes, and the server sends it back with its secrets replaced.
 * 3. Bash cannot close half a socket, so the client ends with the call's name between NULs. The server sends the rest, and closes.
 */
import type { Socket } from "node:net";
import { realWorld } from "../../services/world.js";
import { StreamFilter } from "../stream-filter.js";
import { parseExports } from "./exports.js";

const LONGEST_PREAMBLE = 8 << 20;

/** How many of the last bytes could be the start of `mark`. */
function partOfMark(bytes: Buffer, mark: Buffer): number {
  for (let length = Math.min(mark.length, bytes.length); length > 0; length--)
    if (bytes.subarray(-length).equals(mark.subarray(0, length))) return length;
  return 0;
}

export function attendFilter(socket: Socket, call: string): void {
  const endMark = Buffer.from(`\0${call}\0`);
  let pending: Buffer = Buffer.alloc(0);
  let filter: StreamFilter | undefined;

  function send(bytes: Buffer): void {
    if (!socket.write(bytes)) socket.pause();
  }

  function open(): void {
    const folderEnd = pending.indexOf(0);
    const end = pending.indexOf(0, folderEnd + 1);
    if (pending.length > LONGEST_PREAMBLE) socket.destroy();
    if (folderEnd < 0 || end < 0) return;
    const env = parseExports(pending.subarray(folderEnd + 1, end));
    filter = new StreamFilter(realWorld(env, { cwd: pending.toString("utf8", 0, folderEnd) }), send);
    pending = Buffer.alloc(0);
    socket.write("ready\n");
  }

  function pass(to: StreamFilter): void {
    const marked = partOfMark(pending, endMark);
    to.push(pending.subarray(0, pending.length - marked));
    pending = pending.subarray(pending.length - marked);
    if (marked < endMark.length) return;
    to.flush();
    socket.end();
  }

  socket.on("drain", () => socket.resume());
  socket.on("data", (chunk: Buffer) => {
    pending = Buffer.concat([pending, chunk]);
    if (filter) pass(filter);
    else open();
  });
}
