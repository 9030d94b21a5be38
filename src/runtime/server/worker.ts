/** One thread of the resident server. It reads the config afresh for each call, as a cold start does. */
import { parentPort } from "node:worker_threads";
import { Receipts, receiptsPath } from "../../engine/receipts.js";
import { Spares } from "../../engine/user-code/spares.js";
import { realWorld } from "../../services/world.js";
import { bestEffort } from "../../system/store.js";
import { respond } from "../hook/respond.js";
import type { Report, Task } from "./pool.js";

const spares = new Spares();

const report = (message: Report): void => parentPort?.postMessage(message);

parentPort?.on("message", ({ bytes, tooLarge, env, cwd, options }: Task) => {
  const raw = { bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), tooLarge };
  const later: (() => void)[] = [];
  const world = { ...realWorld(env, { cwd }), afterAnswer: (work: () => void) => void later.push(work) };
  const receipts = new Receipts(options.call && receiptsPath(world, options.call));
  void respond(raw, world, options, { receipts, spares }).then((answer) => {
    report({ answer, isFree: later.length === 0 });
    receipts.close();
    if (later.length === 0) return;
    for (const work of later) bestEffort(work);
    report({ isFree: true });
  });
});
report({ isFree: true });
