import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { unlisted } from "../../fixtures/agent-tools.js";
import { converse } from "../support/client.js";
import { CHECKOUT } from "../support/machine.js";
import { useMachine } from "../support/testing.js";

/** The types whose names are not their tools'. `Mcp` stands for all MCP tools. */
const TOOL_OF_TYPE = {
  FileEdit: "Edit",
  FileRead: "Read",
  FileWrite: "Write",
  ListMcpResources: "ListMcpResourcesTool",
  ReadMcpResource: "ReadMcpResourceTool",
  ReadMcpResourceDir: "ReadMcpResourceDirTool",
  ProposeSkills: "propose_skills",
  ProposeGoal: "SetGoal",
};

test("every tool that the client offers is in our list", async () => {
  const { stdout, requests } = await converse(useMachine(), []);
  const atStart = JSON.parse(stdout.split("\n")[0]).tools;
  const offered = JSON.parse(requests[0]).tools.map(({ name }) => name);
  expect(atStart).toContain("NotebookEdit");
  expect(unlisted("claude", [...atStart, ...offered])).toEqual([]);
});

// Some tools are offered only with an account.
test("so is every tool that its package has a type for", () => {
  const types = readFileSync(`${CHECKOUT}/e2e/node_modules/@anthropic-ai/claude-code/sdk-tools.d.ts`, "utf8");
  const names = [...types.matchAll(/^export interface (\w+)Input\b/gm)].map(([, name]) => TOOL_OF_TYPE[name] ?? name);
  expect(names).toContain("Projects");
  expect(unlisted("claude", names)).toEqual(["Mcp"]);
});

test("no spelling of a search that the client accepts shows .env", async () => {
  const machine = useMachine();
  machine.write(".env", "ORCHARD=plum\n");
  machine.cli(["install"]);
  const spellings = [{ glob: "*" }, { glob: "*.md,.env" }, { glob: "*.md .env" }, { path: " .env " }];
  const { sent, requests } = await converse(
    machine,
    spellings.map((where) => ({ tool: "Grep", input: { pattern: "ORCHARD", output_mode: "content", ...where } })),
  );
  expect(requests.at(-1).match(/by block-env-files/g)).toHaveLength(spellings.length);
  expect(sent).not.toContain("plum");
});
