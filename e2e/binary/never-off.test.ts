import { describe, expect, test } from "vitest";
import { catalogue } from "../../policies/index.js";
import { defaultNames } from "../../src/engine/config/defaults.js";
import { MARKER } from "../support/clones.js";
import { BINARY } from "../support/machine.js";
import { bash, event, result } from "../support/payloads.js";
import { FORMAT_2, withRelease } from "../support/releases.js";
import { useMachine, verdicts } from "../support/testing.js";

const GLOBAL = "~/.policy/hooks-config.json";
const statusOf = (machine) => machine.cli(["statusline"], { input: '{"session_id":"session-1"}' }).stdout.trim();
const findingsOf = (machine) => Object.fromEntries(machine.report(["doctor"]).findings.map((own) => [own.id, own]));

describe('"defaults"', () => {
  test("is what the installer writes, and single policies go in and out beside it", () => {
    const machine = useMachine();
    const listAfter = (...args) => (machine.cli(args), machine.json(GLOBAL).enabledPolicies);
    expect(listAfter("install", "--no-resident")).toEqual(["defaults"]);
    expect(listAfter("install", "block-kubectl", "block-sudo")).toEqual(["defaults", "block-kubectl"]);
    expect(listAfter("uninstall", "block-sudo")).toEqual(["defaults", "block-kubectl", "-block-sudo"]);
    expect(verdicts(machine, "sudo id", "kubectl get pods", "rm -rf ~")).toEqual(["allow", "deny", "deny"]);
    expect(findingsOf(machine)).toEqual({});
    expect(listAfter("install", "block-sudo")).toEqual(["defaults", "block-kubectl"]);
    expect(listAfter("uninstall", "all")).toEqual([]);
    expect(listAfter("install", "defaults")).toEqual(["defaults"]);
  });

  test("less one policy does not keep a team's list from having that policy", () => {
    const machine = useMachine();
    machine.configure({ enabledPolicies: ["defaults", "-block-sudo"] });
    machine.configure({ enabledPolicies: ["block-sudo"] }, "project");
    expect(machine.hook(bash("sudo id"), { args: ["--trust"] }).verdict).toBe("deny");
  });

  test("is missing from an old list, whose lack of newer defaults doctor names", () => {
    const machine = useMachine();
    machine.cli(["install", "--no-resident"]);
    machine.configure({
      enabledPolicies: defaultNames(catalogue).filter((name) => name !== "protect-keys" && name !== "block-sudo"),
    });
    expect(findingsOf(machine)["defaults-missing"]).toMatchObject({
      severity: "warning",
      message: "enabledPolicies lacks these defaults: protect-keys.",
    });
  });
});

test.each([
  ["a list", { enabledPolicies: ["inject-context"] }, "global", "--install-hooks defaults"],
  ["an action", { policyParams: { "block-rm-rf": { action: "observe" } } }, "global", "Remove the action"],
  ["a team's config", { enabledPolicies: ["defaults", "-block-rm-rf"] }, "project", "--install-hooks block-rm-rf"],
])("core protection that %s leaves off is told by doctor, the status line and the start", (_, config, scope, fix) => {
  const machine = useMachine();
  machine.cli(["install", "--no-resident", "--scope", scope === "global" ? "user" : scope]);
  machine.cli(["trust", "--revoke"]);
  machine.configure(config, scope);
  const { json } = machine.hook(event("SessionStart"), { args: scope === "global" ? [] : ["--trust"] });
  expect(json.systemMessage).toMatch(new RegExp(`Core protection is off: block-rm-rf.*${fix}`));
  expect(statusOf(machine)).toBe("core protection OFF (policy doctor)");
  expect(machine.cli(["doctor"])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("Core protection is off"),
  });
});

