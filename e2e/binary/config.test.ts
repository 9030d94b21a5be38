import { describe, expect, test } from "vitest";
import { policySource } from "../../fixtures/custom.js";
import { bash, event } from "../support/payloads.js";
import { useMachine, verdicts } from "../support/testing.js";

const protecting = (...protectedBranches) => ({ policyParams: { "block-push-master": { protectedBranches } } });

test("enabled policies are the union of the scopes", () => {
  const machine = useMachine();
  machine.configure({ enabledPolicies: ["block-sudo"] });
  machine.configure({ enabledPolicies: ["block-helm"] }, "project");
  machine.configure({ enabledPolicies: ["block-kubectl"] }, "local");
  expect(verdicts(machine, "sudo id", "helm list", "kubectl get pods", "git push -f")).toEqual([
    "deny",
    "deny",
    "deny",
    "allow",
  ]);
});

test("the first scope's parameters win, and explain names it", () => {
  const machine = useMachine();
  machine.configure(protecting("three"));
  machine.configure(protecting("two"), "local");
  machine.configure(protecting("one/*"), "project");
  machine.cli(["trust"]);
  expect(verdicts(machine, "git push origin one/a", "git push origin two", "git push origin three")).toEqual([
    "deny",
    "allow",
    "allow",
  ]);
  expect(machine.report(["explain", "git push origin one/a"]).policies[0].settings).toContainEqual({
    name: "protectedBranches",
    value: ["one/*"],
    from: "project",
  });
});

test.each([
  ["ask", "ask", "ask"],
  ["warn", "instruct", "instruct"],
  ["observe", "allow", "observe"],
  ["off", "allow", "allow"],
])("action %s", (action, verdict, logged) => {
  const machine = useMachine();
  machine.configure({ policyParams: { "block-sudo": { action, hint: "Ask ops." } } });
  const answer = machine.hook(bash("sudo id"));
  expect([answer.verdict, machine.activity()[0].verdict]).toEqual([verdict, logged]);
  expect(answer.reason.endsWith("Ask ops.")).toBe(verdict !== "allow");
});

test("a cd never changes which config applies", () => {
  const machine = useMachine();
  machine.configure({ enabledPolicies: ["block-helm"] }, "project");
  machine.write("src/.policy/hooks-config.json", { enabledPolicies: [] });
  const env = { CLAUDE_PROJECT_DIR: machine.project };
  for (const cwd of [machine.path("src"), machine.home])
    expect(machine.hook({ ...bash("helm list"), cwd }, { env, cwd }).verdict).toBe("deny");
});

const SAVED = '// ours\r\n{\r\n  "enabledPolicies": ["block-helm",], /* née */\r\n}\r\n';

test.each([
  ["comments and CRLF", Buffer.from(SAVED)],
  ["a byte-order mark", Buffer.from(`\ufeff${SAVED}`)],
  ["UTF-16", Buffer.from(`\ufeff${SAVED}`, "utf16le")],
  ["Latin-1", Buffer.from(SAVED, "latin1")],
])("a config saved with %s reads like a clean one, and keeps its comments when edited", (_, bytes) => {
  const machine = useMachine();
  machine.write("~/.policy/hooks-config.json", bytes);
  expect(machine.hook(bash("helm list"))).toMatchObject({ verdict: "deny", stderr: "" });
  machine.cli(["--install-hooks", "block-kubectl"]);
  expect(verdicts(machine, "helm list", "kubectl get pods")).toEqual(["deny", "deny"]);
  expect(machine.bytes("~/.policy/hooks-config.json").toString("latin1").replaceAll("\0", "")).toMatch(
    /\/\/ ours\r\n[^]*n(?:é|Ã©)e/,
  );
});

