/** The process that runs one file of users' code with all of Node at hand. */
import { readFileSync, readSync, writeFileSync } from "node:fs";
import Module, { createRequire, register } from "node:module";
import { StringDecoder } from "node:string_decoder";
import { pathToFileURL } from "node:url";
import type { Registry } from "../api/registry.js";
import { eventOf } from "../context/event.js";
import { Scene } from "../context/scene.js";
import { API_NAMES, describe, type Reply, REPLY_FD, type Request, REQUEST_FD } from "../custom/protocol.js";
import { compile } from "../custom/syntax.js";
import { asRecord, asString, messageOf } from "../system/data.js";
import { decode } from "../system/encoding.js";
import { builtFile } from "../system/package.js";
import { checkExamples } from "../testing/examples.js";
import { realWorld } from "../world/world.js";

const file = process.argv[2] ?? "";
const load = createRequire(builtFile("host.cjs"));
const { stringify, parse } = JSON;
const reply = (message: Reply): void => writeFileSync(REPLY_FD, `${stringify(message)}\n`);

/** Lets `require` find the API by its names, and read TypeScript. */
function extendRequire(): void {
  const internals = Module as unknown as { _resolveFilename(name: string, ...rest: unknown[]): string };
  const resolveFilename = internals._resolveFilename.bind(Module);
  internals._resolveFilename = (name, ...rest) =>
    API_NAMES.includes(name) ? builtFile("index.cjs") : resolveFilename(name, ...rest);
  load.extensions[".ts"] = load.extensions[".cts"] = (module, path) => {
    const code = compile(path, decode(readFileSync(path)), { toCommonJs: true });
    (module as unknown as { _compile(code: string, path: string): void })._compile(code, path);
  };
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
  return policy.fn(scene.contextFor(job.owner, job.params));
}

async function main(): Promise<void> {
  process.on("unhandledRejection", () => {});
  process.on("uncaughtException", (error) => {
    reply({ error: explain(error), busy: true });
    process.exit(1);
  });
  // With nothing left to wait for, a policy that has not answered never will.
  process.on("beforeExit", () => reply({ error: "its promise never settles, so it would have timed out", busy: true }));
  extendRequire();
  register(pathToFileURL(builtFile("import-hooks.mjs")));
  const { customPolicies } = load(builtFile("index.cjs")) as { customPolicies: Registry };
  const loading = import(pathToFileURL(file).href);
  const isOwn = (path: string): boolean => !path.includes("node_modules") && !path.startsWith(builtFile(""));

  for (let request = nextRequest(); request; request = nextRequest()) {
    const timers = (): number => process.getActiveResourcesInfo().filter((name) => name !== "MessagePort").length;
    const before = timers();
    try {
      await loading;
      if (request.type === "describe") for (const loaded of Object.keys(load.cache).filter(isOwn)) reply({ loaded });
      const value = await answer(request, customPolicies);
      reply({ value, busy: timers() > before });
    } catch (error) {
      reply({ error: explain(error), busy: timers() > before });
    }
  }
  process.exit(0);
}

void main();
