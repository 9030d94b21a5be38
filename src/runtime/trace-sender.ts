/** The process that sends a conversation's new spans, and whatever is waiting. */

import { readFileSync, rmSync } from "node:fs";
import { catalogue } from "../../policies/index.js";
import { Setup } from "../engine/setup.js";
import { Archive } from "../history/sessions/archive.js";
import { emptyOutbox, putInOutbox, requestsOf } from "../history/traces/outbox.js";
import { traceFailurePath, type TraceJob } from "../history/traces/settings.js";
import { spansOf } from "../history/traces/spans.js";
import { realWorld } from "../services/world.js";
import { messageOf } from "../system/data.js";
import { takeLock } from "../system/exec.js";
import { dirname, portable } from "../system/paths.js";
import { appendLine, DAY_MS, removeOlderThan, writeAtomic } from "../system/store.js";
import { fingerprint } from "../system/text.js";
import { pause } from "../system/time-limit.js";

/** The agent writes a turn's last lines a moment after its hook. */
const SETTLE_MS = 500;

const world = realWorld(process.env);
const { settings, session, transcript, agent, isFinal } = JSON.parse(readFileSync(0, "utf8")) as TraceJob;

function queueNewSpans(id: string, path: string): void {
  const archive = new Archive(new Setup(world, catalogue, "/"), {
    projectsPath: agent === "claude" ? dirname(portable(path)) : undefined,
  });
  const files = archive.files();
  const own = files.find((file) => file.path === world.files.real(portable(path)))?.session;
  if (!own) return;
  const sentPath = `${world.dataDir}/traces/sent/${fingerprint(id)}`;
  const sent = new Set(world.files.read(sentPath, 64 << 20)?.split(/\s/));
  const spans = spansOf(archive.trace(own, files), { ...settings, isFinal, traceparent: world.env.TRACEPARENT }).filter(
    (span) => !sent.has(span.spanContext().spanId),
  );
  putInOutbox(world, requestsOf(spans));
  appendLine(sentPath, spans.map((span) => span.spanContext().spanId).join(" "));
  removeOlderThan(dirname(sentPath), world.now() - 30 * DAY_MS);
}

async function main(): Promise<void> {
  await pause(SETTLE_MS);
  if (!world.files.info(world.dataDir)) return;
  const release = takeLock(`${world.dataDir}/traces/sender`);
  try {
    if (session && transcript) queueNewSpans(session, transcript);
    await emptyOutbox(world, settings);
    rmSync(traceFailurePath(world), { force: true });
  } catch (error) {
    writeAtomic(traceFailurePath(world), messageOf(error));
  } finally {
    release();
  }
}

void main();
