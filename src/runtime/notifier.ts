/** The process that delivers one notification and logs what fails. */
import { readFileSync } from "node:fs";
import { appendEntry } from "../history/activity/write.js";
import { type LocalCommand, localCommands, type Post, posts } from "../services/notify/channels.js";
import type { Delivery } from "../services/notify/delivery.js";
import { realWorld } from "../services/world.js";
import { asRecord, asString, codeOf } from "../system/data.js";
import { fetchVia } from "../system/web.js";

const TIMEOUT_MS = 10_000;

const world = realWorld(process.env);
const delivery = JSON.parse(readFileSync(0, "utf8")) as Delivery;

/** The cause never holds the address, which is itself a secret. */
function logFailure(channel: string, cause: string): void {
  const { project, session } = delivery;
  const message = `notify failed to deliver to ${channel}: ${cause}.`;
  appendEntry(world, {
    event: "Notify",
    session,
    project,
    verdict: "allow",
    policies: ["notify"],
    reason: message,
    summary: delivery.title,
    durationMs: 0,
    failures: [message],
  });
  world.state(session).set("notify-failure", message);
}

async function post({ channel, url, body }: Post): Promise<void> {
  try {
    const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetchVia(world.env, url, {
      ...request,
      redirect: "manual",
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    await response.body?.cancel();
    if (!response.ok) logFailure(channel, `it answered ${response.status}`);
  } catch (error) {
    logFailure(channel, codeOf(asRecord(error).cause) ?? asString(asRecord(error).name) ?? "unknown error");
  }
}

function run({ channel, commands }: LocalCommand): void {
  const env = { ...world.env, NOTIFY_TITLE: delivery.title, NOTIFY_BODY: delivery.body };
  for (const [program = "", ...args] of commands) {
    const { outcome } = world.exec(program, args, { env, timeoutMs: TIMEOUT_MS });
    if (outcome === "ok") return;
    if (outcome !== "missing")
      return logFailure(channel, `${program} ${outcome === "timeout" ? "timed out" : "failed"}`);
  }
  // Someone who has set up a service on a machine with no desktop is being told.
  if (channel !== "the desktop" || posts(delivery).length === 0)
    logFailure(channel, `${commands[0]?.[0]} is not installed`);
}

void Promise.all(posts(delivery).map(post)).then(() => localCommands(delivery, world.platform).forEach(run));
