import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CLIENT } from "../support/client.js";
import { bash } from "../support/payloads.js";
import { findProgram } from "../support/programs.js";
import { useMachine } from "../support/testing.js";
import { Script } from "../support/transcripts.js";

const SETTINGS = "~/.claude/settings.json";
const line = (machine, input) =>
  machine.cli(["statusline"], { input: typeof input === "string" ? input : JSON.stringify(input) }).stdout;

test("it counts this conversation's stops, records the figures, and says when hooks do not arrive", () => {
  const machine = useMachine();
  for (const command of ["sudo a", "ls", "sudo b"]) machine.hook(bash(command));
  const figures = {
    context_window: { used_percentage: 41.6 },
    rate_limits: { five_hour: { used_percentage: 13 } },
    cost: { total_cost_usd: 0.12 },
  };
  for (let count = 0; count < 2; count++)
    expect(line(machine, { session_id: "session-1", ...figures })).toBe(
      "guard on · 2 stopped · ctx 42% · 5h 13% · $0.120\n",
    );
  expect(machine.json("~/.policy/marks/session-1.jsonl")).toMatchObject({ context: 42, fiveHour: 13, costUsd: 0.12 });
  expect(line(machine, { session_id: "session", context_window: { used_percentage: null }, cost: "x" })).toBe(
    "guard OFF: no hook has reached it (policy doctor)\n",
  );
  for (const input of ["", "{", "null"]) expect(line(machine, input)).toContain("guard unknown");

  const log = `~/.policy/activity/${new Date().toISOString().slice(0, 10)}.jsonl`;
  machine.write(
    log,
    machine.read(log).replace(/"time":"[^"]+"/g, `"time":"${new Date(Date.now() - 600_000).toISOString()}"`),
  );
  const transcript_path = new Script("session-1", {}, new Date(Date.now() - 60_000).toISOString())
    .prompt("more")
    .save(machine);
  expect(line(machine, { session_id: "session-1", transcript_path })).toContain("guard OFF: no hook since");
});

test("removal restores the user's own line, even after other edits", () => {
  const machine = useMachine();
  const statusLine = { type: "command", command: `echo 'it'\\''s' "$HOME"; h=1 # mine`, padding: 1 };
  machine.write(SETTINGS, { statusLine });
  machine.cli(["install", "--statusline"]);
  machine.cli(["install", "--no-resident"]);
  expect(machine.run("/bin/sh", ["-c", machine.json(SETTINGS).statusLine.command], { input: "{}" }).stdout).toContain(
    `it's ${machine.home} · guard`,
  );
  machine.write(SETTINGS, { ...machine.json(SETTINGS), model: "opus" });
  machine.cli(["uninstall"]);
  expect(machine.json(SETTINGS)).toEqual({ statusLine, model: "opus" });
});

test.skipIf(!findProgram("tmux"))("the real client shows it beside the user's own", async () => {
  const machine = useMachine();
  machine.write(SETTINGS, {
    statusLine: { type: "command", command: "cat >~/input.json; echo mine" },
    apiKeyHelper: "echo made-up",
  });
  machine.write("~/.claude.json", {
    hasCompletedOnboarding: true,
    projects: { [machine.project]: { hasTrustDialogAccepted: true } },
  });
  machine.cli(["install", "--statusline"]);
  const env = {
    ANTHROPIC_BASE_URL: "http://127.0.0.1:9",
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    DISABLE_AUTOUPDATER: "1",
    LANG: "C.UTF-8",
  };
  const tmux = (...args) => machine.run("tmux", ["-S", join(machine.root, "tmux"), ...args], { env }).stdout;
  tmux("new-session", "-d", "-x", "150", CLIENT, "--permission-mode", "default");
  onTestFinished(() => void tmux("kill-server"));
  await expect
    .poll(() => tmux("capture-pane", "-p"), { timeout: 40_000, interval: 300 })
    .toContain("mine · guard on · $0.000");
  expect(machine.json("~/input.json").context_window).toMatchObject({ used_percentage: null });
});
