import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { pause } from "../../src/system/time-limit.js";
import { CLIENT, scriptedModel, type Step } from "./client.js";
import { BINARY, type Machine } from "./machine.js";

interface Terminal {
  shows(text: string): Promise<void>;
  press(key: string): void;
  type(text: string): Promise<void>;
}

export const PATIENTLY = { timeout: 40_000, interval: 300 };

/** The client in a terminal, as a person has it. */
export async function atTheClient(machine: Machine, script: Step[]): Promise<Terminal> {
  machine.write("~/.claude/settings.json", { apiKeyHelper: "echo made-up", permissions: { allow: ["Bash"] } });
  machine.write("~/.claude.json", {
    hasCompletedOnboarding: true,
    projects: { [machine.project]: { hasTrustDialogAccepted: true } },
  });
  machine.standIn("policy", `exec node '${BINARY}' "$@"`);
  machine.cli(["install"]);
  const model = await scriptedModel(script);
  const env = { ...model.env, ANTHROPIC_API_KEY: "", LANG: "C.UTF-8" };
  const tmux = (...args: string[]): string =>
    machine.run("tmux", ["-S", join(machine.root, "tmux"), ...args], { env }).stdout;
  tmux("new-session", "-d", "-x", "200", "-y", "80", CLIENT, "--permission-mode", "default");
  onTestFinished(async () => {
    tmux("kill-server");
    model.close();
    await expect.poll(() => machine.activity().at(-1)?.event, PATIENTLY).toBe("SessionEnd");
  });
  const shows = (text: string): Promise<void> =>
    expect.poll(() => tmux("capture-pane", "-p"), PATIENTLY).toContain(text);
  await shows("? for shortcuts");
  return {
    shows,
    press: (key) => void tmux("send-keys", key),
    async type(text) {
      // A first character that comes alone can switch the mode, as `!` does.
      for (const part of [text.slice(0, 1), text.slice(1)]) {
        tmux("send-keys", "-l", part);
        await pause(500);
      }
      tmux("send-keys", "Enter");
    },
  };
}
