import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, onTestFinished, test } from "vitest";
import { madeUpToken } from "../../policies/support/made-up.js";
import { BINARY } from "../support/machine.js";
import { bash } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";
import { Script } from "../support/transcripts.js";

test("the tools answer within bounds, with no secret, and change nothing of the guard", async () => {
  const machine = useMachine();
  const token = madeUpToken();
  const script = new Script("session-1").prompt(`Rotate the invoice key ${token}`);
  for (let count = 0; count < 99; count++)
    script.calls("Bash", { command: `echo ${token} ${"x ".repeat(900)}` }, `${token} ${"y ".repeat(9000)}`);
  script.save(machine);
  machine.write("draft.txt", "work");
  machine.hook(bash("rm draft.txt"));
  const client = new Client({ name: "test", version: "1" });
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [BINARY, "mcp"],
      cwd: machine.project,
      env: machine.env,
    }),
  );
  onTestFinished(() => client.close());
  const call = async (name, input = {}) => {
    const { content, isError } = await client.callTool({ name, arguments: input });
    expect([content[0].text.includes(token), content[0].text.length <= 24_000]).toEqual([false, true]);
    return isError ? { error: content[0].text } : JSON.parse(content[0].text);
  };
  const { tools } = await client.listTools();
  expect(tools.filter(({ annotations }) => !annotations.readOnlyHint).map(({ name }) => name)).toEqual([
    "rate_session",
    "add_note",
  ]);
  expect(await call("search_sessions", { query: "invoice" })).toMatchObject([{ sessionId: "session-1" }]);
  const page = await call("read_session", { sessionId: "session-1", limit: 100 });
  expect(page.nextOffset).toBe(page.entries.length);
  await call("add_note", { kind: "plan", text: `First revoke ${token}` });
  expect(await call("rate_session", { rating: "good", tags: ["keys"] })).toMatchObject({ sessionId: "session-1" });
  expect((await call("find_similar_workflows", { query: "how to rotate keys" })).results[0].context).toContain(
    "## Plan\n\nFirst revoke",
  );
  expect(await call("explain", { command: `sudo touch ran ${token}` })).toMatchObject({
    verdict: "deny",
    policies: [{ name: "block-sudo" }],
  });
  expect(await call("list_snapshots")).toMatchObject([{ files: ["draft.txt"] }]);
  expect((await call("read_session", { sessionId: "../../x" })).error).toContain("no session");
  expect((await call("rate_session", { rating: "superb" })).error).toContain("rating");
  expect([
    machine.has("ran"),
    machine.has("~/.policy/hooks-config.json"),
    machine.read("~/.policy/marks/session-1.jsonl").includes(token),
  ]).toEqual([false, false, false]);
});
