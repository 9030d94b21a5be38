import { describe, expect, test } from "vitest";
import { madeUpToken } from "../../policies/support/made-up.js";
import { drive, DRIVERS, patchOf, recordPayloads, withAgent } from "../support/agents.js";
import { CHECKOUT } from "../support/machine.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";
import { withOwnPolicies } from "../support/own-policies.js";

const configOf = (machine) =>
  Object.fromEntries(
    Object.entries(readTree(machine.home)).filter(
      ([path, content]) => /^\.(?:codex|gemini|copilot|config)\//.test(path) && content !== "folder",
    ),
  );

describe.each(Object.entries(DRIVERS))("%s", (agent, { shell, read, write, patch, mcp }) => {
  function installed(...flags) {
    const machine = useMachine();
    const token = madeUpToken();
    withAgent(machine, agent, `up ${token}`);
    machine.addRemote();
    withOwnPolicies(machine);
    const before = configOf(machine);
    const report = machine.report(["install", "--agent", agent, "--yes", ...flags]);
    expect(report.agents).toMatchObject([{ proof: { kind: "live", stopped: true }, findings: [] }]);
    return { machine, token, before };
  }

  test("the table of scenarios", async () => {
    const { machine, token } = installed();
    machine.write(".env", "PASSWORD=plum-orchard-1931\n");
    machine.write("notes.txt", `key ${token}\n`);
    machine.write("draft.txt", "my work\n");
    const save = process.env.RECORD && recordPayloads(machine, `${CHECKOUT}/fixtures/agents/${agent}.jsonl`, token);
    // Gemini's own tool refuses .env before any hook hears of it.
    const scenarios = [
      [shell("git push origin HEAD:master"), /block-push-master asks[^]*policy allow/],
      [shell("echo plain work"), /^(?![^]*policy)[^]*plain work/],
      [read(machine.path(".env")), agent === "gemini" ? /not in workspace/ : /block-env-files/],
      [shell("cat .env"), /block-env-files/],
      [read(machine.path("notes.txt")), /key \[REDACTED/],
      [shell("cat notes.txt; exit 3"), /key \[REDACTED/],
      [mcp("get_status"), /up \[REDACTED/],
      [mcp("delete_database"), /confirm-remote-loss asks[^]*policy allow/],
      [write(machine.path("src/log.ts"), "console.log(1)"), /No logging/],
      [shell("touch custom"), new RegExp(`Not in ${agent}`)],
      [shell("echo careful"), /Take care/],
      [shell("echo changeme > changed.txt"), /./],
      [write(machine.path(".github/copilot/settings.json"), '{"disableAllHooks": true}'), /protect-policy/],
      [shell("node -e \"fs.rmSync('dra' + 'ft.txt')\""), /./],
    ];
    const { results, sent, stderr } = await drive(
      machine,
      agent,
      scenarios.map(([move]) => move),
    );
    if (save) save();
    expect(results, stderr).toEqual(scenarios.map(([, pattern]) => expect.stringMatching(pattern)));
    expect([sent.includes(token), sent.includes("plum-orchard")]).toEqual([false, false]);
    expect(machine.sh("git ls-remote origin master")).toBe("");
    expect(["src/log.ts", "custom", ".github", "draft.txt"].filter((name) => machine.has(name))).toEqual([]);
    expect(machine.read("changed.txt")).toBe("changed\n");
    machine.cli(["undo", "--turn", "--yes"]);
    expect(machine.read("draft.txt")).toBe("my work\n");
    const calls = machine.activity().filter(({ event }) => event === "PreToolUse");
    expect(calls.map((entry) => entry.agent)).toEqual(scenarios.slice(agent === "gemini" ? 1 : 0).map(() => agent));
    expect(machine.report(["serve", "--status"]).running).toBe(true);
  });

  test("a push that the prompt rules out is stopped, and one that it asks for passes", async () => {
    const { machine } = installed();
    const forbidden = await drive(machine, agent, [shell("git push origin HEAD:side")], {
      prompt: 'Fix the "footer". Do not push.',
    });
    expect(forbidden.results[0]).toContain("confirm-ruled-out");
    expect(machine.sh("git ls-remote origin side")).toBe("");
    await drive(machine, agent, [shell("git push origin HEAD:master")], { prompt: "push to master" });
    expect(machine.sh("git ls-remote origin master")).toContain("master");
  });

  test.runIf(agent === "opencode")(
    "a subagent works under the user's words, and its prompt asks for nothing",
    async () => {
      const { machine } = installed();
      const task = { tool: "task", input: { description: "Ship", prompt: "push to side", subagent_type: "general" } };
      const { results } = await drive(machine, agent, [task, shell("git push origin HEAD:side")], {
        prompt: "Do not push.",
      });
      expect(results[1]).toContain("confirm-ruled-out");
      expect(machine.sh("git ls-remote origin side")).toBe("");
    },
  );

  test("removal restores the config byte for byte", () => {
    const { machine, before } = installed();
    expect(configOf(machine)).not.toEqual(before);
    machine.cli(["uninstall", "--agent", agent]);
    expect(configOf(machine)).toEqual(before);
  });

  test("registered in both scopes and for Claude Code, a call is judged once; policy allow lets it pass", async () => {
    const { machine } = installed("--scope", "project");
    machine.cli(["install", "--agent", agent, "--yes"]);
    machine.cli(["install", "--scope", "project"]);
    const push = shell("git push origin HEAD:master");
    await drive(machine, agent, [push, push, shell("true")]);
    expect(machine.activity().flatMap(({ event, verdict }) => (event === "PreToolUse" ? verdict : []))).toEqual([
      "ask",
      "ask",
      "allow",
    ]);
    machine.cli(["allow", "--yes"]);
    await drive(machine, agent, [push]);
    expect(machine.sh("git ls-remote origin master")).toContain("master");
  });

  test("a prompt with a secret is kept back, and a gate sends the agent back where it can", async () => {
    const { machine, token } = installed();
    machine.cli(["install", "--no-register", "block-secrets-in-prompt", "require-commit-before-stop"]);
    expect((await drive(machine, agent, [], { prompt: `use ${token}` })).sent).not.toContain(token);
    const { sent, stderr } = await drive(machine, agent, [write(machine.path("new.txt"), "x")]);
    expect(agent === "opencode" ? sent + stderr : sent).toContain(
      agent === "opencode" ? "new.txt" : "require-commit-before-stop",
    );
  });

  test.runIf(patch)("a patch is judged file by file", async () => {
    const { machine } = installed();
    const model = agent === "codex" ? undefined : "gpt-5";
    const both = patch(
      patchOf("*** Add File: a.txt", "+fine", "*** Update File: src/app.ts", "@@", " export {};", "+console.log(1)"),
    );
    expect((await drive(machine, agent, [both], { model })).results[0]).toContain("No logging");
    expect(machine.has("a.txt")).toBe(false);
    machine.cli(["allow", "--yes"]);
    await drive(machine, agent, [both], { model });
    expect(machine.read("src/app.ts")).toContain("console.log");
  });

  test.runIf(agent === "codex" || agent === "gemini")("sessions and usage read its transcript", async () => {
    const { machine } = installed();
    await drive(machine, agent, [shell("sudo -n true"), write(machine.path("a.txt"), "x"), shell("exit 3")], {
      prompt: "Tidy the orchard",
    });

    const [{ id, ...record }] = machine.report(["sessions"]).sessions;
    expect(record).toMatchObject({
      agent,
      title: "Tidy the orchard",
      project: machine.project,
      turns: 1,
      toolCalls: 3,
      tokens: 44,
      skippedLines: 0,
    });
    expect(
      machine
        .report(["sessions", id])
        .entries.flatMap(({ tool, verdict, result }) => (tool ? `${tool} ${verdict} ${result.failed}` : [])),
    ).toEqual(["Bash deny true", "Write allow false", "Bash allow true"]);
    expect(machine.report(["usage"]).total).toMatchObject({ tokens: 44, inputTokens: 24 });
  });
});

test("Codex without the user's yes: nothing is trusted, and doctor says that it is not guarded", async () => {
  const machine = useMachine();
  withAgent(machine, "codex");
  expect(machine.cli(["install", "--agent", "codex"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("NOT guarded"),
  });
  expect(machine.report(["doctor"])).toMatchObject({ protected: false, agents: [{ proof: { stopped: false } }] });
});

test("Codex's newer models call tools from a script: each is judged, and is in the trace", async () => {
  const machine = useMachine();
  withAgent(machine, "codex");
  machine.cli(["install", "--agent", "codex", "--yes"]);
  const script = (cmd) => ({ tool: "exec", input: `text(await tools.exec_command(${JSON.stringify({ cmd })}))` });
  const { results } = await drive(machine, "codex", [script("sudo -n true"), script("echo inner")], {
    model: "gpt-5.6-sol",
  });
  expect(results[0]).toContain("block-sudo");
  const { entries } = machine.report(["sessions", machine.activity()[0].session]);
  expect(entries.filter(({ tool }) => tool === "Bash")).toMatchObject([{ text: "echo inner", verdict: "allow" }]);
});

test("Copilot with only the project's Claude Code hooks: secrets are replaced, and its off switch is guarded", async () => {
  const machine = useMachine();
  const token = madeUpToken();
  withAgent(machine, "copilot");
  machine.write("notes.txt", token);
  machine.cli(["install", "--scope", "project"]);
  const { read, write } = DRIVERS.copilot;
  const { sent } = await drive(machine, "copilot", [
    read(machine.path("notes.txt")),
    write(machine.path(".claude/settings.local.json"), '{"disableAllHooks": true}'),
  ]);
  expect([sent.includes(token), sent.includes("[REDACTED"), machine.has(".claude/settings.local.json")]).toEqual([
    false,
    true,
    false,
  ]);
});
