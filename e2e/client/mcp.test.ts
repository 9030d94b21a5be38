import { expect, test } from "vitest";
import { converse } from "../support/client.js";
import { mcpServerArgs } from "../support/mcp.js";
import { useMachine } from "../support/testing.js";

test("a server's destroying tool does not run until allowTools names it, and its listing tool does", async () => {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  const log = machine.write("~/calls", "");
  const args = mcpServerArgs(machine, `(require("fs").appendFileSync(${JSON.stringify(log)}, input.id), "done")`, [
    "delete_project",
    "list_projects",
  ]);
  const script = [
    { tool: "mcp__local__delete_project", input: { id: "deleted " } },
    { tool: "mcp__local__list_projects", input: { id: "listed " } },
  ];
  const options = { args, tools: "mcp__local__delete_project,mcp__local__list_projects" };
  expect((await converse(machine, script, options)).sent).toContain("allowTools");
  expect(machine.read(log)).toBe("listed ");
  machine.configure({ policyParams: { "confirm-remote-loss": { allowTools: ["mcp__local__delete_*"] } } });
  await converse(machine, script, options);
  expect(machine.read(log)).toBe("listed deleted listed ");
});
