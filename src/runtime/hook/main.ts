/** `policy --hook [Event]`: stdin to exit code. */
import { DOCTOR_VARIABLE } from "../../agents/scripted-model.js";
import { Receipts, receiptsPath } from "../../engine/receipts.js";
import { realWorld } from "../../services/world.js";
import { writeAll } from "../../system/store.js";
import { startServer } from "../server/record.js";
import { hookOptions } from "./options.js";
import { readStdin } from "./payload.js";
import { respond } from "./respond.js";

/** Returns the exit code. `ran` hears what kind of work was done. */
export async function main(args: readonly string[], ran: (kind: string) => void): Promise<number> {
  const world = realWorld(process.env);
  const options = hookOptions(args);
  const receipts = new Receipts(options.call && receiptsPath(world, options.call));
  const { exitCode, stdout, stderr, kind = "" } = await respond(readStdin(), world, options, { receipts });
  if (stdout) writeAll(1, stdout);
  if (stderr) writeAll(2, stderr);
  receipts.discard();
  if (options.served && !world.env[DOCTOR_VARIABLE]) startServer(world);
  ran(kind);
  return exitCode;
}
