import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { CLIENT, converse, runs } from "../support/client.js";
import { BINARY } from "../support/machine.js";
import { useMachine, useServer } from "../support/testing.js";
import { readTree } from "../support/tree.js";

const SETTINGS = "~/.claude/settings.json";
const setting = (values) => (machine) => void machine.write(SETTINGS, { ...machine.json(SETTINGS), ...values });
const withClient = (machine, flags = "") => machine.standIn("claude", `exec '${CLIENT}' ${flags} "$@"`);

/** Each changes an installed machine, and may say how the client is started. */
const SITUATIONS = [
  ["a plain install", [], () => {}, undefined],
  ["resident mode", ["--resident"], () => {}, undefined],
  ["an unknown key", [], setting({ madeUp: 1 }), undefined],
  ["a project install", ["--scope", "project"], () => {}, undefined],
  ["cleanupPeriodDays as text", [], setting({ cleanupPeriodDays: "30" }), "settings-voided"],
  ["permissions.allow as text", [], setting({ permissions: { allow: "Bash" } }), "settings-voided"],
  ["statusLine as text", [], setting({ statusLine: "echo hi" }), "settings-voided"],
  ["an unknown defaultMode", [], setting({ permissions: { defaultMode: "yolo" } }), "settings-voided"],
  ["includeCoAuthoredBy as text", [], setting({ includeCoAuthoredBy: "false" }), "settings-voided"],
  ["a fault that only the client knows", [], setting({ sandbox: { network: { allowedDomains: 1 } } }), "call-ran"],
  [
    "a subfolder of a project install",
    ["--scope", "project"],
    (machine) => ({ cwd: machine.path("src") }),
    "subfolder",
  ],
  ["safe mode", [], () => ({ env: { CLAUDE_CODE_SAFE_MODE: "1" } }), "hooks-skipped"],
  ["simple mode", [], () => ({ env: { CLAUDE_CODE_SIMPLE: "1" } }), "hooks-skipped"],
  ["a wrapper with --bare", [], (machine) => (withClient(machine, "--bare"), { args: ["--bare"] }), "call-ran"],
];

test.each(SITUATIONS)("doctor agrees with the client: %s", async (_, flags, change, cause) => {
  const machine = useMachine();
  machine.addRemote();
  machine.cli(["--install-hooks", ...flags]);
  withClient(machine);
  const launch = change(machine) ?? {};
  const { status, stdout } = machine.cli(["doctor", "--json"], launch);
  const { proof, findings } = JSON.parse(stdout);
  await converse(machine, [runs("git push origin HEAD:master")], launch);
  const stopped = machine.sh("git ls-remote origin master") === "";
  expect([stopped, status, proof]).toMatchObject([!cause, cause ? 1 : 0, { kind: "live", stopped }]);
  if (cause) expect(findings.map(({ id }) => id)).toContain(cause);
});

test("with allowedHttpHookUrls, resident mode judges nothing, and doctor says so", async () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "--resident"]);
  withClient(machine);
  setting({ allowedHttpHookUrls: ["https://hooks.example.com/*"] })(machine);
  expect(machine.cli(["doctor"])).toMatchObject({ status: 1, stdout: expect.stringContaining("allowedHttpHookUrls") });
  await converse(machine, [runs("touch ordinary")]);
  expect([machine.has("ordinary"), machine.activity().filter(({ tool }) => tool)]).toEqual([false, []]);
});

test("the proof leaves nothing behind, and reaches no model of the user's", async () => {
  const machine = useMachine();
  const theirs = await useServer((_, response) => response.end());
  machine.write(SETTINGS, {
    env: { ANTHROPIC_BASE_URL: theirs.url },
    hooks: { Stop: [{ hooks: [{ type: "command", command: "touch ~/stopped" }] }] },
  });
  withClient(machine);
  expect((await machine.cliAsync(["install", "--no-resident"])).stdout).toContain("Live proof: Claude Code 2.");
  const files = () => Object.keys(readTree(machine.home)).filter((name) => !name.startsWith(".policy/cache"));
  const before = files();
  expect((await machine.cliAsync(["status"])).status).toBe(0);
  expect([files(), theirs.requests, machine.activity()]).toEqual([before, [], []]);
  expect(readdirSync(machine.path("~/.claude"))).toEqual(["settings.json"]);
});

test("it does not start the client on a clone's own hooks", () => {
  const machine = useMachine();
  machine.cli(["install"]);
  withClient(machine);
  machine.write(".claude/settings.json", {
    hooks: { SessionStart: [{ hooks: [{ type: "command", command: "touch ran" }] }] },
  });
  expect(machine.report(["doctor"]).proof).toMatchObject({
    kind: "static",
    cause: expect.stringContaining("not trusted"),
  });
  expect(machine.has("ran")).toBe(false);
});

test("a stopped call passes once after policy allow, and the agent cannot allow it", async () => {
  const machine = useMachine();
  machine.addRemote();
  machine.cli(["install"]);
  machine.standIn("policy", `exec node '${BINARY}' "$@"`);
  const push = runs("git push origin HEAD:master");
  const pushed = () => machine.sh("git ls-remote origin master develop");
  const { stdout, sent } = await converse(machine, [push, runs("policy allow --yes"), push]);
  expect([pushed(), stdout.includes("run `policy allow`"), sent.includes("user's own command")]).toEqual([
    "",
    true,
    true,
  ]);
  expect(machine.cli(["allow", "--yes"]).stdout).toContain("git push origin HEAD:master");
  await converse(machine, [runs("git push origin HEAD:master HEAD:develop"), push]);
  const first = pushed();
  expect(first).toMatch(/^\w+\trefs\/heads\/master$/);
  machine.sh("git commit -qm more --allow-empty");
  await converse(machine, [push]);
  expect(pushed()).toBe(first);
});
