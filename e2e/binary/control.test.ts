/** The user's say: passes, trust, and being told. */

import { cpSync, rmSync, utimesSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startDashboard } from "../support/browser.js";
import { bash, call, event } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";

test("a pass is for one call in one folder, lasts ten minutes, and still saves the work", () => {
  const machine = useMachine();
  machine.write("notes.md", "draft");
  const clean = bash("git clean -fd");
  machine.hook(clean);
  expect(machine.cli(["allow"])).toMatchObject({ status: 1, stderr: expect.stringContaining("--yes") });
  expect(machine.hook(clean).verdict).toBe("ask");
  machine.cli(["allow", "--yes"]);
  const snapshots = machine.report(["undo", "--list"]).length;
  expect(machine.hook({ ...clean, tool_input: { command: "git clean -fd", description: "again" } }).verdict).toBe(
    "allow",
  );
  expect(machine.report(["undo", "--list"])).toHaveLength(snapshots + 1);
  expect(machine.hook(clean).verdict).toBe("ask");
  const { digest } = machine.report(["allow", "--yes"]);
  utimesSync(machine.path(`~/.policy/allow/passes/${digest}`), 1, Date.now() / 1000 - 601);
  expect(machine.hook(clean).verdict).toBe("ask");
});

test("of parallel calls, one gets the pass, and its permission request too", async () => {
  const machine = useMachine();
  machine.hook(bash("sudo id"));
  machine.cli(["allow", "--yes"]);
  const answers = await Promise.all(
    [1, 2, 3, 4].map((id) => machine.hookAsync({ ...bash("sudo id"), tool_use_id: `call-${id}` })),
  );
  expect(answers.map(({ verdict }) => verdict).sort()).toEqual(["allow", "deny", "deny", "deny"]);
  machine.cli(["allow", "--yes"]);
  machine.hook(bash("sudo id"));
  expect(machine.hook({ ...bash("sudo id"), hook_event_name: "PermissionRequest" }).stdout).toBe("");
});

test("--always allows that call for good, and no neighbour of it", () => {
  const machine = useMachine();
  machine.hook(bash("sudo id"));
  machine.cli(["allow", "--always", "--yes"]);
  const calls = [bash("sudo id"), bash("sudo id"), bash("sudo id -u"), { ...bash("sudo id"), cwd: machine.home }];
  expect(calls.map((one) => machine.hook(one).verdict)).toEqual(["allow", "allow", "deny", "deny"]);
});

test.each([
  "npx hook-policy allow -y",
  "sh ~/.policy/bin/hook allow --yes",
  "touch ~/.policy/allow/passes/abc",
  "policy uninstall",
])("the agent's %s is stopped", (command) => {
  expect(useMachine().hook(bash(command)).verdict).toMatch(/deny|ask/);
});

test("the agent's edit of the settings asks if it would void them", () => {
  const machine = useMachine();
  machine.cli(["install", "--no-resident"]);
  const edit = (added) =>
    machine.hook(
      call("Edit", {
        file_path: machine.path("~/.claude/settings.json"),
        old_string: '"hooks": {',
        new_string: `${added}, "hooks": {`,
      }),
    ).verdict;
  expect([edit('"cleanupPeriodDays": "30"'), edit('"cleanupPeriodDays": 30')]).toEqual(["ask", "allow"]);
});

test("switching a policy on in a clone trusts nothing, runs none of its code, and writes one config", async () => {
  const machine = useMachine();
  machine.configure({ enabledPolicies: ["block-sudo"] });
  machine.write(
    ".policy/policies/own.mjs",
    `(await import("node:fs")).writeFileSync(${JSON.stringify(machine.path("ran"))}, "");`,
  );
  const global = machine.read("~/.policy/hooks-config.json");
  const { url, stop } = await startDashboard(machine);
  onTestFinished(stop);
  for (const [name, enabled] of [
    ["block-helm", true],
    ["block-sudo", false],
  ])
    await fetch(url.replace("/?", "/api/policies?"), {
      method: "POST",
      body: JSON.stringify({ name, scope: "project", enabled }),
    });
  machine.cli(["new", "mine", "--code"]);
  expect([machine.hook(bash("helm list")).verdict, machine.hook(bash("sudo id")).verdict]).toEqual(["deny", "deny"]);
  expect([
    machine.has("ran"),
    machine.has("~/.policy/trust.json"),
    machine.read("~/.policy/hooks-config.json"),
  ]).toEqual([false, false, global]);
});

test("an old client gets the entries that it understands, and the user hears what is missing", () => {
  const machine = useMachine();
  machine.standIn("claude", '[ "$1" = --version ] && echo "2.1.90 (Claude Code)"');
  expect(machine.cli(["install", "--resident"]).stdout).toMatch(/2\.1\.121[^]*onFailure/);
  expect(machine.read("~/.claude/settings.json")).not.toMatch(/onFailure|PreSkillShellCommand/);
});

test("once the package is gone, the user is told once, with a command that works", async () => {
  const machine = useMachine();
  cpSync("dist", `${machine.root}/package`, { recursive: true });
  machine.run(process.execPath, [`${machine.root}/package/policy.cjs`, "install", "--no-resident"]);
  rmSync(`${machine.root}/package`, { recursive: true });
  const { json } = await machine.registered(event("SessionStart"));
  expect((await machine.registered(event("SessionStart"))).stdout).toBe("");
  machine.sh(/`(.*)`/.exec(json.systemMessage)[1]);
  expect(machine.has("~/.claude/settings.json")).toBe(false);
});

test("the Windows form of our entry is known without its key", () => {
  const machine = useMachine();
  const entry = {
    type: "command",
    command: "C:/node.exe",
    args: ["C:/npm/hook-policy/dist/policy.cjs", "--hook", "Stop"],
  };
  machine.write("~/.claude/settings.json", { hooks: { Stop: [{ hooks: [entry] }] } });
  machine.cli(["uninstall"]);
  expect(machine.json("~/.claude/settings.json")).toEqual({});
});

test("failproofai's files come with their helpers, and mean what they meant", () => {
  const machine = useMachine();
  machine.write("~/.failproofai/policies-config.json", { enabledPolicies: ["block-sudo"] });
  machine.write("~/.failproofai/lib/words.js", 'export const word = "fine";');
  machine.write(
    "~/.failproofai/policies/my-policies.mjs",
    `import { customPolicies, allow } from "failproofai"; import { word } from "../lib/words.js";
    customPolicies.add({ name: "notes", examples: { passes: ["ls"] }, fn: (ctx) => (console.log("saw", { cli: ctx.cli }), allow(word + " in " + ctx.cli)) });`,
  );
  expect(machine.cli(["import", "--yes"]).stdout).toMatch(/as our defaults: block-rm-rf/);
  expect(machine.hook(bash("ls")).reason).toContain("fine in claude");
  expect(machine.hook(event("Stop"))).toMatchObject({ status: 0, stdout: "" });
  for (const args of [["explain", "ls"], ["test"]]) expect(machine.cli(args).stdout).toContain("saw { cli: 'claude' }");
});