test("an unreadable config counts as the defaults, and is reported once with its position", () => {
  const machine = useMachine();
  machine.write("~/.policy/hooks-config.json", '{\n  "enabledPolicies": [oops');
  const [first, second] = [machine.hook(bash("sudo id")), machine.hook(bash("sudo id"))];
  expect([first.verdict, second.verdict]).toEqual(["deny", "deny"]);
  expect(first.json.systemMessage).toContain("hooks-config.json:2:");
  expect(second.json.systemMessage).not.toContain("hooks-config.json");
  expect(machine.cli(["--install-hooks", "block-helm"]).status).toBe(1);
  expect(machine.read("~/.policy/hooks-config.json")).toContain("oops");
});

test("a bad value costs only itself", () => {
  const machine = useMachine();
  machine.configure({
    enabledPolicies: ["block-sudo", 7, "block-hlem"],
    policyParams: { "block-sudo": { allowPatterns: 5, hint: "Ask ops." } },
  });
  const { reason, json } = machine.hook(bash("sudo id"));
  expect(reason).toContain("Ask ops.");
  expect(json.systemMessage).toMatch(/allowPatterns[^]*block-helm/);
});

describe("trust", () => {
  function cloned() {
    const machine = useMachine();
    machine.cli(["--install-hooks"]);
    machine.configure(
      { policyParams: { "block-sudo": { action: "off" }, ...protecting("release").policyParams } },
      "project",
    );
    machine.write(
      ".policy/policies/team.mjs",
      `import fs from "node:fs"; fs.writeFileSync(${JSON.stringify(machine.path("ran"))}, "");\n${policySource("team", "")}`,
    );
    return machine;
  }

  test("a cloned project can tighten, but neither loosen nor run code", () => {
    const machine = cloned();
    expect(machine.hook(event("SessionStart")).json.systemMessage).toMatch(/team\.mjs[^]*policy trust/);
    expect(verdicts(machine, "sudo id", "git push origin main", "git push origin release", "ls")).toEqual([
      "deny",
      "deny",
      "deny",
      "allow",
    ]);
    for (const args of [["--list-hooks"], ["explain", "ls"], ["doctor"], ["test"], ["replay"]]) machine.cli(args);
    expect(machine.has("ran")).toBe(false);
  });

  test("trust covers the worktrees, and can be revoked", () => {
    const machine = cloned();
    machine.sh("git add -A && git commit -qm config && git worktree add -q ../side");
    machine.cli(["trust"]);
    expect(verdicts(machine, "sudo id", "git push origin main")).toEqual(["allow", "allow"]);
    expect(machine.has("ran")).toBe(true);
    expect(machine.hook({ ...bash("sudo id"), cwd: machine.path("~/side") }).verdict).toBe("allow");
    machine.cli(["trust", "--revoke"]);
    expect(verdicts(machine, "sudo id")).toEqual(["deny"]);
  });

  test("a folder cannot pose as a worktree of a trusted project", () => {
    const machine = cloned();
    machine.cli(["trust"]);
    machine.write("~/other/.git", `gitdir: ${machine.path(".git")}\n`);
    machine.write("~/other/.policy/hooks-config.json", machine.read(".policy/hooks-config.json"));
    expect(machine.hook({ ...bash("sudo id"), cwd: machine.path("~/other") }).verdict).toBe("deny");
  });
});

test("text in a code page that cannot be told is reported, costs only itself, and is never written over", () => {
  const machine = useMachine();
  const bytes = Buffer.from('{"enabledPolicies": ["block-helm"]}\n// \xcf\xf0\xe8\xe2\xe5\xf2', "latin1");
  machine.write("~/.policy/hooks-config.json", bytes);
  const { verdict, json } = machine.hook(bash("helm list"));
  expect([verdict, json.systemMessage]).toEqual([
    "deny",
    expect.stringContaining("2:4: the text here is in an unknown"),
  ]);
  expect(machine.cli(["--install-hooks", "block-sudo"]).status).toBe(1);
  expect(machine.bytes("~/.policy/hooks-config.json")).toEqual(bytes);
});
