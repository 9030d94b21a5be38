/** `policy --hook [Event]`: stdin to exit code. */
import { writeSync } from "node:fs";
import { Receipts, receiptsPath } from "../../engine/receipts.js";
import { realWorld } from "../../services/world.js";
import { codeOf } from "../../system/data.js";
import { sleepSync } from "../../system/store.js";
import { startServer } from "../server/record.js";
import { hookOptions } from "./options.js";
import { readStdin } from "./payload.js";
import { respond } from "./respond.js";

/** Straight to the descriptor: `process.stdout` costs start-up time, and may not be flushed at exit. */
function writeAll(fd: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") return;
      sleepSync(1);
    }
  }
}

/** Returns the exit code. `ran` hears what kind of work was done. */
export async function main(args: readonly string[], ran: (kind: string) => void): Promise<number> {
  const world = realWorld(process.env);
  const options = hookOptions(args);
  const receipts = new Receipts(options.call && receiptsPath(world, options.call));
  const { exitCode, stdout, stderr, kind = "" } = await respond(readStdin(), world, options, { receipts });
  if (stdout) writeAll(1, stdout);
  if (stderr) writeAll(2, stderr);
  receipts.discard();
  if (options.served) startServer(world);
  ran(kind);
  return exitCode;
}