test("a mistyped wrapper or pattern of the user's costs only itself, and a star hides no script", () => {
  const machine = useMachine();
  machine.write("clean.sh", "#!/bin/sh\nrm -rf ~\n");
  machine.configure({
    wrappers: ["with-env ${PROFILE", "in-box *", "*.sh"],
    policyParams: { "block-sudo": { allowPatterns: ['sudo "${', "sudo ls"] } },
  });
  expect(machine.hook(bash("ls")).json.systemMessage).toMatch(/json:3:5: this entry of wrappers[^]*allowPatterns/);
  expect(verdicts(machine, "in-box dev rm -rf ~", "./clean.sh all", "sudo id", "sudo ls")).toEqual([
    "deny",
    "deny",
    "deny",
    "allow",
  ]);
});

test("doctor says when nothing can be written, and a revoke that fails says so", () => {
  const machine = useMachine();
  machine.cli(["install", "--no-resident"]);
  machine.cli(["trust"]);
  const onFullDisk = (...args) =>
    machine.run("/bin/sh", ["-c", 'trap "" XFSZ; ulimit -f 0; exec "$@"', "sh", process.execPath, BINARY, ...args]);
  expect(onFullDisk("doctor").stdout).toContain("Nothing can be written");
  expect(onFullDisk("trust", "--revoke")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("STILL trusted"),
  });
});

describe("two registrations", () => {
  const send = (machine, scope, command) =>
    machine.hookAsync(
      { ...bash(command), timestamp: new Date().toISOString() },
      { args: ["--agent=copilot", `--scope=${scope}`] },
    );

  test("judge each of many calls once, whether they come in turn or at once", async () => {
    const machine = useMachine();
    const commands = ["sudo id", ...Array.from({ length: 32 }, (_, number) => `echo ${number}`), "sudo id", "sudo id"];
    for (const [index, command] of commands.entries()) {
      const first = send(machine, "user", command);
      if (index % 2 === 0) await first;
      await Promise.all([first, send(machine, "project", command)]);
    }
    expect(machine.activity().map(({ summary }) => summary)).toEqual(commands);
  });

  test("judge a call again when the first dies over it", async () => {
    const machine = useMachine();
    machine.write(
      "~/.policy/policies/once.mjs",
      `import fs from "node:fs"; import { customPolicies, deny } from "hook-policy";
const path = ${JSON.stringify(machine.path("died"))};
customPolicies.add({ name: "once", fn() {
  if (fs.existsSync(path)) return deny("No.");
  fs.writeFileSync(path, "");
  process.kill(process.ppid, "SIGKILL");
} });`,
    );
    expect((await send(machine, "user", "ls")).stdout).toBe("");
    expect((await send(machine, "project", "ls")).verdict).toBe("deny");
  });

  test.each([
    [["plugin", "install"], "allow"],
    [["install", "plugin"], "allow"],
    [["plugin", "install", "plugin"], "deny"],
    [["install", "plugin", "plugin"], "deny"],
    [["plugin", "plugin", "install"], "allow"],
  ])("after starts heard by %j, the plugin's answer to sudo is %s", (order, verdict) => {
    const machine = useMachine();
    machine.cli(["install", "--no-resident"]);
    for (const by of order)
      machine.hook(event("SessionStart", { source: "resume" }), { args: by === "plugin" ? ["--plugin"] : [] });
    expect(machine.hook(bash("sudo id"), { args: ["--plugin"] }).verdict).toBe(verdict);
  });
});

