import { lstatSync, readdirSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { answered } from "../support/machine.js";
import { bash, event } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";

const SETTINGS = "~/.claude/settings.json";
const theirs = {
  model: "née",
  hooks: {
    PreToolUse: [{ matcher: "Bash", hooks: [{ type: "command", command: "policy-of-theirs --hook" }] }],
    Stop: [],
  },
};

/** Runs the registered command as the client does. */
function runRegistered(machine, payload, { file = SETTINGS, ...options } = {}) {
  const { command } = machine.json(file).hooks[payload.hook_event_name].at(-1).hooks[0];
  return answered(machine.run("/bin/sh", ["-c", command], { input: machine.payload(payload), cwd: "/", ...options }));
}

test.each([
  ["two spaces", `${JSON.stringify(theirs, null, 2)}\n`],
  ["tabs, CRLF and a byte-order mark", `\ufeff${JSON.stringify(theirs, null, "\t").replaceAll("\n", "\r\n")}`],
  ["one line", JSON.stringify(theirs)],
  ["Latin-1", Buffer.from(JSON.stringify(theirs, null, 4), "latin1")],
  ["empty hooks", '{ "hooks": { } }'],
  ["nothing", ""],
])("settings with %s: twice equals once, and removing gives back every byte", (_, content) => {
  const machine = useMachine();
  machine.write(SETTINGS, content);
  expect(machine.cli(["--install-hooks"]).status).toBe(0);
  const once = machine.bytes(SETTINGS);
  expect(once.toString()).toContain("hook-policy");
  machine.cli(["--install-hooks"]);
  expect(machine.bytes(SETTINGS)).toEqual(once);
  machine.cli(["--remove-hooks"]);
  expect(machine.bytes(SETTINGS)).toEqual(Buffer.from(content));
});

test("what others add in between survives removal", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  const settings = machine.json(SETTINGS);
  settings.hooks.Stop[0].hooks.push({ type: "command", command: "say done" });
  machine.write(SETTINGS, { ...settings, model: "other" });
  machine.cli(["--remove-hooks"]);
  expect(machine.json(SETTINGS)).toEqual({
    hooks: { Stop: [{ hooks: [{ type: "command", command: "say done" }] }] },
    model: "other",
  });
});

test("it writes through a symlink, keeps the mode and leaves a backup", () => {
  const machine = useMachine();
  const target = machine.write("~/dotfiles/claude.json", theirs, 0o640);
  machine.sh("mkdir .claude && ln -s ../dotfiles/claude.json .claude/settings.json", machine.home);
  const { backup } = machine.report(["--install-hooks"]);
  expect(lstatSync(machine.path(SETTINGS)).isSymbolicLink()).toBe(true);
  expect(statSync(target).mode & 0o777).toBe(0o640);
  expect(machine.json(target).hooks.PreToolUse).toHaveLength(2);
  expect(machine.json(backup)).toEqual(theirs);
});

test("settings that do not parse are left alone", () => {
  const machine = useMachine();
  const text = '{\n  "model": "x",\n}';
  machine.write(SETTINGS, text);
  for (const flag of ["--install-hooks", "--remove-hooks"])
    expect(machine.cli([flag])).toMatchObject({ status: 1, stderr: expect.stringMatching(/line \d, column \d+/) });
  expect(machine.read(SETTINGS)).toBe(text);
  expect(machine.has("~/.policy/hooks-config.json")).toBe(false);
});

test("names add to what is on, and are taken off again", () => {
  const machine = useMachine();
  const on = () => machine.report(["--list-hooks"]).policies.flatMap(({ name, enabled }) => (enabled ? [name] : []));
  const defaults = on();
  machine.cli(["--install-hooks", "block-helm"]);
  expect(on().sort()).toEqual([...defaults, "block-helm"].sort());
  machine.cli(["--remove-hooks", "block-helm", "block-sudo"]);
  expect(on()).toEqual(defaults.filter((name) => name !== "block-sudo"));
  expect(machine.cli(["--install-hooks", "block-suod"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("block-sudo"),
  });
});

test("the registered command needs no Node on the PATH, and outlives its Node and its package", () => {
  const machine = useMachine();
  const versions = machine.path("~/.nvm/versions/node");
  machine.sh(
    `mkdir -p v20/bin v22/bin && cp '${process.execPath}' v20/bin/node && cp -r '${process.cwd()}/dist' v20/dist`,
    machine.path(`${machine.write(`${versions}/x`, "")}/..`),
  );
  machine.run(`${versions}/v20/bin/node`, [`${versions}/v20/dist/policy.cjs`, "--install-hooks"]);
  const env = { PATH: "/nonexistent" };
  expect(runRegistered(machine, bash("sudo id"), { env }).verdict).toBe("deny");
  machine.sh("mv v20/bin/node v22/bin/ && rm -r v20", versions);
  expect(runRegistered(machine, bash("sudo id"), { env }).verdict).toBe("deny");
  expect(machine.report(["doctor"]).findings.map(({ id }) => id)).toEqual(["node-moved", "package-moved"]);
  expect(machine.report(["doctor", "--fix"]).findings).toEqual([]);
});

test("with its files gone, the hook says that it is off", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  machine.sh("rm -r .policy", machine.home);
  expect(runRegistered(machine, event("SessionStart")).json.systemMessage).toContain("is OFF");
});

test("project scope names no path of this machine, and tells a teammate how to get the product", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "--scope", "project"], { cwd: machine.path("src") });
  const file = ".claude/settings.json";
  for (const path of [machine.root, process.cwd(), process.execPath])
    expect(machine.read(file) + machine.read(".policy/hooks-config.json")).not.toContain(path);
  expect(runRegistered(machine, bash("sudo id"), { file }).verdict).toBe("deny");
  const teammate = { HOME: machine.path("~/nobody"), PATH: "/nonexistent" };
  expect(runRegistered(machine, event("SessionStart"), { file, env: teammate })).toMatchObject({
    status: 0,
    json: { systemMessage: expect.stringContaining("npm install") },
  });
});

test("git ignores what local scope writes", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "--scope", "local"]);
  expect(readdirSync(machine.path(".claude"))).toContain("settings.local.json");
  expect(machine.sh("git status --porcelain -uall")).not.toContain("local");
});

test("two scopes earn a warning, and --scope all removes both", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  machine.cli(["--install-hooks", "--scope", "local", "--cwd", machine.project], { cwd: "/" });
  const { stdout, stderr } = machine.cli(["--list-hooks"]);
  expect(stdout + stderr).toContain("twice");
  machine.cli(["--remove-hooks", "--scope", "all"]);
  expect(machine.report(["--list-hooks"]).installations).toEqual([]);
  expect(machine.has("~/.policy/hooks-config.json")).toBe(true);
});

test("CLAUDE_CONFIG_DIR and POLICY_HOME move the files", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "block-helm"], {
    env: { CLAUDE_CONFIG_DIR: machine.path("~/c"), POLICY_HOME: machine.path("~/p") },
  });
  expect(runRegistered(machine, bash("helm list"), { file: "~/c/settings.json" }).verdict).toBe("deny");
  expect([machine.has("~/.claude"), machine.has("~/.policy")]).toEqual([false, false]);
});
