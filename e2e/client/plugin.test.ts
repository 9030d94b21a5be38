import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLIENT, converse, runs, scriptedModel } from "../support/client.js";
import { CHECKOUT } from "../support/machine.js";
import { npmSettings } from "../support/npm.js";
import { useMachine } from "../support/testing.js";
import { saveWithSubagent } from "../support/transcripts.js";

const RULE = `---
name: no-marker
event: bash
action: block
conditions:
  - field: command
    operator: runs
    pattern: touch marker
examples:
  - match: touch marker
  - no_match: touch other
---
Leave the marker alone.`;
const mcp = (name, input) => ({ tool: `mcp__plugin_hook-policy_policy__${name}`, input });
const tools = "Bash,mcp__plugin_hook-policy_policy";

function installPlugin(machine, folder) {
  for (const args of [
    ["validate", folder],
    ["validate", join(folder, ".claude-plugin/plugin.json")],
    ["marketplace", "add", folder],
    ["install", "hook-policy@hook-policy"],
  ])
    expect(machine.run(CLIENT, ["plugin", ...args]), args[0]).toMatchObject({ status: 0 });
}

function installPacked(machine) {
  const packed = machine.run("npm", ["pack", "--silent", "--pack-destination", machine.root], {
    cwd: CHECKOUT,
    env: npmSettings(machine),
  });
  machine.sh(`tar -xzf ${packed.stdout.trim().split("\n").at(-1)}`, machine.root);
  installPlugin(machine, join(machine.root, "package"));
}

test("with only the plugin: a stop, a workflow through MCP, and a drafted rule", async () => {
  const machine = useMachine();
  machine.addRemote();
  saveWithSubagent(machine, "one");
  machine.cli(["workflows", "save", "one", "--rating", "good", "--approach", "Round each line in cents"]);
  installPacked(machine);
  const draft = (flags) => runs(`policy new --draft - ${flags} <<'END'\n${RULE}\nEND`);
  const { requests } = await converse(
    machine,
    [
      runs("git push origin HEAD:master"),
      mcp("find_similar_workflows", { query: "the checkout total is wrong" }),
      mcp("explain", { command: "sudo id" }),
      draft(""),
      () => (expect(machine.has(".policy")).toBe(false), draft("--yes")),
      runs("touch marker"),
      mcp("add_note", { kind: "decision", text: "Keep the marker" }),
      mcp("rate_session", { rating: "good" }),
    ],
    { tools, prompt: "/hook-policy:rule never touch the marker" },
  );
  expect(requests[0]).toContain("The user's wish: never touch the marker");
  expect([machine.sh("git ls-remote origin master"), machine.has("marker")]).toEqual(["", false]);
  expect(requests[2]).toContain("Round each line in cents");
  expect(requests[3]).toContain("block-sudo");
  expect(requests[6]).toContain("Leave the marker alone.");
  expect(machine.report(["workflows", "show", machine.activity()[0].session])).toMatchObject({
    rating: "good",
    savedAt: expect.any(String),
    snapshot: { keyDecisions: ["Keep the marker"] },
  });
  machine.standIn("claude", `exec '${CLIENT}' "$@"`);
  expect(machine.report(["doctor"])).toMatchObject({ protected: true, proof: { stopped: true } });
});

test("beside an install each call is judged once, and by the plugin when the install's settings are void", async () => {
  const machine = useMachine();
  installPacked(machine);
  machine.cli(["install", "--scope", "local"]);
  const judged = async () => {
    const before = machine.activity().length;
    await converse(machine, [runs("echo one"), runs("sudo -n true")]);
    return machine
      .activity()
      .slice(before)
      .flatMap(({ event, verdict }) => (event === "PreToolUse" ? verdict : []));
  };
  expect(await judged()).toEqual(["allow", "deny"]);
  machine.write(".claude/settings.local.json", {
    ...machine.json(".claude/settings.local.json"),
    cleanupPeriodDays: "30",
  });
  expect(await judged()).toEqual(["allow", "deny"]);
});

test("from a checkout with no build output, it builds itself before the first call", { timeout: 600_000 }, async () => {
  const machine = useMachine();
  const clone = join(machine.root, "clone");
  const files = machine.sh("git -c safe.directory='*' ls-files -co --exclude-standard", CHECKOUT).split("\n");
  for (const file of files.filter((name) => existsSync(join(CHECKOUT, name))))
    cpSync(join(CHECKOUT, file), join(clone, file));
  const { sent } = await converse(machine, [runs("sudo -n true")], {
    args: ["--plugin-dir", clone],
    env: npmSettings(machine),
  });
  expect(sent).toContain("Blocked Bash by block-sudo");
});

test("--use-claude asks the real client, with no tools and no conversation left behind", async () => {
  const machine = useMachine();
  machine.standIn("claude", `exec '${CLIENT}' "$@"`);
  const { env, requests, seen, close } = await scriptedModel([]);
  const { stderr } = await machine.cliAsync(["new", "--from", "never touch the marker", "--use-claude", "--yes"], {
    env,
  });
  close();
  // This model answers "ok", which is no rule.
  expect(stderr).toContain("The draft is refused");
  expect(requests.map(({ text }) => text).join()).toMatch(/never touch the marker/);
  expect([seen.requests, machine.report(["sessions"]).sessions]).toEqual([[], []]);
});

test("its hooks are an install's, and its version the package's", () => {
  const machine = useMachine();
  const read = (name) => machine.json(join(CHECKOUT, name));
  expect(Object.keys(read("plugin/hooks.json").hooks).sort()).toEqual(machine.report(["install"]).events.sort());
  expect(read(".claude-plugin/plugin.json").version).toBe(read("package.json").version);
});
