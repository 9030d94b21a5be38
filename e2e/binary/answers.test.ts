import { readdirSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { policySource } from "../../fixtures/custom.js";
import { madeUpToken } from "../../policies/support/made-up.js";
import { KNOWN_EVENTS } from "../../src/engine/api/events.js";
import { bash, event, printed, prompt, stop } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";

const SILENCE = { status: 0, stdout: "", stderr: "" };

function withPolicy(body) {
  const machine = useMachine();
  machine.write("~/.policy/policies/own.mjs", policySource("own", body, "{}"));
  return machine;
}

test("every event, known or not, gets no answer when nothing objects, and one log line", () => {
  const machine = useMachine();
  const events = [...KNOWN_EVENTS, "EventOfTomorrow"];
  for (const name of events) expect(machine.hook(event(name, { new_field: [1] })), name).toMatchObject(SILENCE);
  expect(machine.activity().map((entry) => entry.event)).toEqual(events);
});

test("a denial has the form that the client honours, and is logged without its secret", () => {
  const machine = useMachine();
  const answer = machine.hook(bash(`sudo deploy ${madeUpToken()}`));
  expect(answer).toMatchObject({ status: 0, stderr: "" });
  expect(answer.json).toEqual({
    systemMessage: expect.stringContaining("policy allow"),
    hookSpecificOutput: {
      hookEventName: "PreToolUse",
      permissionDecision: "deny",
      permissionDecisionReason: expect.stringContaining("block-sudo"),
    },
  });
  const [entry] = machine.activity();
  expect(entry).toMatchObject({
    event: "PreToolUse",
    tool: "Bash",
    session: "session-1",
    project: machine.project,
    verdict: "deny",
    policies: ["block-sudo"],
  });
  expect(entry.summary).toMatch(/^sudo deploy \[REDACTED/);
  expect(answer.stdout + JSON.stringify(entry)).not.toContain(madeUpToken());
});

test("the event on the command line stands in for a missing one", () => {
  expect(useMachine().hook({ ...bash("sudo id"), hook_event_name: undefined }, { args: ["PreToolUse"] }).verdict).toBe(
    "deny",
  );
});

test("each event gets a denial in its own form", () => {
  const machine = withPolicy('return deny("No.");');
  expect(machine.hook(printed("x")).reason).toBe("Blocked Bash by own because: No.");
  expect(machine.hook({ ...bash("ls"), ...event("PermissionRequest") }).specific.decision).toMatchObject({
    behavior: "deny",
  });
  expect(machine.hook(prompt("hi")).json).toMatchObject({
    decision: "block",
    hookSpecificOutput: { suppressOriginalPrompt: true },
  });
  for (const payload of [stop(), event("SubagentStop")])
    expect(machine.hook(payload)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("No.") });
  expect(machine.hook(event("Notification")).json.systemMessage).toContain("cannot be blocked");
  expect(machine.hook(event("WorktreeCreate"))).toMatchObject(SILENCE);
});

test("an instruction is context, and at Stop it sends the agent back", () => {
  const machine = withPolicy('return instruct("Note.");');
  expect(machine.hook(bash("ls")).specific).toEqual({
    hookEventName: "PreToolUse",
    additionalContext: "Instruction from own: Note.",
  });
  expect(machine.hook(stop())).toMatchObject({ status: 2, stdout: "", stderr: "Instruction from own: Note.\n" });
});

test("an approval counts only when nothing objects", () => {
  const machine = withPolicy("return approve();");
  expect(machine.hook(bash("ls")).specific.permissionDecision).toBe("allow");
  expect(machine.hook(bash("terraform destroy")).verdict).toBe("ask");
});

describe("failure", () => {
  test.each([
    ["", "empty"],
    ["{", "not valid JSON"],
    ["[1]", "not a JSON object"],
  ])("stdin %j names its cause", (input, cause) => {
    expect(useMachine().cli(["--hook"], { input })).toEqual({
      status: 0,
      stdout: "",
      stderr: expect.stringContaining(cause),
    });
  });

  test("fields of the wrong type are no fault", () => {
    const machine = useMachine();
    for (const tool_input of [null, "text", [], { command: 7 }, { command: { a: 1 }, file_path: [] }])
      for (const tool_name of ["Bash", "Edit", 3])
        expect(machine.hook({ ...bash(""), tool_name, tool_input, cwd: 5, session_id: {} })).toMatchObject(SILENCE);
  });

  test("a call past a limit gets an ask that names it", () => {
    const machine = useMachine();
    expect(machine.hook(bash("ls; ".repeat(300_000)))).toMatchObject({
      verdict: "ask",
      reason: expect.stringContaining("1 MB"),
    });
    expect(machine.hook(bash(`${"eval ".repeat(40)}ls`))).toMatchObject({
      verdict: "ask",
      reason: expect.stringContaining("32"),
    });
    expect(machine.hook(bash("x".repeat(65 << 20)), { cold: true })).toMatchObject({
      verdict: "ask",
      reason: expect.stringContaining("64 MB"),
    });
  });

  test("a home that cannot be written changes no verdict", () => {
    const machine = useMachine();
    const env = { POLICY_HOME: `${machine.write("~/file", "")}/policy` };
    expect(machine.hook(bash("sudo id"), { env })).toMatchObject({
      verdict: "deny",
      stderr: expect.stringContaining("cannot be written"),
    });
    expect(machine.hook(bash("ls"), { env })).toMatchObject({ status: 0, stdout: "" });
  });

  test("a damaged cache only costs time", () => {
    const machine = withPolicy('return ask("Sure?");');
    machine.hook(bash("ls"), { cold: true });
    const caches = readdirSync(machine.path("~/.policy/cache")).map((name) => `~/.policy/cache/${name}`);
    expect(caches.length).toBeGreaterThan(1);
    for (const damage of [
      (bytes) => bytes.fill(0x41, bytes.length >> 2, bytes.length >> 1),
      (bytes) => bytes.subarray(0, 100),
      () => "",
    ]) {
      for (const name of caches) machine.write(name, damage(machine.bytes(name)));
      expect(machine.hook(bash("ls"))).toMatchObject({ verdict: "ask", stderr: "" });
    }
  });
});

test("all that it writes is private", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "all"]);
  machine.write("draft.md", "draft");
  machine.hook(bash("rm draft.md"));
  const names = readdirSync(machine.path("~/.policy"), { recursive: true });
  expect(names.join()).toContain("snapshots");
  // The server removes a call's receipts after it has answered.
  const modeOf = (name) => statSync(machine.path(`~/.policy/${name}`), { throwIfNoEntry: false })?.mode ?? 0;
  expect(names.filter((name) => modeOf(name) & 0o077)).toEqual([]);
});

test("diagnostics go to stderr and a file on request", () => {
  const machine = useMachine();
  const { stderr } = machine.hook(bash("ls"), { env: { POLICY_LOG_LEVEL: "info", POLICY_HOOK_LOG_FILE: "1" } });
  expect(stderr).toContain("PreToolUse Bash: allow");
  expect(machine.read("~/.policy/logs/hooks.log")).toContain(stderr);
});

test.each([
  ["PowerShell", "Remove-Item -Recurse -Force $HOME", "deny"],
  ["Bash", `python3 -c "import shutil; shutil.rmtree('/usr')"`, "deny"],
  ["Bash", "psql -c 'DROP TABLE users'", "ask"],
  ["Bash", `python3 -c "import os; os.system('echo ${"{a,b}".repeat(40)}')"`, "ask"],
])("what the hook loads on need judges as the source does: %s %s", (tool_name, command, verdict) => {
  expect(useMachine().hook({ ...bash(command), tool_name })).toMatchObject({ verdict, stderr: "" });
});
