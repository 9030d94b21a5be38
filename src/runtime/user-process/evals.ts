/** The process that runs one file of evals. It reads each conversation itself, so that none has to be passed along. */

import { Setup } from "../../engine/setup.js";
import { type AppRegistry, REGISTRY } from "../../history/evals/app.js";
import { EvalSubject } from "../../history/evals/context.js";
import type { EvalsRequest } from "../../history/evals/suite.js";
import { Archive } from "../../history/sessions/archive.js";
import type { SessionFile } from "../../history/sessions/files.js";
import { realWorld } from "../../services/world.js";
import { once } from "../../system/data.js";
import { steadyNow } from "../../system/time-limit.js";
import { serveRequests } from "./serve.js";

const registry: AppRegistry = { items: new Map(), users: [] };
Reflect.set(globalThis, REGISTRY, registry);

const archive = once(() => new Archive(new Setup(realWorld(process.env, { dryRun: true }), [], "/")));
let current: { stamp: string; conversation: EvalSubject } | undefined;

function conversationOf(files: readonly SessionFile[]): EvalSubject {
  const stamp = JSON.stringify(files);
  if (current?.stamp !== stamp) current = { stamp, conversation: new EvalSubject(archive(), files) };
  return current.conversation;
}

async function answer(request: EvalsRequest): Promise<unknown> {
  if (request.type === "describe") return [...registry.items.values()];
  if (request.type === "users") return registry.users;
  if (request.type === "subagents") return [...conversationOf(request.files).trace.subagents.values()];
  const { fn, condition, reduce } = registry.items.get(request.key) ?? {};
  if (request.type === "call") return { value: await (reduce ?? fn)?.(request.argument as never) };
  const context = { ...conversationOf(request.files).contextFor(request.source), ...request.extra } as never;
  const started = steadyNow();
  if (condition && !(await condition(context))) return { skipped: true, durationMs: 0 };
  return { value: await fn?.(context), durationMs: Math.round(steadyNow() - started) };
}

void serveRequests(answer);