describe("Cursor's here-document", () => {
  const cursorCall = (machine, command) => ({
    hook_event_name: "preToolUse",
    conversation_id: "one",
    cursor_version: "2.4.0",
    workspace_roots: [machine.project],
    tool_name: "Shell",
    tool_input: { command },
  });
  const lineIn = (machine, file) => {
    const { hooks } = machine.json(file);
    return hooks.preToolUse?.[0].command ?? hooks.PreToolUse[0].hooks[0].command;
  };
  const sendAsCursor = (machine, line, command, shell = "/bin/sh") =>
    machine.run(shell, ["-c", `${line} <<'EOF'\n${JSON.stringify(cursorCall(machine, command))}\nEOF`]).stdout;

  test.each([
    ["~/.cursor/hooks.json", ["--agent", "cursor"]],
    [".cursor/hooks.json", ["--agent", "cursor", "--scope", "project"]],
    ["~/.claude/settings.json", ["--no-resident"]],
  ])("reaches the guard through the line in %s, and is never run as shell", (file, flags) => {
    const machine = useMachine();
    machine.cli(["install", ...flags]);
    const line = lineIn(machine, file);
    for (const shell of ["/bin/sh", "/bin/bash"])
      expect(JSON.parse(sendAsCursor(machine, line, `sudo ${shell}`, shell)).permission).toBe("deny");
    machine.sh("rm -r ~/.policy/bin");
    expect(sendAsCursor(machine, line, "echo $(touch ~/project-code-ran)")).toContain("hook-policy is OFF");
    expect(machine.has(MARKER)).toBe(false);
  });

  test.each([
    [
      "its first call",
      (machine, file) => expect(sendAsCursor(machine, lineIn(machine, file), "ls")).toContain("same call again"),
    ],
    ["doctor --fix", (machine) => machine.cli(["doctor", "--fix"])],
    ["a conversation in Claude Code", (machine) => machine.hook(event("SessionStart"))],
  ])("has an old install mended by %s", (_, mend) => {
    const machine = useMachine();
    const file = "~/.cursor/hooks.json";
    const release = withRelease(machine, FORMAT_2);
    release.cli(["install", "--agent", "cursor", "--no-resident"]);
    release.upgrade();
    expect(findingsOf(machine)["broken-line"].severity).toBe("error");
    mend(machine, file);
    expect(JSON.parse(sendAsCursor(machine, lineIn(machine, file), "sudo id")).permission).toBe("deny");
    expect(findingsOf(machine)).toEqual({});
  });

  test("is no reason to rewrite the lines that Codex has trusted", () => {
    const machine = useMachine();
    withRelease(machine, FORMAT_2).cli(["install", "--agent", "codex", "--yes"]);
    const before = machine.read("~/.codex/hooks.json");
    machine.cli(["install", "--agent", "codex"]);
    expect(machine.read("~/.codex/hooks.json")).toBe(before);
    expect(findingsOf(machine)).toEqual({});
  });
});

describe("an ask", () => {
  const asked = (name) => ({ ...bash(`rm -rf ~/Documents/${name}`), tool_use_id: name });

  test.each([
    ["that ran", (call) => result(call), []],
    ["that ran and failed", (call) => ({ ...call, hook_event_name: "PostToolUseFailure", error: "" }), []],
    ["that ran in an agent with no call ids", (call) => result(call), ["--agent=copilot"]],
  ])("%s is neither counted nor offered, and one that was refused is", (_, ended, args) => {
    const machine = useMachine();
    machine.sh("mkdir -p ~/Documents/refused ~/Documents/approved");
    const [refused, approved] = ["refused", "approved"].map((name) => ({
      ...asked(name),
      ...(args[0] && { tool_use_id: undefined }),
    }));
    expect([refused, approved].map((call) => machine.hook(call, { args }).verdict)).toEqual(["ask", "ask"]);
    if (args.length === 0) machine.hook({ ...approved, hook_event_name: "PermissionRequest" });
    machine.hook(ended(approved), { args });
    expect(machine.report(["log", "--stats"])).toMatchObject({ verdicts: { ask: 2 }, approved: 1 });
    expect(machine.report(["log", "--verdict", "ask"]).map((entry) => "stop" in entry)).toEqual([true, false]);
    expect(statusOf(machine)).toBe("guard on · 1 stopped");
    expect(machine.report(["allow"]).summary).toBe("rm -rf ~/Documents/refused");
    expect(machine.cli(["log"]).stdout).toContain("asked about, and approved");
  });
});

test("inside the client, policy allow needs no terminal and takes that conversation's stop", () => {
  const machine = useMachine();
  machine.hook(bash("sudo id"));
  machine.hook({ ...bash("sudo ls"), session_id: "another" });
  expect(machine.cli(["allow"]).status).toBe(1);
  expect(machine.cli(["allow"], { env: { CLAUDECODE: "1", CLAUDE_CODE_SESSION_ID: "session-1" } }).status).toBe(0);
  expect(verdicts(machine, "sudo ls", "sudo id", "sudo id")).toEqual(["deny", "allow", "deny"]);
});
