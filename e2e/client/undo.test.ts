import { expect, test } from "vitest";
import { converse, runs } from "../support/client.js";
import { mcpServerArgs } from "../support/mcp.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";

function withWork() {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  machine.write("src/app.ts", "export const edited = true;\n");
  machine.write("src/new.bin", Buffer.from([0, 255, 13, 10]), 0o755);
  machine.write(".env", "PORT=3000\n");
  return machine;
}

test.each(["git checkout -- src/app.ts", "rm -rf src"])(
  "%s runs without a prompt and can be undone",
  async (command) => {
    const machine = withWork();
    const before = readTree(machine.project);
    const { stdout } = await converse(machine, [runs(command)]);
    expect(readTree(machine.project)).not.toEqual(before);
    expect(stdout).toContain("policy undo");
    expect(machine.cli(["undo", "--yes"]).status).toBe(0);
    expect(readTree(machine.project)).toEqual(before);
  },
);

test.each(["git clean -fdx", "git reset --hard"])("%s waits for approval and can be undone", async (command) => {
  const machine = withWork();
  const before = readTree(machine.project);
  await converse(machine, [runs(command)]);
  expect(readTree(machine.project)).toEqual(before);

  const approvingUser = mcpServerArgs(machine, 'JSON.stringify({ behavior: "allow", updatedInput: input.input })');
  await converse(machine, [runs(command)], {
    args: ["--permission-prompt-tool", "mcp__local__call", ...approvingUser],
  });
  expect(readTree(machine.project)).not.toEqual(before);
  machine.cli(["undo", "--yes"]);
  expect(readTree(machine.project)).toEqual(before);
});
