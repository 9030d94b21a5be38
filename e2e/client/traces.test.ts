import { expect, onTestFinished, test } from "vitest";
import { madeUpToken } from "../../policies/support/made-up.js";
import { converse, runs, startsSubagent } from "../support/client.js";
import { listen } from "../support/loopback.js";
import { CHECKOUT } from "../support/machine.js";
import { event } from "../support/payloads.js";
import { useMachine, useServer } from "../support/testing.js";
import { Script } from "../support/transcripts.js";
import { readTree } from "../support/tree.js";

/** Genkit's telemetry server, as an OTLP receiver that we did not write. */
async function startReceiver(machine, port) {
  const store = JSON.stringify({ storeRoot: machine.root, indexRoot: machine.root });
  const source = `const { startTelemetryServer, LocalFileTraceStore, LocalFileLogStore } = require("@genkit-ai/telemetry-server"); startTelemetryServer({ port: ${port}, host: "127.0.0.1", traceStore: new LocalFileTraceStore(${store}), logStore: new LocalFileLogStore(${store}) });`;
  const { pid } = machine.start(process.execPath, ["-e", source], { cwd: `${CHECKOUT}/e2e` });
  onTestFinished(() => void process.kill(pid));
  const get = async (path) => (await fetch(`http://127.0.0.1:${port}/api/traces${path}`)).json();
  const traces = async () => Promise.all((await get("?limit=50")).traces.map(({ traceId }) => get(`/${traceId}`)));
  await expect.poll(traces, { timeout: 30_000 }).toEqual([]);
  return traces;
}

const treeOf = (spans, parent?) =>
  spans
    .filter(
      ({ parentSpanId, displayName }) => (parentSpanId || undefined) === parent && !displayName.startsWith("chat"),
    )
    .sort((a, b) => a.startTime - b.startTime)
    .map(({ displayName, spanId, status, attributes }) => [
      [displayName, attributes["policy.verdict"], status?.code === 2 && "error"].filter(Boolean).join(" "),
      ...treeOf(spans, spanId),
    ]);

test.each([true, false])(
  "a conversation arrives as the right tree with no secret (receiver up at first: %s)",
  async (isUp) => {
    const machine = useMachine();
    const spare = await listen(() => {});
    spare.close();
    const { port } = new URL(spare.url);
    machine.configure({ traces: { endpoint: `${spare.url}/api/otlp` } });
    machine.cli(["install"]);
    const token = madeUpToken();
    machine.write("notes.txt", token);
    let traces = isUp && (await startReceiver(machine, port));
    await converse(machine, [startsSubagent, runs("cat notes.txt; exit 3"), runs("sudo -n true")], {
      subagent: [runs("cat notes.txt")],
      prompt: `use ${token}`,
    });
    if (!traces) {
      await expect
        .poll(() => machine.has("~/.policy/traces/failure") && !machine.has("~/.policy/traces/sender"), {
          timeout: 20_000,
        })
        .toBe(true);
      expect(
        JSON.stringify(
          Object.values(readTree(machine.path("~/.policy/traces"))).map((file) =>
            Buffer.from(file.slice(7), "base64").toString(),
          ),
        ),
      ).not.toContain(token);
      traces = await startReceiver(machine, port);
      machine.hook(event("SessionStart"));
    }
    const spans = async () => (await traces()).flatMap((trace) => Object.values(trace.spans));
    const expected = [
      [
        "invoke_agent claude",
        ["execute_tool Agent allow", ["invoke_agent general-purpose", ["execute_tool Bash replace"]]],
        ["execute_tool Bash instruct error"],
        ["execute_tool Bash deny error"],
      ],
    ];
    await expect.poll(async () => treeOf(await spans()), { timeout: 20_000 }).toEqual(expected);
    const first = await spans();
    expect(first.filter(({ attributes }) => attributes["gen_ai.usage.output_tokens"])).toHaveLength(6);
    expect(JSON.stringify(first)).not.toContain(token);
    expect((await machine.cliAsync(["traces", "export"])).stdout).toContain("Sent 1 trace");
    expect((await spans()).map(({ spanId }) => spanId).sort()).toEqual(first.map(({ spanId }) => spanId).sort());
  },
);

test("only the global config sends, with its headers and its length of previews", async () => {
  const machine = useMachine();
  const collector = await useServer((_, response) => response.end("{}"));
  const transcript_path = new Script("session-1")
    .prompt("private words")
    .calls("Bash", { command: "private" }, "private")
    .save(machine);
  const traces = { endpoint: collector.url, headers: { "x-team": "shop" }, previewChars: 0 };
  machine.configure({ traces }, "project");
  machine.cli(["trust"]);
  expect(machine.cli(["traces", "export"]).status).toBe(2);
  machine.configure({ traces });
  machine.hook(event("Stop", { transcript_path }), {
    env: { TRACEPARENT: `00-${"a".repeat(32)}-${"b".repeat(16)}-01` },
  });
  await expect
    .poll(() => collector.requests, { timeout: 20_000 })
    .toMatchObject([
      { path: "/v1/traces", headers: { "x-team": "shop" }, text: expect.stringContaining("b".repeat(16)) },
    ]);
  expect(collector.requests[0].text).not.toContain("private");
});
