import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { pause } from "../../src/system/time-limit.js";
import { CLIENT, runs, scriptedModel } from "../support/client.js";
import { BINARY } from "../support/machine.js";
import { findProgram } from "../support/programs.js";
import { useMachine } from "../support/testing.js";

const PATIENTLY = { timeout: 40_000, interval: 300 };

/** The client in a terminal, as a person has it. */
async function atTheClient(machine, script) {
  machine.write("~/.claude/settings.json", { apiKeyHelper: "echo made-up", permissions: { allow: ["Bash"] } });
  machine.write("~/.claude.json", {
    hasCompletedOnboarding: true,
    projects: { [machine.project]: { hasTrustDialogAccepted: true } },
  });
  machine.standIn("policy", `exec node '${BINARY}' "$@"`);
  machine.cli(["install"]);
  const model = await scriptedModel(script);
  const env = { ...model.env, ANTHROPIC_API_KEY: undefined, LANG: "C.UTF-8" };
  const tmux = (...args) => machine.run("tmux", ["-S", join(machine.root, "tmux"), ...args], { env }).stdout;
  tmux("new-session", "-d", "-x", "200", "-y", "80", CLIENT, "--permission-mode", "default");
  onTestFinished(async () => {
    tmux("kill-server");
    model.close();
    await expect.poll(() => machine.activity().at(-1).event, PATIENTLY).toBe("SessionEnd");
  });
  const shows = (text) => expect.poll(() => tmux("capture-pane", "-p"), PATIENTLY).toContain(text);
  await shows("? for shortcuts");
  return {
    shows,
    press: (key) => tmux("send-keys", key),
    async type(text) {
      // A first character that comes alone can switch the mode, as `!` does.
      for (const part of [text[0], text.slice(1)]) {
        tmux("send-keys", "-l", part);
        await pause(500);
      }
      tmux("send-keys", "Enter");
    },
  };
}

test.skipIf(!findProgram("tmux"))(
  "`!policy allow` lets the stopped call pass, and the agent's own try does not",
  async () => {
    const machine = useMachine();
    machine.standIn("sudo", "echo ran >>~/sudo-ran");
    const call = runs("sudo true");
    const client = await atTheClient(machine, [call, runs("policy allow"), call, "Stuck.", call, "Through."]);
    await client.type("go on");
    await client.shows("Stuck.");
    await client.shows("!policy allow");
    expect(machine.has("~/sudo-ran")).toBe(false);
    await client.type("!policy allow");
    await client.shows("Through.");
    expect(machine.read("~/sudo-ran")).toBe("ran\n");
  },
);

test.skipIf(!findProgram("tmux"))("an ask that the user approves leaves no stop behind", async () => {
  const machine = useMachine();
  machine.write("src/app.ts", "edited\n");
  const client = await atTheClient(machine, [runs("git reset --hard"), "Reset."]);
  await client.type("go on");
  await client.shows("Do you want to proceed?");
  expect(machine.report(["allow"]).summary).toBe("git reset --hard");
  client.press("Enter");
  await client.shows("Reset.");
  expect(machine.read("src/app.ts")).toBe("export {};\n");
  expect(machine.cli(["allow"]).stderr).toContain("No call has been stopped");
});
