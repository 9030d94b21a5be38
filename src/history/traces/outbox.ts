/** Sends spans as OTLP over HTTP. What the collector does not take waits in `traces/outbox`. */

import { rmSync } from "node:fs";
import { JsonTraceSerializer } from "@opentelemetry/otlp-transformer";
import type { ReadableSpan } from "@opentelemetry/sdk-trace-base";
import type { World } from "../../services/world.js";
import { asRecord, codeOf, messageOf, UserError } from "../../system/data.js";
import { readBytes } from "../../system/files.js";
import { join } from "../../system/paths.js";
import { DAY_MS, removeOlderThan, writeAtomic } from "../../system/store.js";
import { fetchVia } from "../../system/web.js";
import { outboxFolder, type TraceSettings } from "./settings.js";

const SPANS_A_REQUEST = 500;
const MOST_BYTES = 50 << 20;
const TIMEOUT_MS = 10_000;

export const requestsOf = (spans: readonly ReadableSpan[]): Uint8Array[] =>
  Array.from({ length: Math.ceil(spans.length / SPANS_A_REQUEST) }, (_, index) =>
    JsonTraceSerializer.serializeRequest(spans.slice(index * SPANS_A_REQUEST, (index + 1) * SPANS_A_REQUEST))!,
  );

/** Rejects with the cause. It has the code REFUSED if the same request would be refused again. */
export async function postSpans({ env }: World, { endpoint, headers }: TraceSettings, body: Uint8Array): Promise<void> {
  const url = new URL(endpoint);
  url.pathname = `${url.pathname.replace(/\/+$|\/v1\/traces\/?$/g, "")}/v1/traces`;
  const init = {
    method: "POST",
    headers: { ...headers, "content-type": "application/json" },
    body: Buffer.from(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  };
  const response = await fetchVia(env, url.href, init).catch((error: unknown) => {
    throw new UserError(
      `The collector at ${url.host} could not be reached: ${codeOf(asRecord(error).cause) ?? messageOf(error)}.`,
    );
  });
  await response.body?.cancel();
  if (!response.ok)
    throw Object.assign(
      new UserError(`The collector at ${url.host} answered ${response.status}.`),
      [400, 413].includes(response.status) && { code: "REFUSED" },
    );
}

/** The oldest make room, and none waits more than a week. */
export function putInOutbox(world: World, bodies: readonly Uint8Array[]): void {
  const folder = outboxFolder(world);
  for (const [index, body] of bodies.entries())
    writeAtomic(`${folder}/1-${world.now()}-${process.pid}-${String(index).padStart(5, "0")}.json`, body);
  removeOlderThan(folder, world.now() - 7 * DAY_MS);
  let room = MOST_BYTES;
  for (const name of world.files.list(folder).reverse())
    if ((room -= world.files.info(join(folder, name))?.size ?? 0) < 0) rmSync(join(folder, name), { force: true });
}

/** Rejects at the first request that fails, and keeps it for next time unless it was refused. */
export async function emptyOutbox(world: World, settings: TraceSettings): Promise<void> {
  for (const path of world.files
    .list(outboxFolder(world))
    .flatMap((name) => (name.endsWith(".json") ? join(outboxFolder(world), name) : []))) {
    await postSpans(world, settings, readBytes(path, MOST_BYTES)).catch((error: unknown) => {
      if (codeOf(error) === "REFUSED") rmSync(path, { force: true });
      throw error;
    });
    rmSync(path, { force: true });
  }
}
