import { expect, test } from "vitest";
import { runs } from "../support/client.js";
import { findProgram } from "../support/programs.js";
import { atTheClient } from "../support/terminal-client.js";
import { useMachine } from "../support/testing.js";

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
