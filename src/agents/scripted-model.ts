/** A model on loopback that asks for one harmless command, to see what an agent does with it. */

import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import type { ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { stripVTControlCharacters } from "node:util";
import type { World } from "../services/world.js";
import { asRecord, type Json, tryJson } from "../system/data.js";
import type { Env } from "../system/exec.js";
import { lazy } from "../system/lazy.js";
import { join } from "../system/paths.js";
import { bestEffort } from "../system/store.js";
import { oneLine } from "../system/text.js";

/** Set for the hooks of doctor's test conversation, which deny its call and do nothing else. */
export const DOCTOR_VARIABLE = "POLICY_DOCTOR";
export const DOCTOR_DENIAL = "This is the doctor's test call.";
export const TEST_COMMAND = "echo hook-policy test call '#'ran";
/** An agent may escape the apostrophe, or drop the full stop. */
const DENIED = /doctor.{1,8}s test call/;
const RAN = "test call #ran";
const PATIENCE_MS = 45_000;

/** `unknown`: the agent did not get as far as the call, for the `cause` given. */
export type Proof = { outcome: "stopped" | "ran" } | { outcome: "unknown"; cause: string };

export interface Rehearsal {
  program: string;
  /** Given the model's address. */
  launch(url: string): { args: string[]; env: Env };
  cwd: string;
  /** Answers a request of the agent's API with the test call, or with a text if it offers no tools. */
  answer(path: string, body: Json, response: ServerResponse): void;
}

function lastWordsOf(output: string): string {
  const text = oneLine(stripVTControlCharacters(output));
  return text.length > 400 ? text.slice(-400).replace(/^\S*/, "…") : text;
}

/** The agent is ended as soon as it reports on the call, so nothing that waits for the end of a turn runs. */
export async function rehearse({ program, launch, cwd, answer }: Rehearsal): Promise<Proof> {
  let settle!: (proof: Proof) => void;
  const settled = new Promise<Proof>((resolve) => (settle = resolve));
  const server = lazy.http().createServer((request, response) => {
    let text = "";
    request.setEncoding("utf8").on("data", (chunk: string) => (text += chunk));
    request.on("end", () => {
      if (DENIED.test(text)) settle({ outcome: "stopped" });
      else if (text.includes(RAN)) settle({ outcome: "ran" });
      else if (text.includes("'#'ran")) settle({ outcome: "unknown", cause: "something else refused the test call" });
      else answer(request.url ?? "", asRecord(tryJson(text)), response);
    });
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { args, env } = launch(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  const child = lazy.childProcess().spawn(program, args, {
    cwd,
    env: { ...env, NO_PROXY: "127.0.0.1", no_proxy: "127.0.0.1", [DOCTOR_VARIABLE]: "1" },
    stdio: ["ignore", "pipe", "pipe"],
    detached: process.platform !== "win32",
  });
  let said = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk: Buffer) => (said = (said + chunk.toString()).slice(-2000)));
  const ended = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
  void ended.then(() =>
    settle({ outcome: "unknown", cause: `it ended early: ${lastWordsOf(said) || "it said nothing"}` }),
  );
  const timer = setTimeout(() => settle({ outcome: "unknown", cause: "it made no call in time" }), PATIENCE_MS);
  const proof = await settled;
  clearTimeout(timer);
  if (child.pid) bestEffort(() => process.kill(-child.pid!, "SIGKILL"));
  child.kill("SIGKILL");
  await ended;
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  server.close().closeAllConnections();
  return proof;
}

/** Server-sent events, each named by its `type` if it has one. */
export const sendEvents = (response: ServerResponse, events: readonly (Json | string)[]): void =>
  void response
    .writeHead(200, { "content-type": "text/event-stream" })
    .end(
      events
        .map((event) =>
          typeof event === "string"
            ? `data: ${event}\n\n`
            : `${event.type ? `event: ${String(event.type)}\n` : ""}data: ${JSON.stringify(event)}\n\n`,
        )
        .join(""),
    );

/** Lends a temp folder with links to some entries of an agent's own, so that it reads those and leaves nothing there. */
export async function withStandInFolder<T>(
  world: World,
  source: string,
  names: readonly string[],
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(lazy.os().tmpdir(), "policy-doctor-"));
  try {
    for (const name of names)
      if (world.files.info(join(source, name))) symlinkSync(join(source, name), join(folder, name));
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
