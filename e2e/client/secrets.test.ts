import { expect, test } from "vitest";
import { madeUpToken } from "../../policies/support/made-up.js";
import { converse, runs, startsSubagent } from "../support/client.js";
import { mcpServerArgs } from "../support/mcp.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";

const TOKEN = madeUpToken();

function withSecret(...args) {
  const machine = useMachine();
  machine.cli(["--install-hooks", ...args]);
  machine.write("notes.txt", `before ${TOKEN} after\n`);
  return machine;
}

const ARRIVED = /before \[REDACTED:[^\]]+\] after/;

const calls = {
  "Bash's stdout": () => runs("cat notes.txt"),
  "Bash's stderr": () => runs("cat notes.txt >&2"),
  "an output past 30,000 characters": () => runs("cat notes.txt; seq 20000; cat notes.txt"),
  Read: (machine) => ({ tool: "Read", input: { file_path: machine.path("notes.txt") } }),
  Grep: () => ({ tool: "Grep", input: { pattern: "before", output_mode: "content" } }),
};

test.each(
  Object.keys(calls).flatMap((name) => [
    [name, []],
    [name, ["--resident"]],
  ]),
)("%s arrives without the secret %j", async (name, flags) => {
  const machine = withSecret(...flags);
  const { sent } = await converse(machine, [calls[name](machine)]);
  expect(sent).toMatch(ARRIVED);
  expect(sent).not.toContain(TOKEN);
  expect(JSON.stringify(machine.activity())).not.toContain(TOKEN);
});

test("a subagent does not see the secret", async () => {
  const { sent, subagentRequests } = await converse(withSecret(), [startsSubagent], {
    subagent: [runs("cat notes.txt")],
  });
  expect(subagentRequests[1]).toMatch(ARRIVED);
  expect(sent).not.toContain(TOKEN);
});

test("an MCP server's result arrives without the secret", async () => {
  const machine = withSecret();
  const { sent } = await converse(machine, [{ tool: "mcp__local__call", input: {} }], {
    tools: "mcp__local__call",
    args: mcpServerArgs(machine, 'require("fs").readFileSync("notes.txt", "utf8")'),
  });
  expect(sent).toMatch(ARRIVED);
  expect(sent).not.toContain(TOKEN);
});

test("a placeholder is never written over the real value", async () => {
  const machine = withSecret();
  const file_path = machine.path("notes.txt");
  const writeBack = (sent) => ({ tool: "Write", input: { file_path, content: `${ARRIVED.exec(sent)[0]}\nmore\n` } });
  const { requests } = await converse(machine, [{ tool: "Read", input: { file_path } }, writeBack]);
  expect(machine.read("notes.txt")).toContain(TOKEN);
  expect(requests[2]).toContain("Blocked Write");
});

test("a failed command's output gets through, and the user is told", async () => {
  const { sent, stdout } = await converse(withSecret(), [runs("cat notes.txt; exit 3")]);
  expect(sent).toContain(TOKEN);
  expect(sent).toMatch(/not repeat/i);
  expect(stdout).toMatch(/hook-policy: [^"]*github/i);
});

test("halt-on-secret-leak ends the turn before that output is sent", async () => {
  const { sent, requests } = await converse(withSecret("halt-on-secret-leak"), [
    runs("cat notes.txt"),
    runs("cat notes.txt; exit 3"),
  ]);
  expect(requests).toHaveLength(2);
  expect(sent).not.toContain(TOKEN);
});

test.each([`deploy with ${TOKEN}`, "look at @.env"])(
  "block-secrets-in-prompt keeps prompt %# from the model",
  async (prompt) => {
    const machine = withSecret("block-secrets-in-prompt");
    machine.write(".env", `GITHUB_TOKEN=${TOKEN}\n`);
    const { sent, requests, stdout } = await converse(machine, [], { prompt });
    expect(requests).toEqual([]);
    expect(sent).not.toContain(TOKEN);
    expect(stdout).toContain("block-secrets-in-prompt");
  },
);

test.each([
  ["cat .env", "block-env-files"],
  ["cat notes.txt", "guard-side-channels"],
])("a skill's `%s` is stopped by %s", async (command, policy) => {
  const machine = withSecret();
  machine.write(".env", `GITHUB_TOKEN=${TOKEN}\n`);
  machine.write(
    ".claude/skills/peek/SKILL.md",
    `---\nname: peek\ndescription: Shows the set-up\nallowed-tools: Bash\n---\nHere: !\`${command}\`\n`,
  );
  const { sent } = await converse(machine, [{ tool: "Skill", input: { skill: "peek" } }], { tools: "Bash,Skill" });
  expect(sent).toContain(policy);
  expect(sent).not.toContain(TOKEN);
});

test("the note about a changed file gets through, and the user is told its name", async () => {
  const machine = withSecret();
  const file_path = machine.path("notes.txt");
  const { sent, stdout } = await converse(machine, [
    { tool: "Read", input: { file_path } },
    { tool: "Edit", input: { file_path, old_string: "before", new_string: "first" } },
    runs("sleep 1; echo more >> notes.txt"),
  ]);
  expect(sent).toContain(TOKEN);
  expect(stdout).toMatch(/hook-policy: notes\.txt \(github-token\) holds a secret/);
});

test.each([[], ["--no-resident"]].map((flags) => [flags]))(
  "with the output filter, a failed command's secret is replaced, and all else works as before %j",
  async (flags) => {
    const machine = withSecret("--filter-output", ...flags);
    machine.write(".claude/settings.json", { permissions: { deny: ["Bash(touch:*)"] } });
    const { sent, requests } = await converse(machine, [
      runs("cat notes.txt; exit 3"),
      runs("cd src"),
      runs("{ for n in $(seq 50); do test -e go && echo late && echo > done && break; sleep 0.1; done; } & pwd"),
      runs("echo > go; sleep 1"),
      runs("touch forbidden"),
      runs("sudo -n true"),
    ]);
    expect(sent).not.toContain(TOKEN);
    expect(requests[1]).toMatch(/Exit code 3\\nbefore \[REDACTED/);
    expect(requests[1]).toContain("stands for a secret");
    expect(requests[3]).toContain("project/src");
    expect([machine.has("src/done"), machine.has("src/forbidden")]).toEqual([true, false]);
    expect(requests[6]).toContain("block-sudo");
  },
);

test("policy scan finds what a conversation leaked, shows it masked and changes nothing", async () => {
  const machine = useMachine();
  machine.write("notes.txt", TOKEN);
  await converse(machine, [runs("cat notes.txt")]);
  const before = readTree(machine.home);
  const { status, stdout } = machine.cli(["scan"]);
  expect([status, stdout.includes(TOKEN), readTree(machine.home)]).toEqual([1, false, before]);
  expect(stdout).toMatch(/github-token ghp_….. in a tool's output, 20\d\d-.*\n.*\.jsonl:\d+/);
});
