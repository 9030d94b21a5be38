import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { madeUpToken } from "../../policies/support/made-up.js";
import { useMachine } from "../support/testing.js";
import { saveWithSubagent, Script } from "../support/transcripts.js";

const tokens = (machine, ...args) => machine.report(["usage", ...args]).total.tokens;
const hits = (machine, ...words) => machine.report(["search", ...words]).results.map(({ sessionId }) => sessionId);
const indexPath = (machine) =>
  `~/.policy/cache/sessions/${readdirSync(machine.path("~/.policy/cache/sessions")).find((name) => name.endsWith(".sqlite"))}`;

test("a session's record is the same from the index and from its files", () => {
  const machine = useMachine();
  saveWithSubagent(machine, "one");
  const { entries, ...record } = machine.report(["sessions", "on"]);
  expect(record).toMatchObject({
    id: "one",
    project: "/work/shop",
    title: "Fix the checkout total",
    turns: 1,
    toolCalls: 3,
    subagents: 1,
    tokens: 660,
    costUsd: expect.closeTo(0.0027),
  });
  expect(machine.report(["sessions"]).sessions).toMatchObject([
    { ...record, costUsd: expect.closeTo(0.0027), endedAt: expect.any(String) },
  ]);
  expect(entries.find(({ tool }) => tool === "Agent")).toMatchObject({
    subagent: "agent-a1",
    durationMs: 1000,
    verdict: null,
  });
  expect(machine.cli(["sessions", "one"]).stdout).toMatch(/Agent Look around[^]* {6}Grep cart[^]*npm test failed/);
});

test("sessions come newest first, by project, date and keyword", () => {
  const machine = useMachine();
  new Script("old").prompt("Rename the invoice").save(machine);
  new Script("new", { cwd: "/work/blog" }, "2026-04-01T12:00:00Z")
    .prompt("Add tags")
    .says("Invoices have none")
    .save(machine);
  const ids = (...args) => machine.report(["sessions", ...args]).sessions.map(({ id }) => id);
  expect([
    ids(),
    ids("--project", "shop"),
    ids("--since", "2026-04-01"),
    ids("--until", "2026-03-31"),
    ids("--keyword", "tags"),
    ids("-n", "1"),
  ]).toEqual([["new", "old"], ["old"], ["new"], ["old"], ["new"], ["new"]]);
  expect([hits(machine, "invoice").sort(), hits(machine, 'rename" OR (')]).toEqual([["new", "old"], []]);
});

test("a message counts once, however lines and files repeat it", () => {
  const machine = useMachine();
  const first = new Script("first").prompt("go").says("a");
  const last = first.lines.at(-1);
  first
    .add({ ...last, uuid: "again", message: { ...last.message, usage: { input_tokens: 100, output_tokens: 50 } } })
    .save(machine);
  const resumed = new Script("resumed", {}, "2026-03-02T10:00:00Z");
  resumed.lines.push(...first.lines);
  const inner = new Script("resumed", { agentId: "b" }).says("only a copy exists").lines[0];
  resumed
    .prompt("<command-name>/clear</command-name>")
    .prompt("more")
    .add({ type: "progress", data: { type: "agent_progress", agentId: "b", message: inner } })
    .save(machine);
  expect(machine.report(["sessions"]).sessions.map((session) => [session.id, session.turns, session.tokens])).toEqual([
    ["resumed", 1, 110],
    ["first", 1, 150],
  ]);
});

test("version 1's inline subagents are found, and stand below their call", () => {
  const machine = useMachine();
  const script = new Script("v1")
    .prompt("go")
    .says({ type: "tool_use", id: "task", name: "Task", input: { prompt: "Look" } });
  script.lines.push(...new Script("side", { isSidechain: true, sessionId: "v1" }).prompt("Look").says("Seen").lines);
  script.save(machine);
  const { turns, entries } = machine.report(["sessions", "v1"]);
  expect([turns, entries[1].subagent]).toEqual([1, entries.at(-1).source]);
});

