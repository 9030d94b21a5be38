import { expect, test } from "vitest";
import { madeUpToken } from "../../policies/support/made-up.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";

/** A conversation, its resumed copy and its subagent, with six calls among them. */
function withTranscripts() {
  const machine = useMachine();
  const entry = (type, block) => ({ type, cwd: machine.project, gitBranch: "feature", message: { content: [block] } });
  const use = (id, command) => entry("assistant", { type: "tool_use", id, name: "Bash", input: { command } });
  const save = (name, lines) =>
    machine.write(
      `~/.claude/projects/one/${name}.jsonl`,
      lines.map((line) => (typeof line === "string" ? line : JSON.stringify(line))).join("\n"),
    );
  const [first, delegated] = [use("1", "sudo id"), use("6", "helm list")];
  save("a", [
    { type: "summary" },
    first,
    '{"type": "assistant", "mess',
    use("2", `touch ran # ${"x".repeat(2 << 10)}`),
    { ...entry("user", { type: "tool_result", tool_use_id: "2", content: "x".repeat(2 << 20) }), toolUseResult: "" },
    use("3", "cat notes.txt"),
    { ...entry("user", { type: "tool_result", tool_use_id: "3" }), toolUseResult: { stdout: madeUpToken() } },
    use("4", "git reset --hard"),
    { type: "progress", data: { type: "agent_progress", message: delegated } },
  ]);
  save("b", [first, use("5", `sudo deploy ${madeUpToken()}`)]);
  save("a/subagents/agent-1", [delegated]);
  machine.write("src/app.ts", "edited");
  return machine;
}

test("it counts each call once, reports by policy, and has no side effect", () => {
  const machine = withTranscripts();
  const before = readTree(machine.home);
  const report = machine.report(["replay"]);
  expect(report).toMatchObject({ transcripts: 3, toolCalls: 6, malformedLines: 1, verdicts: { deny: 2, allow: 4 } });
  expect(report.policies).toMatchObject([
    { name: "block-sudo", verdicts: { deny: 2 }, examples: [{ summary: "sudo id" }, {}] },
    { name: "sanitize-api-keys", verdicts: { replace: 1 } },
    { name: "protect-uncommitted-work", undecided: 1 },
  ]);
  const { stdout } = machine.cli(["replay"]);
  expect(stdout).toContain("depends on the state of the git tree");
  expect(stdout + JSON.stringify(report)).not.toContain(madeUpToken());
  expect(readTree(machine.home)).toEqual(before);
});

test("--policy tries policies that are not enabled, on the paths given", () => {
  const machine = withTranscripts();
  const path = machine.path("~/.claude/projects/one/a/subagents");
  expect(machine.report(["replay", "--policy", "block-helm", path])).toMatchObject({
    toolCalls: 1,
    policies: [{ name: "block-helm", verdicts: { deny: 1 } }],
  });
});
