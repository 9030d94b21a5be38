/** The process that runs one file of users' code with all of Node at hand. */
import { readSync, writeFileSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { format } from "node:util";
import type { Registry } from "../../engine/api/registry.js";
import { eventOf } from "../../engine/context/event.js";
import { Scene } from "../../engine/context/scene.js";
import { Receipts } from "../../engine/receipts.js";
import { describe, type Reply, REPLY_FD, type Request, REQUEST_FD } from "../../engine/user-code/protocol.js";
import { realWorld } from "../../services/world.js";
import { asRecord, asString, messageOf } from "../../system/data.js";
import { bestEffort } from "../../system/store.js";
import { checkExamples } from "../../testing/examples.js";
import { loadPolicies, prepareLoading, requiredFiles } from "./load.js";

let file = "";
const { stringify, parse } = JSON;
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

/** Reads without the event loop, so that nothing that a policy left behind runs between requests. */
function nextRequest(): Request | undefined {
  const chunk = Buffer.allocUnsafe(1 << 16);
  const decoder = new StringDecoder();
  let text = "";
  for (;;) {
    const size = readSync(REQUEST_FD, chunk);
    if (size === 0) return undefined;
    text += decoder.write(chunk.subarray(0, size));
    if (chunk[size - 1] === 10) return parse(text) as Request;
  }
}

async function answer(request: Request, registry: Registry): Promise<unknown> {
  const policies = registry.list();
  if (request.type === "describe") return policies.map(describe);
  const policy = policies[request.type === "run" ? request.job.index : request.index];
  if (!policy) throw new Error("the file no longer registers it");
  if (request.type === "examples") return checkExamples(policy);
  const { job, payload, event, place, dryRun, deadline } = request;
  const scene = new Scene(eventOf(payload, event), place, realWorld(process.env, { dryRun }), deadline);
  return new Receipts(job.receipt.path).claim(job.receipt.key, () =>
    policy.fn(scene.contextFor(job.owner, job.params)),
  );
}

async function main(): Promise<void> {
  process.on("unhandledRejection", () => {});
  process.on("uncaughtException", (error) => {
    reply({ error: explain(error), busy: true });
    process.exit(1);
  });
  // With nothing left to wait for, a policy that has not answered never will.
  process.on("beforeExit", () => reply({ error: "its promise never settles, so it would have timed out", busy: true }));
  prepareLoading();
  keepPrinted();
  let loading: Promise<Registry> | undefined;
  for (let request = nextRequest(); request; request = nextRequest()) {
    const timers = (): number => process.getActiveResourcesInfo().filter((name) => name !== "MessagePort").length;
    const before = timers();
    file = request.file;
    bestEffort(() => process.chdir(request.cwd));
    try {
      const registry = await (loading ??= loadPolicies(file));
      if (request.type === "describe") for (const loaded of requiredFiles()) reply({ loaded });
      const value = await answer(request, registry);
      reply({ value, busy: timers() > before });
    } catch (error) {
      reply({ error: explain(error), busy: timers() > before });
    }
  }
  process.exit(0);
}

void main();