test("the index follows appended, cut, rewritten and deleted files, and usage outlives them and its own damage", () => {
  const machine = useMachine();
  const script = new Script("one").prompt("alpha").says("a");
  const path = script.save(machine);
  expect(tokens(machine)).toBe(110);
  script.says("bravo");
  writeFileSync(path, script.text.slice(0, -20));
  expect([tokens(machine), hits(machine, "bravo")]).toEqual([110, []]);
  writeFileSync(path, `${script.text}{oops\n{"type":"novel"}\n[1]\n`);
  expect([tokens(machine), hits(machine, "bravo"), machine.report(["sessions"]).sessions[0].skippedLines]).toEqual([
    220,
    ["one"],
    3,
  ]);
  new Script("one").prompt("charlie").says("a").save(machine);
  expect([tokens(machine), hits(machine, "alpha")]).toEqual([110, []]);
  rmSync(path);
  expect([tokens(machine), machine.report(["sessions"]).sessions]).toEqual([110, []]);
  for (const damage of [() => "junk", (bytes) => bytes.fill(7, 4096)]) {
    machine.write(indexPath(machine), damage(machine.bytes(indexPath(machine))));
    expect(tokens(machine)).toBe(110);
  }
});

test("commands at once, and one that is killed, leave the index right", async () => {
  const machine = useMachine();
  for (let number = 0; number < 30; number++) {
    const script = new Script(`s${number}`);
    for (let step = 0; step < 300; step++) script.says(`reply ${step}`);
    script.save(machine);
  }
  const killed = machine.cliAsync(["sessions"]);
  while (
    !(
      machine.has("~/.policy/cache/sessions") &&
      readdirSync(machine.path("~/.policy/cache/sessions")).some((name) => name.endsWith("-journal"))
    ) &&
    killed.output.status === null
  )
    await turn();
  process.kill(killed.pid, "SIGKILL");
  await killed;
  const [usage, listed] = await Promise.all(
    [["usage"], ["sessions"], ["search", "reply"]].map((args) => machine.cliAsync([...args, "--json"])),
  );
  expect([JSON.parse(usage.stdout).total.tokens, JSON.parse(listed.stdout).sessions.length]).toEqual([990_000, 30]);
});

test("an unknown model is unpriced until the user prices it", () => {
  const machine = useMachine();
  new Script("one").says("a", "novel-1").save(machine);
  expect(machine.report(["usage", "--by", "model"]).rows).toMatchObject([{ model: "novel-1", costUsd: null }]);
  expect(machine.cli(["usage"]).stdout).toMatch(/2026-03-01 .* unpriced/);
  machine.configure({ prices: { "novel-1": { input: 10, output: 100 } } });
  expect(machine.report(["usage"]).total.costUsd).toBeCloseTo(0.002);
});

test("secrets reach neither the index nor any output but a raw export, and text cannot drive the terminal", () => {
  const machine = useMachine();
  const token = madeUpToken();
  new Script("one")
    .prompt(`deploy ${token} \u001b]0;x\u0007`)
    .calls("Bash", { command: `deploy --token ${token}` }, token)
    .save(machine);
  const shown = [
    ["sessions"],
    ["sessions", "one"],
    ["sessions", "one", "--json"],
    ["sessions", "one", "--export"],
    ["search", "deploy"],
  ].map((args) => machine.cli(args).stdout);
  for (const text of [...shown, machine.bytes(indexPath(machine)).toString("latin1").replaceAll("\u001b", "")])
    expect([text.includes("REDACTED"), text.includes(token.slice(4)), text.includes("\u001b")]).toEqual([
      true,
      false,
      false,
    ]);
  expect(machine.cli(["sessions", "one", "--export", "--raw"]).stdout).toContain(token);
});

test("the hook's bundles hold nothing of the index", () => {
  const hasIndex = (name) => readFileSync(`dist/${name}.cjs`, "utf8").includes("CREATE TABLE usage");
  expect(["hook", "worker", "cli"].map(hasIndex)).toEqual([false, false, true]);
});
