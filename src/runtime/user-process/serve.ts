/** The life of a process that hosts one file of users' code: it loads the file, and answers one request at a time. */

import { readSync, writeFileSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { pathToFileURL } from "node:url";
import { format } from "node:util";
import { type Addressed, type Reply, REPLY_FD, REQUEST_FD } from "../../engine/user-code/protocol.js";
import { asRecord, asString, messageOf } from "../../system/data.js";
import { bestEffort } from "../../system/store.js";
import { prepareLoading, requiredFiles } from "./load.js";

const { stringify, parse } = JSON;
let file = "";
let printed = "";

function reply(message: Reply): void {
  writeFileSync(REPLY_FD, `${stringify("loaded" in message ? message : { ...message, printed })}\n`);
  if (!("loaded" in message)) printed = "";
}

/** What the code prints goes along with its answer, for its author to see. */
function keepPrinted(): void {
  for (const level of ["log", "info", "warn", "error", "debug"] as const)
    Reflect.set(
      console,
      level,
      (...values: unknown[]) => void (printed = `${printed}${format(...values)}\n`.slice(0, 20_000)),
    );
}

/** The message, with the line of the user's file if the stack names one. */
function explain(error: unknown): string {
  const line = (asString(asRecord(error).stack) ?? "").split(file)[1]?.match(/^:(\d+)/)?.[1];
  return messageOf(error) + (line ? ` (line ${line})` : "");
}

/** Reads without the event loop, so that nothing that the code left behind runs between requests. */
function nextRequest(): Addressed | undefined {
  const chunk = Buffer.allocUnsafe(1 << 16);
  const decoder = new StringDecoder();
  let text = "";
  for (;;) {
    const size = readSync(REQUEST_FD, chunk);
    if (size === 0) return undefined;
    text += decoder.write(chunk.subarray(0, size));
    if (chunk[size - 1] === 10) return parse(text) as Addressed;
  }
}

export async function serveRequests<Own extends Addressed>(answer: (request: Own) => unknown): Promise<void> {
  process.on("unhandledRejection", () => {});
  process.on("uncaughtException", (error) => {
    reply({ error: explain(error), busy: true });
    process.exit(1);
  });
  // With nothing left to wait for, code that has not answered never will.
  process.on("beforeExit", () => reply({ error: "its promise never settles, so it would have timed out", busy: true }));
  prepareLoading();
  keepPrinted();
  let loading: Promise<unknown> | undefined;
  for (let request = nextRequest(); request; request = nextRequest()) {
    const timers = (): number => process.getActiveResourcesInfo().filter((name) => name !== "MessagePort").length;
    const before = timers();
    file = request.file;
    bestEffort(() => process.chdir(request.cwd));
    try {
      await (loading ??= import(pathToFileURL(file).href));
      if (request.type === "describe") for (const loaded of requiredFiles()) reply({ loaded });
      const value = await answer(request as Own);
      reply({ value, busy: timers() > before });
    } catch (error) {
      reply({ error: explain(error), busy: timers() > before });
    }
  }
  process.exit(0);
}
