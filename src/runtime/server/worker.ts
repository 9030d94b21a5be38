/** One thread of the resident server. It reads the config afresh for each call, as a cold start does. */
import { parentPort } from "node:worker_threads";
import { Receipts, receiptsPath } from "../../engine/receipts.js";
import { Spares } from "../../engine/user-code/spares.js";
import { realWorld } from "../../services/world.js";
import { respond } from "../hook/respond.js";
import type { Task } from "./pool.js";

const spares = new Spares();

parentPort?.on("message", ({ bytes, tooLarge, env, cwd, options }: Task) => {
  const raw = { bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), tooLarge };
  const world = realWorld(env, { cwd });
  const receipts = new Receipts(options.call && receiptsPath(world, options.call));
  void respond(raw, world, options, { receipts, spares }).then((answer) => {
    parentPort?.postMessage(answer);
    receipts.close();
  });
});
parentPort?.postMessage("ready");
