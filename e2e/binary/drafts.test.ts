import { expect, test } from "vitest";
import { madeUpToken } from "../../policies/support/made-up.js";
import { bash } from "../support/payloads.js";
import { useMachine, useServer } from "../support/testing.js";
import { Script } from "../support/transcripts.js";

const rule = ({
  name = "no-deploy",
  pattern = "make deploy",
  match = "make deploy",
  other = "make build",
  more = "",
} = {}) =>
  `---\nname: ${name}\nevent: bash\naction: block\npattern: '${pattern}'\n${more}examples:\n  - match: ${match}\n  - no_match: ${other}\n---\nUse CI.\n`;
const REFUSAL = "The user doesn't want to proceed with this tool use.";

async function withModel(machine, answer) {
  const model = await useServer((_, response) =>
    response.end(JSON.stringify({ choices: [{ message: { content: answer } }] })),
  );
  machine.configure({ llm: { baseUrl: model.url } });
  return model;
}

test("a sentence becomes a rule that is replayed, and saved only on a yes", async () => {
  const machine = useMachine();
  const token = madeUpToken();
  new Script("one")
    .calls("Bash", { command: "cd app && make deploy" })
    .calls("Bash", { command: "make build" })
    .save(machine);
  const model = await withModel(machine, `Here it is:\n\`\`\`markdown\n${rule()}\`\`\``);
  const args = ["new", "--from", `never deploy by hand with ${token}`];
  expect((await machine.cliAsync(args)).stdout).toMatch(
    /2 tool calls, it would have fired 1 time:\n +deny +cd app && make deploy\nNothing was saved/,
  );
  expect([machine.has(".policy"), model.requests[0].text.includes(token)]).toEqual([false, false]);
  await machine.cliAsync([...args, "--yes"]);
  expect(machine.hook(bash("make deploy")).reason).toContain("Use CI.");
});

test.each([
  ["prose", "I cannot help.", "front matter"],
  ["a path as name", rule({ name: "../../.claude/evil" }), "needs a name"],
  ["a builtin's name", rule({ name: "block-sudo" }), "already"],
  ["a broken pattern", rule({ pattern: "(" }), "regular expression"],
  ["a false example", rule({ match: "ls" }), "should fire"],
  ["a rule for everything", rule({ pattern: "^(?!make build)" }), "nearly everything"],
  ["a pattern that hangs", rule({ pattern: "^(a+)+$", match: "a", other: `${"a".repeat(40)}b` }), "too slow"],
  ["terminal codes", `${rule()}\x1b[2J`, "control characters"],
  ["a rule that is off", rule({ more: "enabled: false\n" }), "switched off"],
])("%s from the model saves nothing", async (_, answer, cause) => {
  const machine = useMachine();
  await withModel(machine, answer);
  expect(await machine.cliAsync(["new", "--from", "no deploys", "--yes"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(cause),
  });
  expect(machine.sh("git status --porcelain")).toBe("");
});

test("claude -p is used only when it is chosen", () => {
  const machine = useMachine();
  machine.standIn("claude", `cat >~/asked; cat <<'END'\n${rule()}END`);
  expect(machine.cli(["new", "--from", "no deploys"]).stderr).toMatch(/--configure-llm.*--use-claude/);
  expect(machine.has("~/asked")).toBe(false);
  expect(machine.report(["new", "--from", "no deploys", "--use-claude"])).toMatchObject({
    name: "no-deploy",
    path: null,
  });
  expect(machine.read("~/asked")).toContain("no deploys");
});

test("suggest proposes from refusals with no model, from corrections with one, and exceptions from approvals", async () => {
  const machine = useMachine();
  const script = new Script("one", {}, new Date().toISOString()).prompt("Ship it");
  for (const command of ["cd x && npm publish", "npm publish --tag next", "git commit -m a", "ls"])
    script.calls("Bash", { command }, REFUSAL, { failed: true });
  script
    .calls("Bash", { command: "git commit -m b" })
    .calls("Bash", { command: "make deploy" })
    .prompt("No, never deploy by hand.");
  for (const name of ["a", "b", "c"]) {
    const command = `kafka-topics --delete --topic ${name}`;
    script.calls("Bash", { command });
    machine.hook({ ...bash(command), session_id: "one", tool_use_id: script.lines.at(-2).message.content[0].id });
  }
  script.save(machine);
  expect(machine.report(["suggest"])).toMatchObject({
    rules: [{ name: "ask-before-npm-publish", path: null, replay: { verdicts: { ask: 2 } } }],
    exceptions: [{ policy: "confirm-remote-loss", pattern: expect.stringContaining("kafka-topics") }],
    unreadCorrections: 1,
  });
  await withModel(machine, rule());
  await machine.cliAsync(["suggest", "--yes"]);
  expect(
    ["npm publish", "make deploy", "kafka-topics --delete --topic d"].map(
      (command) => machine.hook(bash(command)).verdict,
    ),
  ).toEqual(["ask", "deny", "ask"]);
  expect(JSON.parse((await machine.cliAsync(["suggest", "--json"])).stdout).rules).toEqual([]);
});
