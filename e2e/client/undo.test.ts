import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { converse, runs, startsSubagent } from "../support/client.js";
import { mcpServerArgs } from "../support/mcp.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";
import { textsOf } from "../support/turns.js";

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

const write = (machine, name, content) => ({ tool: "Write", input: { file_path: machine.path(name), content } });
const unseen = (line) => runs(`echo '${line}' | rev | rev > ../job && awk '{ system($0) }' ../job`);

test.each([
  ["files deleted by a program that we cannot see into", () => [unseen("rm src/new.bin .env")], ["--turn"]],
  ["sed -i", () => [runs("sed -i s/true/false/ src/app.ts")], []],
  [
    "a Write over unsaved work",
    (machine) => [
      { tool: "Read", input: { file_path: machine.path("src/app.ts") } },
      write(machine, "src/app.ts", "gone"),
    ],
    ["--", "src/app.ts"],
  ],
  ["a file in home", () => [runs("rm ~/notes.txt")], []],
  ["a staged version", () => [unseen("git reset --hard")], ["--turn"]],
])("%s: lost, and back byte for byte", async (_, script, args) => {
  const machine = withWork();
  machine.sh("echo mine > ~/notes.txt; git add src/app.ts; echo more >> src/app.ts");
  const state = () => [readTree(machine.project), machine.sh("git diff --cached; cat ~/notes.txt || true")];
  const before = state();
  await converse(machine, script(machine));
  expect(state()).not.toEqual(before);
  machine.cli(["undo", "--yes", ...args]);
  expect(state()).toEqual(before);
});

test("a file written and deleted in one turn is named to the user, and comes back", async () => {
  const machine = withWork();
  const { stdout, sent } = await converse(machine, [write(machine, "plan.md", "the plan\n"), unseen("rm plan.md")]);
  expect([machine.has("plan.md"), sent.includes("vanished")]).toEqual([false, false]);
  expect(stdout).toMatch(/vanished.*plan\.md/);
  machine.cli(["undo", "--turn", "--yes"]);
  expect(machine.read("plan.md")).toBe("the plan\n");
});

const edits = (machine, name, content) => [
  { tool: "Read", input: { file_path: machine.path(name) } },
  write(machine, name, content),
];

test("of two conversations at once, only the one that is named is undone, and the later editor is told", async () => {
  const machine = withWork();
  const id = randomUUID();
  let other;
  const meanwhile = async () => {
    other = await converse(machine, [unseen("echo other > .env"), ...edits(machine, "shared.md", "both\n")]);
    return unseen("echo first > src/app.ts");
  };
  await converse(machine, [unseen("rm src/new.bin; echo first > shared.md"), meanwhile], {
    args: ["--session-id", id],
  });
  expect(other.sent).toMatch(/Another conversation.*shared\.md/);
  const { stdout } = machine.cli(["undo", "--session", id.slice(0, 8), "--clean", "--yes"]);
  expect(stdout).toContain("changed by another conversation: .env, shared.md");
  expect(textsOf(machine, "src/app.ts", ".env", "shared.md")).toEqual([
    "export const edited = true;\n",
    "other\n",
    "both\n",
  ]);
  expect(machine.has("src/new.bin")).toBe(true);
});

test("a hand edit between two turns outlasts the undo of both", async () => {
  const machine = withWork();
  await converse(machine, [unseen("echo one > src/app.ts; echo one > .env")]);
  machine.sh("echo hand >> .env; echo hand > mine.md");
  await converse(machine, [unseen("echo two >> src/app.ts; echo two >> .env")], { args: ["--continue"] });
  expect(machine.read("src/app.ts")).toBe("one\ntwo\n");
  machine.cli(["undo", "--turn", "2", "--clean", "--yes"]);
  expect(textsOf(machine, "src/app.ts", ".env", "mine.md")).toEqual([
    "export const edited = true;\n",
    "one\nhand\n",
    "hand\n",
  ]);
});

test("a subagent's changes, and those after a background task has ended, belong to the turn", async () => {
  const machine = withWork();
  const before = readTree(machine.project);
  const inBackground = { ...startsSubagent, input: { ...startsSubagent.input, run_in_background: true } };
  const { requests } = await converse(
    machine,
    [unseen("rm .env"), inBackground, "It is running.", unseen("rm src/new.bin")],
    {
      subagent: [runs("sleep 2"), unseen("echo below > src/app.ts")],
    },
  );
  expect(requests[3]).toContain("<task-notification>");
  expect(textsOf(machine, ".env", "src/new.bin", "src/app.ts")).toEqual([null, null, "below\n"]);
  expect(machine.report(["undo", "--list", "--turn"])).toHaveLength(1);
  machine.cli(["undo", "--turn", "--yes"]);
  expect(readTree(machine.project)).toEqual(before);
});
