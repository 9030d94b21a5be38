import { expect, test } from "vitest";
import { catalogue } from "../../policies/index.js";
import { policySource, ruleSource } from "../../fixtures/custom.js";
import { examine } from "../../src/ui/doctor/examine.js";
import { Setup } from "../../src/engine/setup.js";
import { managedSettingsPaths } from "../../src/agents/claude-code/locations.js";
import { realWorld } from "../../src/services/world.js";
import { bash } from "../support/payloads.js";
import { installResident } from "../support/resident.js";
import { useMachine } from "../support/testing.js";

const SETTINGS = "~/.claude/settings.json";

function installed() {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  return machine;
}

const edit = (change) => (machine) => {
  const settings = machine.json(SETTINGS);
  change(settings.hooks, settings);
  machine.write(SETTINGS, settings);
};
const writes = (path, content) => (machine) => machine.write(path, content);
const otherHook = (entry) => edit((hooks) => hooks.Stop.push({ hooks: [{ type: "command", ...entry }] }));
const moves = (name) => (machine) =>
  machine.write(
    "~/.policy/bin/hook",
    machine.read("~/.policy/bin/hook").replace(new RegExp(`^${name}=.*`, "m"), `${name}=/gone`),
  );

test("a sound install has no finding, and the test call is not activity", () => {
  const machine = installed();
  otherHook({ command: '"$CLAUDE_PROJECT_DIR"/check.sh', timeout: 600 })(machine);
  machine.write("check.sh", "", 0o755);
  expect(machine.cli(["doctor"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("last called it: never"),
  });
  machine.hook(bash("ls"));
  expect(machine.report(["doctor"])).toMatchObject({
    protected: true,
    findings: [],
    installations: [{ scope: "user", answer: "deny", ms: expect.any(Number) }],
    lastCall: machine.activity()[0].time,
  });
});

test.each([
  ["not-installed", 1, (machine) => machine.cli(["--remove-hooks"])],
  ["double-install", 0, (machine) => machine.cli(["--install-hooks", "--scope", "local"])],
  ["hooks-disabled", 1, writes(".claude/settings.local.json", { disableAllHooks: true })],
  ["settings-dropped", 1, writes(".claude/settings.json", "{ // a comment\n}")],
  ["no-policies", 1, writes("~/.policy/hooks-config.json", { enabledPolicies: [] })],
  ["config", 1, writes("~/.policy/hooks-config.json", { customPolicyTimeoutMs: "soon" })],
  ["unknown-policy", 1, writes("~/.policy/hooks-config.json", { enabledPolicies: ["defaults", "block-rmrf"] })],
  ["rule", 1, writes("~/.policy/rules/own.md", ruleSource("pattern: ("))],
  ["custom", 1, writes("~/.policy/policies/own.mjs", "throw new Error('broken');")],
  ["untrusted", 1, writes(".policy/policies/own.mjs", policySource("own", ""))],
  ["unknown-event", 0, edit((hooks) => (hooks.PreToolCall = []))],
  ["malformed-hook", 0, edit((hooks) => hooks.Stop.push({ command: "true" }))],
  ["timeout-in-milliseconds", 0, otherHook({ command: "true", timeout: 5000 })],
  ["missing-script", 0, otherHook({ command: 'python3 "$CLAUDE_PROJECT_DIR"/.claude/hooks/gone.py' })],
])("it finds %s, with a fix, and exits %i", (id, status, breakIt) => {
  const machine = installed();
  breakIt(machine);
  const ran = machine.cli(["doctor", "--json"]);
  expect(JSON.parse(ran.stdout).findings).toMatchObject([{ id, fix: expect.stringMatching(/\w/) }]);
  expect(ran.status).toBe(status);
});

test.each([
  ["missing-event", edit((hooks) => delete hooks.Stop)],
  ["missing-event", edit((hooks) => (hooks.PreToolUse[0].matcher = "Edit"))],
  ["double-install", edit((hooks) => hooks.PreToolUse.push(hooks.PreToolUse[0]))],
  ["node-moved", moves("node")],
  ["package-moved", moves("entry")],
  ["no-answer", (machine) => machine.sh("rm ~/.policy/bin/hook")],
  [
    "resident-address",
    (machine) => {
      machine.cli(["--install-hooks", "--resident"]);
      machine.sh("rm ~/.policy/resident.json");
    },
  ],
])("it finds %s, and --fix repairs it %#", (id, breakIt) => {
  const machine = installed();
  breakIt(machine);
  expect(machine.report(["doctor"]).findings).toMatchObject([{ id }]);
  machine.cli(["doctor", "--fix"]);
  expect(machine.report(["doctor"]).findings.filter((finding) => finding.id !== "server-down")).toEqual([]);
});

test("it does not run a command that a cloned project put under our marker", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "--scope", "project"]);
  machine.cli(["trust", "--revoke"]);
  const settings = machine.json(".claude/settings.json");
  settings.hooks.PreToolUse[0].hooks[0].command = `touch ran; ${settings.hooks.PreToolUse[0].hooks[0].command}`;
  machine.write(".claude/settings.json", settings);
  expect(machine.report(["doctor"]).findings).toContainEqual(expect.objectContaining({ id: "foreign-command" }));
  expect(machine.has("ran")).toBe(false);
});

test.each(["disableAllHooks", "allowManagedHooksOnly"])("it finds %s in managed settings", async (key) => {
  const machine = installed();
  const world = realWorld(machine.env, { dryRun: true });
  // The real path belongs to the whole machine, so it is read from the throwaway home instead.
  const [managed, standIn] = [managedSettingsPaths(world)[0], machine.write("~/managed.json", { [key]: true })];
  const moved = (read) => (path) => read(path === managed ? standIn : path);
  const files = { ...world.files, info: moved(world.files.info), read: moved(world.files.read) };
  const { findings } = await examine(new Setup({ ...world, files }, catalogue, machine.project));
  expect(findings).toContainEqual(expect.objectContaining({ id: "managed-settings", severity: "error" }));
});

test("a resident server that is down is an error only while a conversation is open", () => {
  const machine = useMachine();
  const resident = installResident(machine);
  const examined = () => machine.report(["doctor"]);
  expect(examined()).toMatchObject({ protected: true, findings: [{ id: "server-down" }] });
  resident.join();
  machine.cli(["serve", "--stop"]);
  expect(examined()).toMatchObject({ protected: false, findings: [{ id: "server-down" }] });
});
