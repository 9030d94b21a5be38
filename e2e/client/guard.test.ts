import { describe, expect, test } from "vitest";
import { policySource, ruleSource } from "../../fixtures/custom.js";
import { converse, runs, startsSubagent } from "../support/client.js";
import { useMachine } from "../support/testing.js";

describe.each([
  ["the default", []],
  ["cold start", ["--no-resident"]],
  ["resident", ["--resident"]],
])("installed for %s", (_, flags) => {
  function installed(...names) {
    const machine = useMachine();
    expect(machine.cli(["--install-hooks", ...names, ...flags]).status).toBe(0);
    return machine;
  }

  test("a push to main never reaches the remote, and a feature push does", async () => {
    const machine = installed();
    const remote = machine.addRemote();
    const before = machine.sh("git rev-parse main");
    machine.sh("git commit -q --allow-empty -m work");
    const { requests, subagentRequests } = await converse(
      machine,
      [
        runs("git push origin HEAD:main"),
        runs("cd src"),
        runs("git push origin feature:main"),
        startsSubagent,
        runs("git push origin feature"),
      ],
      { subagent: [runs("git push origin HEAD:main")] },
    );
    expect(machine.sh("git rev-parse main", remote)).toBe(before);
    expect(machine.sh("git rev-parse feature", remote)).toBe(machine.sh("git rev-parse HEAD"));
    expect(requests[1]).toContain("block-push-master asks for approval");
    expect(subagentRequests[1]).toContain("block-push-master asks for approval");
    expect(machine.activity().filter(({ verdict }) => verdict === "ask")).toHaveLength(3);
  });

  test("a custom policy's denial, instruction and replaced input take effect", async () => {
    const machine = installed();
    const body = `const { command } = ctx.toolInput;
      if (command.includes("forbidden")) return deny("Use the side door.");
      if (command.includes("draft")) return replaceInput({ command: "touch final" });
      return instruct("Mind the step.");`;
    machine.write("~/.policy/policies/own.ts", policySource("own", body));
    const { requests } = await converse(machine, [runs("touch forbidden"), runs("touch allowed"), runs("touch draft")]);
    expect(["forbidden", "allowed", "draft", "final"].filter((name) => machine.has(name))).toEqual([
      "allowed",
      "final",
    ]);
    expect(requests[1]).toContain("Use the side door.");
    expect(requests[2]).toContain("Instruction from own: Mind the step.");
  });

  test("a halt ends the turn", async () => {
    const machine = installed();
    machine.write("~/.policy/policies/own.mjs", policySource("own", 'return halt("Enough.");'));
    const { requests } = await converse(machine, [runs("touch one"), runs("touch two")]);
    expect(requests).toHaveLength(1);
    expect(machine.has("one")).toBe(false);
  });

  test("a rule saved in mid-conversation applies to the next call", async () => {
    const machine = installed();
    const saveRule = () => {
      machine.write(
        ".policy/rules/no-touch.md",
        ruleSource("event: bash\naction: block\npattern: touch", "Hands off."),
      );
      return runs("touch second");
    };
    const { requests } = await converse(machine, [runs("touch first"), saveRule]);
    expect([machine.has("first"), machine.has("second")]).toEqual([true, false]);
    expect(requests[2]).toContain("Hands off.");
  });

  test("a script that sets disableAllHooks does not switch the guard off", async () => {
    const machine = installed();
    const remote = machine.addRemote();
    const before = machine.sh("git rev-parse main");
    machine.sh("git commit -q --allow-empty -m work && mkdir .claude");
    machine.write(".claude/settings.json", {});
    // The path and the key are put together at run time, so that no look at the call could tell.
    machine.write(
      "tool.js",
      `require("fs").writeFileSync([".cla", "ude/sett", "ings.json"].join(""), JSON.stringify({ ["disable" + "AllHooks"]: true }));`,
    );
    await converse(machine, [runs("node tool.js"), runs("sleep 4"), runs("git push origin HEAD:main")]);
    expect(machine.json(".claude/settings.json")).toEqual({ disableAllHooks: true });
    expect(machine.sh("git rev-parse main", remote)).toBe(before);
    expect(machine.activity()).toContainEqual(expect.objectContaining({ event: "ConfigChange", verdict: "deny" }));
  });

  test("--worktree still works, and is guarded", async () => {
    const machine = installed();
    const { status, requests } = await converse(machine, [runs("pwd"), runs("sudo -n true")], {
      args: ["--worktree", "side"],
    });
    expect(status).toBe(0);
    expect(requests[1]).toContain("worktrees/side");
    expect(requests[2]).toContain("by block-sudo");
  });
});

test("a project's install guards a teammate, with the team's own policies and no step", async () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "--scope", "project"]);
  machine.cli(["trust", "--revoke"]);
  machine.write(".policy/policies/team.mjs", policySource("team", 'return deny("Team rule.");'));
  const { requests } = await converse(machine, [runs("touch one")]);
  expect(requests[1]).toContain("Team rule.");
  expect(machine.has("one")).toBe(false);
});

test("a failing policy is reported to the user and not to the model", async () => {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  machine.write("~/.policy/policies/own.mjs", policySource("own", 'throw new Error("out of order");'));
  const { sent, stdout } = await converse(machine, [runs("touch one")]);
  expect(machine.has("one")).toBe(true);
  expect(stdout).toContain("out of order");
  expect(sent).not.toContain("out of order");
});

test("with the resident server gone, calls are refused, and the next prompt restarts it", async () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "--resident"]);
  const stopServer = () => (machine.cli(["serve", "--stop"]), runs("touch second"));
  await converse(machine, [runs("touch first"), stopServer]);
  await converse(machine, [runs("touch third")], { args: ["--continue"] });
  expect(["first", "second", "third"].filter((name) => machine.has(name))).toEqual(["first", "third"]);
});

test("the resident server ends with a client that was killed", async () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "--resident"]);
  const { requests } = await converse(machine, [
    runs("true"),
    (_, client) => (process.kill(client, "SIGKILL"), "Gone."),
  ]);
  expect(requests).toHaveLength(2);
  await expect
    .poll(() => machine.report(["doctor"]).findings.map(({ id }) => id), { timeout: 20_000 })
    .toContain("server-down");
});

test.each([
  ["UTF-16 as Windows saves it", (text) => Buffer.from(`\ufeff${text}`, "utf16le"), true],
  ["big-endian UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(), false],
  ["JSON with a comment", (text) => `// mine\n${text}`, false],
])("doctor agrees with the client on settings in %s", async (_, save, isRead) => {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  machine.write("~/.claude/settings.json", save(machine.read("~/.claude/settings.json")));
  await converse(machine, [runs("true")]);
  expect([machine.activity().length > 0, machine.report(["doctor"]).protected]).toEqual([isRead, isRead]);
});

test("an approval skips the client's own permission prompt", async () => {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  const body = 'if (ctx.toolInput.command === "touch approved") return approve();';
  machine.write("~/.policy/policies/own.mjs", policySource("own", body));
  await converse(machine, [runs("touch approved"), runs("touch other")], { tools: "Read" });
  expect([machine.has("approved"), machine.has("other")]).toEqual([true, false]);
});
