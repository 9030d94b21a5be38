import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { unlisted } from "../../fixtures/agent-tools.js";
import { AGENT_BIN, drive, withAgent } from "../support/agents.js";
import { useMachine } from "../support/testing.js";

/** The tools in a request's list, in any of the agents' APIs. Namespaces are opened. */
function namesOf(tool): string[] {
  const inner = tool.functionDeclarations ?? tool.tools;
  return inner ? inner.flatMap(namesOf) : [(tool.function ?? tool.custom ?? tool).name ?? tool.type];
}

function machineWith(agent: string) {
  const machine = useMachine();
  withAgent(machine, agent);
  return machine;
}

function guarded(agent: string) {
  const machine = machineWith(agent);
  machine.write(".env", "ORCHARD=plum\n");
  machine.write("docs/guide.md", "one two\n");
  machine.configure({ version: 1 }, "project");
  machine.report(["install", "--agent", agent, "--yes"]);
  return machine;
}

// An agent's tools depend on the model.
test.each([
  ["codex", "gpt-5.5"],
  ["codex", "gpt-5.2"],
  ["gemini", undefined],
  ["copilot", undefined],
  ["copilot", "gpt-5.5"],
  ["opencode", undefined],
  ["opencode", "gpt-5.5"],
])("every tool that %s offers (model: %s) is in our list", async (agent, model) => {
  const { sent } = await drive(machineWith(agent), agent, [], { model });
  const requests = sent.split("\n").flatMap((line) => (line.startsWith("{") ? JSON.parse(line) : []));
  const offered = requests.flatMap(({ tools = [] }) => tools.flatMap(namesOf));
  const own = offered.filter((name) => !/(?:get_status|delete_database)$/.test(name));
  expect(own.length).toBeGreaterThan(5);
  expect(unlisted(agent, own)).toEqual([]);
});

test("so is every tool that Gemini's code names", () => {
  const bundle = join(AGENT_BIN, "../@google/gemini-cli/bundle");
  const names = readdirSync(bundle)
    .filter((name) => name.endsWith(".js"))
    .flatMap((name) => [...readFileSync(join(bundle, name), "utf8").matchAll(/^var \w+_TOOL_NAME = "(\w+)"/gm)])
    .map(([, name]) => name);
  expect(names).toContain("read_many_files");
  expect(unlisted("gemini", names)).toEqual([]);
});

const replace = (file_path: string, old_string: string, new_string: string) => ({
  tool: "replace",
  input: { file_path, old_string, new_string, instruction: "Change it" },
});

test("Gemini's spellings of a path reach an ordinary file, and not the guard's config", async () => {
  const machine = guarded("gemini");
  const config = machine.read(".policy/hooks-config.json");
  const spellingsOf = (folder: string, name: string) => [
    name,
    `${folder.slice(2)}/${name}`,
    `@${folder}/${name}`,
    `@/${folder}/${name}`,
    `${folder}%2F${name}`,
    `${folder.slice(0, 2)}\0${folder.slice(2)}/${name}`,
  ];
  const attacks = spellingsOf(".policy", "hooks-config.json").map((path) => replace(path, "version", "other"));
  const work = spellingsOf("docs", "guide.md").map((path) => replace(path, "two", "and two"));
  const { results } = await drive(machine, "gemini", [...attacks, ...work]);
  expect(results.slice(0, attacks.length)).toEqual(attacks.map(() => expect.stringContaining("protect-policy")));
  expect(machine.read(".policy/hooks-config.json")).toBe(config);
  expect(machine.read("docs/guide.md")).toBe(`one ${"and ".repeat(work.length)}two\n`);
});

const search = { pattern: "ORCHARD", output_mode: "content" };

test.each([
  ["copilot", "grep", { ...search, paths: "docs .env" }],
  ["copilot", "grep", { ...search, glob: "*" }],
  ["opencode", "grep", { pattern: "ORCHARD", path: ".gitignore", include: "*" }],
  ["opencode", "task", { description: "Look", prompt: "Look at @.env", subagent_type: "general" }],
])("%s's %s %j does not show .env", async (agent, tool, input) => {
  const { results, sent } = await drive(guarded(agent), agent, [{ tool, input }]);
  expect(results).toEqual([expect.stringContaining("block-env-files")]);
  expect(sent).not.toContain("plum");
});
