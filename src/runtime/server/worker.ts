/** One thread of the resident server. It reads the config afresh for each call, as a cold start does. */
import { parentPort } from "node:worker_threads";
import { httpBodyOf } from "../../agents/claude-code/answer.js";
import { respond } from "../hook/respond.js";
import { realWorld } from "../../services/world.js";
import type { Task } from "./pool.js";

parentPort?.on("message", ({ bytes, tooLarge, env, trust }: Task) => {
  const raw = { bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), tooLarge };
  void respond(raw, realWorld(env), { trust }).then((answer) => parentPort?.postMessage(httpBodyOf(answer)));
});
parentPort?.postMessage("");
