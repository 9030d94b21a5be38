import { createHash } from "node:crypto";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { converse, runs } from "../support/client.js";
import { BINARY } from "../support/machine.js";
import { mcpServerArgs } from "../support/mcp.js";
import { event } from "../support/payloads.js";
import { useMachine, useServer } from "../support/testing.js";
import { Script } from "../support/transcripts.js";
import { filesHolding } from "../support/tree.js";

const RUNS = { seed: Number(process.env.SEED ?? 25), numRuns: Number(process.env.RUNS ?? 3), endOnFailure: true };

/** Each puts a value of 36 characters where it is a secret. */
const SHAPES = [
  (value) => `ghp_${value}`,
  (value) => `acme_${value}`,
  (value) => `DB_PASSWORD=${value} and again ${value}`,
  (value) => `API key for staging: ${value}`,
  (value) => `Set-Cookie: sid=${value}; HttpOnly`,
  (value) => `user=ann&pass=${value}&next=1`,
  (value) => `mysql -uroot -p${value} shop`,
  (value) => `postgres://app:${value}@db/shop`,
  (value) => `Authorization: Bearer ${value}`,
  (value) => `{"client_secret": "${value}"}`,
];

/** Each brings a file's text before the model. */
const WAYS = [
  (path) => runs(`cat ${path}`),
  (path) => runs(`cat ${path} >&2; exit 3`),
  (path, machine) => ({ tool: "Read", input: { file_path: machine.path(path) } }),
  (path) => ({ tool: "Grep", input: { pattern: "walrus", path, output_mode: "content" } }),
];

const valueOf = (seed) => createHash("sha512").update(String(seed)).digest("base64").replace(/\W/g, "").slice(0, 36);

const plantings = fc.uniqueArray(
  fc.record({ seed: fc.integer(), shape: fc.constantFrom(...SHAPES), way: fc.constantFrom(...WAYS) }),
  { minLength: 8, maxLength: 8, selector: ({ seed }) => seed },
);

async function mcpAnswers(machine, sessionIds) {
  const client = new Client({ name: "test", version: "1" });
  const server = { command: process.execPath, args: [BINARY, "mcp"], cwd: machine.home, env: machine.env };
  await client.connect(new StdioClientTransport(server));
  const calls = [
    ["search_sessions", { query: "walrus" }],
    ...sessionIds.map((sessionId) => ["read_session", { sessionId, limit: 100 }]),
  ];
  try {
    return JSON.stringify(await Promise.all(calls.map(([name, input]) => client.callTool({ name, arguments: input }))));
  } finally {
    await client.close();
  }
}

test("no planted secret reaches the model, the log, the index, MCP's answers, notifications or traces", async () => {
  const property = fc.asyncProperty(plantings, async (planted) => {
    const machine = useMachine();
    const [webhook, collector] = [
      await useServer((_, response) => response.end()),
      await useServer((_, response) => response.end()),
    ];
    machine.configure(
      { policyParams: { "sanitize-api-keys": { additionalPatterns: [{ regex: "acme_\\w{36}" }] } } },
      "project",
    );
    machine.configure({
      enabledPolicies: ["defaults", "notify"],
      policyParams: { notify: { desktop: false, webhookUrl: webhook.url } },
    });
    machine.cli(["trust"]);
    machine.cli(["--install-hooks", "--filter-output"]);
    const [inField, known, told] = ["field", "known", "told"].map(valueOf);
    const secrets = [inField, known, told, ...planted.map(({ seed }) => valueOf(seed))];
    const texts = [
      ...planted.map(({ seed, shape }) => `walrus ${shape(valueOf(seed))}`),
      `walrus ${known.slice(3, 25)}`,
    ];
    machine.write(".env", `SHOP_TOKEN=${known}\n`);
    texts.forEach((text, index) => machine.write(`notes/${index}.txt`, `${text}\n`));

    // What tools print, in the real client.
    const steps = texts.map((_, index) => (planted[index]?.way ?? WAYS[0])(`notes/${index}.txt`, machine));
    const { sent } = await converse(machine, [...steps, { tool: "mcp__local__call", input: {} }], {
      tools: "Bash,Read,Grep,mcp__local__call",
      args: mcpServerArgs(machine, `JSON.stringify({ walrus: { password: "${inField}" } })`),
    });

    // What the user and the model write themselves, and what a conversation with no guard holds.
    const unguarded = new Script("unguarded", { cwd: machine.project });
    unguarded.calls("mcp__db__create_user", { name: "walrus", password: inField }, `created with ${inField}`);
    for (const text of texts) {
      unguarded
        .prompt(text)
        .calls("Bash", { command: `echo '${text}'` }, text)
        .says(text);
      machine.hook(event("Notification", { message: text }));
    }
    // A password that the user gave, and the agent repeats with no label.
    const [giving, repeating] = [`the db password is ${told}`, `walrus: logged in with ${told}.`];
    unguarded
      .prompt(giving)
      .calls("Bash", { command: `echo ${repeating}` }, repeating)
      .says(repeating);
    machine.hook(event("UserPromptSubmit", { prompt: giving }));
    machine.hook(event("Notification", { message: repeating }));
    unguarded.save(machine);
    await machine.cliAsync(["traces", "export", "--endpoint", collector.url], { cwd: machine.home });
    const sessions = machine.report(["sessions"], { cwd: machine.home }).sessions.map(({ id }) => id);
    const notices = () => webhook.requests.filter(({ text }) => text.includes("walrus"));
    await expect.poll(() => notices().length, { timeout: 30_000 }).toBeGreaterThan(texts.length);

    const places = {
      model: sent,
      log: JSON.stringify(machine.activity()),
      index: machine.cli(["search", "walrus", "--json"], { cwd: machine.home }).stdout,
      mcp: await mcpAnswers(machine, sessions),
      notifications: JSON.stringify(webhook.requests),
      traces: JSON.stringify(collector.requests),
    };
    const pieces = secrets.flatMap((secret) => [secret.slice(3, 15), secret.slice(-12)]);
    for (const [name, text] of Object.entries(places)) {
      expect([text.includes("walrus"), text.includes("[REDACTED:")], name).toEqual([true, true]);
      expect(
        pieces.filter((piece) => text.includes(piece)),
        name,
      ).toEqual([]);
    }
    // Snapshots hold files as they are.
    const stored = pieces.flatMap((piece) => filesHolding(machine.path("~/.policy"), piece));
    expect(stored.filter((name) => !name.startsWith("snapshots/"))).toEqual([]);
  });
  await fc.assert(property, RUNS);
}, 300_000);
