import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { policySource } from "../../fixtures/custom.js";
import { madeUpToken, noise } from "../../policies/support/made-up.js";
import { bash, stop } from "../support/payloads.js";
import { useMachine, useServer } from "../support/testing.js";

const KEY = noise(24);

const completion = (content) => JSON.stringify({ choices: [{ index: 0, message: { role: "assistant", content } }] });

/** A conversation that asked for two things and edited a file, with an endpoint that gives this reply. */
async function withLlm(body, status = 200) {
  const llm = await useServer((_, response) => body !== undefined && response.writeHead(status).end(body));
  const machine = useMachine();
  machine.configure({ enabledPolicies: ["verify-intent"] });
  const flags = ["--llm-base-url", `${llm.url}/v1`, "--llm-model", "small", "--llm-api-key", KEY];
  const configured = machine.cli(["--configure-llm", ...flags]);
  const edit = (id) => ({ type: "tool_use", id, name: "Edit", input: { file_path: machine.path("src/app.ts") } });
  const lines = [
    { type: "user", message: { content: `Add search and test it, with ${madeUpToken()}. ${"More. ".repeat(50_000)}` } },
    ...Array.from({ length: 900 }, (_, id) => ({ type: "assistant", message: { content: [edit(`call-${id}`)] } })),
  ];
  const transcript_path = machine.write("~/transcript.jsonl", lines.map((line) => JSON.stringify(line)).join("\n"));
  return { llm, machine, configured, end: (env) => machine.hookAsync(stop({ transcript_path }), { env }) };
}

test("verify-intent sends the agent back with what is missing, after a masked and bounded request", async () => {
  const { llm, end } = await withLlm(completion('```json\n{"complete": false, "missing": ["Write the tests"]}\n```'));
  expect(await end()).toMatchObject({ status: 2, stderr: expect.stringContaining("- Write the tests") });
  const [{ path, headers, body, text }] = llm.requests;
  expect([path, headers.authorization, body.model]).toEqual(["/v1/chat/completions", `Bearer ${KEY}`, "small"]);
  expect(text).toContain("Add search and test it");
  expect(text).not.toContain(madeUpToken());
  expect(text.length).toBeLessThan(60_000);
});

test("finished work ends in silence, and the environment outranks the config", async () => {
  const { llm, end } = await withLlm(completion('{"complete": true}'));
  expect(await end({ POLICY_LLM_MODEL: "large" })).toMatchObject({ status: 0, stdout: "" });
  expect(llm.requests[0].body.model).toBe("large");
});

test.each([
  [429, JSON.stringify({ error: { message: "Rate limit reached" } }), "429: Rate limit reached"],
  [401, JSON.stringify({ error: { message: `Incorrect API key: ${KEY}` } }), "401"],
  [404, JSON.stringify({ error: 'model "small" not found' }), "not found"],
  [200, "", "empty"],
  [200, JSON.stringify({ choices: [] }), "empty"],
  [200, completion("Looks good to me."), "not the JSON"],
])("a %i with %s fails open, and says so", async (status, body, cause) => {
  const answer = await (await withLlm(body, status)).end();
  expect(answer).toMatchObject({ status: 0, json: { systemMessage: expect.stringContaining(cause) } });
  expect(answer.stdout).not.toContain(KEY);
});

test("the key is stored privately and never printed", async () => {
  const { machine, configured } = await withLlm("");
  const printed = [configured, machine.cli(["--list-hooks", "--json"]), machine.cli(["doctor", "--json"])];
  expect(JSON.stringify(printed) + machine.read("~/.policy/hooks-config.json")).not.toContain(KEY);
  expect(statSync(machine.path("~/.policy/credentials.json")).mode & 0o777).toBe(0o600);
});

test("a project cannot choose the endpoint", async () => {
  const { llm, machine, end } = await withLlm(completion('{"complete": true}'));
  machine.configure({ llm: { baseUrl: `${llm.url}/theirs` } }, "project");
  machine.cli(["trust"]);
  await end();
  expect(llm.requests.map(({ path }) => path)).toEqual(["/v1/chat/completions"]);
});

test.each([
  [completion("Risky."), "Risky."],
  [undefined, "no answer within 2000 ms"],
])("a custom policy gets the client through ctx %#", async (body, reason) => {
  const { machine } = await withLlm(body);
  const asking = 'return deny(await ctx.llm.chat("Is it safe?", { timeoutMs: 2000 }).catch((error) => error.message));';
  machine.write("~/.policy/policies/own.mjs", policySource("own", asking));
  expect((await machine.hookAsync(bash("ls"))).reason).toContain(reason);
});
