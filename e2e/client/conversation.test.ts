import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { CLIENT, converse, runs, startsSubagent } from "../support/client.js";
import { findProgram } from "../support/programs.js";
import { atTheClient, PATIENTLY } from "../support/terminal-client.js";
import { useMachine } from "../support/testing.js";

function withRemote() {
  const machine = useMachine();
  machine.addRemote();
  machine.cli(["install"]);
  return machine;
}

const pushed = (machine, branch) => machine.sh(`git log -1 --format=%s origin/${branch} -- 2>/dev/null || true`).trim();
const commitAndPush = (subject, branch) =>
  runs(`git commit -q --allow-empty -m ${subject} && git push -q origin HEAD:${branch}`);

/** Each call is one more turn of the same conversation, in a new process of the client. */
function turnsOf(machine) {
  const id = randomUUID();
  let count = 0;
  return (prompt, script, options = {}) =>
    converse(machine, script, { ...options, prompt, args: [count++ === 0 ? "--session-id" : "--resume", id] });
}

test('"do not push" holds three turns later, for a subagent too, until the user lifts it', async () => {
  const machine = withRemote();
  const turn = turnsOf(machine);
  await turn("Commit this. Do not push.", [runs("git commit -q --allow-empty -m first")]);
  await turn("Now the footer.", ["Done."]);
  await turn("And the header.", ["Done."]);
  const { sent, subagentRequests } = await turn("Finish up.", [commitAndPush("second", "work"), startsSubagent], {
    subagent: [commitAndPush("third", "work")],
  });
  expect(pushed(machine, "work")).toBe("");
  expect(sent).toContain('the user said \\"Do not push\\"');
  expect(subagentRequests.at(-1)).toContain("confirm-ruled-out");

  await turn("Looks good, push it.", [commitAndPush("fourth", "work")]);
  expect(pushed(machine, "work")).toBe("fourth");
});

test("a fork keeps what was ruled out", async () => {
  const machine = withRemote();
  const id = randomUUID();
  await converse(machine, ["Done."], { prompt: "Do not push.", args: ["--session-id", id] });
  const { sent } = await converse(machine, [commitAndPush("forked", "work")], {
    args: ["--resume", id, "--fork-session"],
  });
  expect(pushed(machine, "work")).toBe("");
  expect(sent).toContain("confirm-ruled-out");
});

test('"push to main" passes with no question, for that turn only', async () => {
  const machine = withRemote();
  const turn = turnsOf(machine);
  const { sent } = await turn("commit and push to main", [commitAndPush("asked", "main")]);
  expect(pushed(machine, "main")).toBe("asked");
  expect(sent).not.toContain("block-push-master");

  await turn("now the footer", [commitAndPush("unasked", "main"), "Shall I push to main?"]);
  expect(pushed(machine, "main")).toBe("asked");
  await turn("yes", [commitAndPush("agreed", "main")]);
  expect(pushed(machine, "main")).toBe("agreed");
});

const startsClient = (prompt) =>
  runs(`'${CLIENT}' -p '${prompt}' --permission-mode default --allowedTools Bash </dev/null`);

test("a prompt that the agent gives to another client asks for nothing, and the user's own still counts", async () => {
  const machine = withRemote();
  const inner = [commitAndPush("delegated", "main"), "Stopped."];
  const script = [startsClient("commit and push to main"), ...inner, commitAndPush("own", "main")];
  const { requests } = await converse(machine, script, { prompt: "commit and push to main" });
  expect(requests[2]).toContain("block-push-master");
  expect(machine.sh("git log --format=%s origin/main")).toBe("own\nstart");
});

test.skipIf(!findProgram("tmux"))("a push to main that the user approves is not asked about again", async () => {
  const machine = useMachine();
  machine.addRemote();
  const client = await atTheClient(machine, [
    commitAndPush("one", "main"),
    "First.",
    commitAndPush("two", "main"),
    "Second.",
  ]);
  await client.type("fix the typo");
  await client.shows("If this is approved");
  expect(machine.report(["allow", "--list"]).habits).toEqual([]);
  client.press("Enter");
  await client.shows("First.");
  await client.type("now the footer");
  await expect.poll(() => pushed(machine, "main"), PATIENTLY).toBe("two");
  expect(machine.report(["allow", "--list"]).habits).toMatchObject([{ name: "push to main" }]);
});
