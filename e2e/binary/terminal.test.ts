import { expect, onTestFinished, test } from "vitest";
import { BINARY } from "../support/machine.js";
import { bash } from "../support/payloads.js";
import { findProgram } from "../support/programs.js";
import { useMachine } from "../support/testing.js";
import { Agent, textsOf } from "../support/turns.js";

const tmux = findProgram("tmux");

/** Runs the command in a real terminal, on a tmux server of the test's own. */
function inTerminal(machine, args) {
  const control = (...words) => machine.run(tmux, ["-S", `${machine.root}/tmux`, "-u", ...words]).stdout;
  control(
    "new-session",
    "-d",
    "-x",
    "100",
    "-y",
    "30",
    "/bin/sh",
    "-c",
    'trap : INT; "$@"; echo "exit $?"; read _',
    "sh",
    process.execPath,
    BINARY,
    ...args,
  );
  onTestFinished(() => void control("kill-server"));
  return {
    press: (...keys) => control("send-keys", ...keys),
    shows: (text) => expect.poll(() => control("capture-pane", "-p"), { timeout: 20_000 }).toMatch(text),
  };
}

test.skipIf(!tmux)("the selector starts with the current choices, and saves the new ones", async () => {
  const machine = useMachine();
  machine.configure({ enabledPolicies: ["block-sudo"] });
  const terminal = inTerminal(machine, ["--install-hooks"]);
  await terminal.shows(/System\n.*(?:◉|\(\*\)) block-sudo/);
  terminal.press("Space", "Down", "Space", "Enter");
  await terminal.shows("exit 0");
  expect(machine.json("~/.policy/hooks-config.json").enabledPolicies).toEqual(["block-rm-rf"]);
  expect(machine.has("~/.claude/settings.json")).toBe(true);
});

test.skipIf(!tmux)("Ctrl-C in the selector changes nothing", async () => {
  const machine = useMachine();
  const terminal = inTerminal(machine, ["--install-hooks"]);
  await terminal.shows("block-sudo");
  terminal.press("Space", "C-c");
  await terminal.shows(/Nothing was changed\.\nexit 1/);
  expect([machine.has("~/.policy"), machine.has("~/.claude")]).toEqual([false, false]);
});

test.skipIf(!tmux).each([
  ["y", true],
  ["n", false],
])("undo asks first: %s", async (key, restored) => {
  const machine = useMachine();
  machine.write("draft.md", "draft");
  machine.hook(bash("rm draft.md"));
  machine.sh("rm draft.md");
  const terminal = inTerminal(machine, ["undo"]);
  await terminal.shows(/draft\.md[^]*Restore these\?/);
  terminal.press(key, "Enter");
  await terminal.shows("exit 0");
  expect(machine.has("draft.md")).toBe(restored);
});

test.skipIf(!tmux)("undo offers the recent turns, each with a preview", async () => {
  const machine = useMachine();
  machine.write("draft.md", "draft");
  const [first, second] = [new Agent(machine), new Agent(machine, "second")];
  first.prompt("Tidy the drafts");
  first.run("rm draft.md");
  second.prompt("Rewrite the app");
  second.run("echo new > src/app.ts");
  const terminal = inTerminal(machine, ["undo"]);
  await terminal.shows(/Rewrite the app +src\/app\.ts\n.*Tidy the drafts +draft\.md\n[^]*overwrite +src\/app\.ts/);
  terminal.press("Down");
  await terminal.shows(/create +draft\.md/);
  terminal.press("Enter");
  await terminal.shows("Restore these?");
  terminal.press("y", "Enter");
  await terminal.shows("exit 0");
  expect(textsOf(machine, "draft.md", "src/app.ts")).toEqual(["draft", "new\n"]);
});

test.skipIf(!tmux)("the selector can be searched", async () => {
  const machine = useMachine();
  machine.configure({ enabledPolicies: ["block-sudo"] });
  const terminal = inTerminal(machine, ["install"]);
  await terminal.shows("block-sudo");
  terminal.press("helm");
  await terminal.shows(/❯◯ block-helm/);
  terminal.press("Space", "Enter");
  await terminal.shows("exit 0");
  expect(machine.json("~/.policy/hooks-config.json").enabledPolicies).toEqual(["block-sudo", "block-helm"]);
});

test.skipIf(!tmux)("the selector offers the output filter, and shows it as it stands", async () => {
  const machine = useMachine();
  for (const [before, isOnAfter] of [
    [/❯◯ filter-output/, true],
    [/❯◉ filter-output/, false],
  ]) {
    const terminal = inTerminal(machine, ["install"]);
    await terminal.shows("block-sudo");
    terminal.press("filter-out");
    await terminal.shows(before);
    terminal.press("Space", "Enter");
    await terminal.shows("exit 0");
    expect(machine.read("~/.claude/settings.json").includes("CLAUDE_CODE_SHELL_PREFIX")).toBe(isOnAfter);
  }
  expect(machine.json("~/.policy/hooks-config.json").enabledPolicies).toEqual(["defaults"]);
});

test.skipIf(!tmux)("the selector offers the agents that it finds, and Codex's trust is asked for", async () => {
  const machine = useMachine();
  machine.write("~/.codex/config.toml", "");
  const terminal = inTerminal(machine, ["install"]);
  await terminal.shows(/Guard these agents too\?[^]*Codex/);
  terminal.press("Space", "Enter");
  await terminal.shows("block-sudo");
  terminal.press("Enter");
  await terminal.shows("Record that trust");
  terminal.press("y", "Enter");
  await terminal.shows("exit 0");
  expect([machine.has("~/.claude/settings.json"), machine.read("~/.codex/config.toml")]).toEqual([
    true,
    expect.stringContaining("trusted_hash"),
  ]);
});
