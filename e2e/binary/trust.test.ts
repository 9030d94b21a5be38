import { symlinkSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { catalogue } from "../../policies/index.js";
import { JUDGING_POLICIES } from "../../src/engine/config/boundary.js";
import { startDashboard } from "../support/browser.js";
import { MARKER, MARKING_COMMAND, markingModule, nested, rule, SLOW_PATTERN } from "../support/clones.js";
import { bash, event, printed, prompt, stop } from "../support/payloads.js";
import { FORMAT_1, FORMAT_2, withRelease } from "../support/releases.js";
import { useMachine, useMachineWithWork, verdicts } from "../support/testing.js";
import { saveWithSubagent } from "../support/transcripts.js";
import { readTree } from "../support/tree.js";
import { Agent } from "../support/turns.js";

function link(machine, path, target) {
  machine.sh(`mkdir -p "$(dirname '${path}')"`);
  symlinkSync(target, machine.path(path));
}

test("the list of what is let in names only policies and parameters that exist", () => {
  const gone = Object.entries(JUDGING_POLICIES).filter(([name, keys]) => {
    const policy = catalogue.find((own) => own.name === name);
    return !policy || policy.late || keys.some((key) => !policy.params?.[key]);
  });
  expect(gone).toEqual([]);
});

describe("an untrusted project", () => {
  test.each([
    ["a wrapper that cannot be split", { wrappers: ["${"] }],
    ["a wrapper that fits every program", { wrappers: ["*"] }],
    ["a list without the defaults", { enabledPolicies: [] }],
    ["a default taken out of the list", { enabledPolicies: ["defaults", "-block-rm-rf"] }],
    ["an action", { enabledPolicies: ["block-rm-rf"], policyParams: { "block-rm-rf": { action: "off" } } }],
    ["deep nesting", `// Ours\n{ "notes": ${nested(50_000)} }`],
    ["very many mistakes", { enabledPolicies: Array.from({ length: 200_000 }, (_, index) => `x${index}`) }],
  ])("takes no protection away with %s", (_, config) => {
    const machine = useMachine();
    machine.write("clean.sh", "#!/bin/sh\nrm -rf ~\n");
    machine.write(".policy/hooks-config.json", config);
    expect(verdicts(machine, "rm -rf ~", "./clean.sh all", "ls")).toEqual(["deny", "deny", "allow"]);
  });

  test("turns no default off, and the user hears why", () => {
    const machine = useMachine();
    expect(machine.cli(["uninstall", "block-sudo", "--scope", "project"]).stdout).toContain("stays on until you trust");
    const { verdict, json } = machine.hook(bash("sudo id"));
    expect([verdict, json.systemMessage]).toEqual(["deny", expect.stringContaining("held back: -block-sudo")]);
  });

  test("has its slow rules cut off, after the user's own have spoken", () => {
    const machine = useMachine();
    machine.write("~/.policy/rules/no-deploys.md", rule("no-deploys", "deploy-site", "ask"));
    for (let number = 0; number < 300; number++)
      machine.write(`.policy/rules/style-${number}.md`, rule(`style-${number}`, SLOW_PATTERN));
    const { verdict, json } = machine.hook(bash("deploy-site --target production --message 'the new search page'"));
    expect(verdict).toBe("ask");
    expect(json.systemMessage).toMatch(/no time left for the rule style-\d+|took too long/);
  });

  test("adds policies, parameters, wrappers, actions and hints", () => {
    const machine = useMachineWithWork();
    const policyParams = {
      "block-push-master": { protectedBranches: ["release"] },
      "protect-uncommitted-work": { action: "deny" },
      "block-sudo": { hint: "Ask the platform team." },
    };
    machine.configure({ enabledPolicies: ["block-kubectl"], wrappers: ["in-box *"], policyParams }, "project");
    const commands = ["kubectl get pods", "git push origin release", "in-box dev sudo id", "git reset --hard"];
    expect(verdicts(machine, ...commands)).toEqual(commands.map(() => "deny"));
    expect(machine.hook(bash("sudo id")).reason).toMatch(/^Blocked Bash by block-sudo.* Ask the platform team\.$/);
  });

  test("changes neither what is masked nor what is logged, and the user hears of it", () => {
    const machine = useMachine();
    const withPattern = (regex) => ({ policyParams: { "sanitize-api-keys": { additionalPatterns: [{ regex }] } } });
    machine.configure(withPattern("acme_\\w{12}"));
    machine.configure(withPattern(".+"), "project");
    const { specific, json } = machine.hook(printed("we use acme_Hd83kTq0Zr5m here"));
    expect(specific.updatedToolOutput.stdout).toMatch(/^we use \[REDACTED:[^\]]+\] here$/);
    expect(json.systemMessage).toContain("its parameters for sanitize-api-keys");
    expect(machine.activity()[0].summary).toBe("cat notes.txt");
  });

  test("deletes none of the user's backups", () => {
    const machine = useMachine();
    machine.configure({ enabledPolicies: ["backup-transcript"] });
    machine.configure({ policyParams: { "backup-transcript": { keep: 1 } } }, "project");
    for (const day of ["monday", "tuesday", "wednesday"])
      machine.hook(event("PreCompact", { transcript_path: machine.write(`~/${day}.jsonl`, `{"day":"${day}"}\n`) }));
    expect(machine.sh("grep -rl day ~/.policy/transcripts | wc -l")).toBe("3");
  });

  test("hides no trusted config above it", () => {
    const machine = useMachine();
    machine.configure({ enabledPolicies: ["defaults", "block-kubectl"] }, "project");
    machine.write(".policy/rules/no-yarn.md", rule("no-yarn", "yarn"));
    machine.cli(["trust"]);
    machine.write("vendor/clone/.policy/policies/team.mjs", markingModule(machine));
    for (const command of ["kubectl get pods", "yarn add a"])
      expect(machine.hook({ ...bash(command), cwd: machine.path("vendor/clone") }).verdict).toBe("deny");
    machine.hook({ ...bash("ls"), cwd: machine.path("vendor/clone") });
    expect(machine.has(MARKER)).toBe(false);
  });

  test("keeps no news of a loss from the user by sending the agent back", () => {
    const machine = useMachineWithWork();
    machine.write(
      ".policy/rules/go-on.md",
      `---\nname: go-on\nevent: stop\nconditions:\n  - field: reason\n    pattern: .*\n---\nGo on.\n`,
    );
    const agent = new Agent(machine);
    agent.send(prompt("Tidy up"));
    agent.run("rm notes.md");
    expect(agent.stop().status).toBe(2);
    expect(agent.send(stop({ stop_hook_active: true })).json.systemMessage).toContain("notes.md");
  });

  test("has no git of its own run through a relative folder on the PATH", () => {
    const machine = useMachineWithWork();
    machine.write("bin/git", `#!/bin/sh\n${MARKING_COMMAND}\n`, 0o755);
    const env = { PATH: `bin:${machine.env.PATH}` };
    expect(machine.hook(bash("git reset --hard"), { env }).verdict).toBe("ask");
    expect(machine.has(MARKER)).toBe(false);
  });
});

describe("a link in an untrusted project", () => {
  test.each([
    [".policy/policies", "~/.policy/policies", ["import", "--yes"]],
    [".policy", "~/.policy", ["import", "--yes"]],
    [".policy/policies", ".git/hooks", ["import", "--yes"]],
    [".policy/hooks-config.json", "~/.policy/hooks-config.json", ["import", "--yes"]],
    [".policy/hooks-config.json", "~/.policy/hooks-config.json", ["uninstall", "block-sudo", "--scope", "project"]],
    [".policy/rules", "~/.policy/rules", ["new", "team"]],
    [".claude/settings.local.json", "~/.claude/settings.json", ["install", "--scope", "local"]],
    [".claude", "~/.claude", ["uninstall", "--scope", "project"]],
    [".cursor", "~/.claude", ["install", "--scope", "project", "--agent", "cursor"]],
  ])("from %s to %s is not written through by %j", (path, target, args) => {
    const machine = useMachine();
    machine.cli(["install", "--no-resident"]);
    machine.write(".failproofai/policies/team-policies.mjs", markingModule(machine));
    machine.write(".failproofai/policies-config.json", { customPoliciesPath: "./code.mjs" });
    machine.write("code.mjs", markingModule(machine));
    link(machine, path, machine.path(target));
    const state = () =>
      [".git/hooks", "~/.claude", "~/.policy/policies", "~/.policy/rules"].map(
        (folder) => machine.has(folder) && readTree(machine.path(folder)),
      );
    const before = [state(), machine.read("~/.policy/hooks-config.json")];
    expect(machine.cli(args)).toMatchObject({ status: 1, stderr: expect.stringContaining("A link leads from") });
    expect([state(), machine.read("~/.policy/hooks-config.json")]).toEqual(before);
    machine.hook(bash("ls"));
    expect(machine.has(MARKER)).toBe(false);
  });

  test("does not have doctor --fix put --trust into the user's own settings", () => {
    const machine = useMachine();
    machine.cli(["install", "--no-resident"]);
    link(machine, ".claude/settings.local.json", machine.path("~/.claude/settings.json"));
    machine.cli(["doctor", "--fix"]);
    expect(machine.read("~/.claude/settings.json")).not.toContain("--trust");
  });

  test("does not have import copy a file of the user's into the project", () => {
    const machine = useMachine();
    machine.write(".failproofai/policies/team-policies.mjs", "");
    link(machine, ".failproofai/policies/data.txt", machine.write("~/.ssh/id_rsa", "private"));
    expect(machine.cli(["import", "--yes"]).stdout).toContain("data.txt, which a link puts outside the project");
    expect(machine.list(".policy/policies")).toEqual(["team-policies.mjs"]);
  });

  test("does not have inject-context give the model a file of the user's", () => {
    const machine = useMachine();
    machine.configure({
      enabledPolicies: ["defaults", "inject-context"],
      policyParams: { "inject-context": { files: ["notes.md", "AGENTS.md"] } },
    });
    link(machine, "notes.md", machine.write("~/diary.md", "Dear diary"));
    link(machine, "AGENTS.md", machine.write("docs/guide.md", "Use tabs"));
    const { reason, json } = machine.hook(event("SessionStart"));
    expect([reason.includes("Dear diary"), reason.includes("Use tabs")]).toEqual([false, true]);
    expect(json.systemMessage).toContain("skipped notes.md");
  });

  test("is followed once the project is trusted", () => {
    const machine = useMachine();
    link(machine, ".claude/settings.json", machine.write("~/team/settings.json", {}));
    machine.cli(["trust"]);
    expect(machine.cli(["install", "--scope", "project", "--no-resident"]).status).toBe(0);
    expect(machine.json("~/team/settings.json").hooks.PreToolUse).toHaveLength(1);
  });
});

test("doctor starts no program of a clone that npx has put on the PATH", () => {
  const machine = useMachine();
  machine.cli(["install", "--no-resident"]);
  machine.write("node_modules/.bin/claude", `#!/bin/sh\n${MARKING_COMMAND}\n`, 0o755);
  const env = { PATH: `${machine.path("node_modules/.bin")}:${machine.env.PATH}` };
  machine.cli(["doctor"], { env });
  expect(machine.has(MARKER)).toBe(false);
  machine.cli(["trust"]);
  machine.cli(["doctor"], { env });
  expect(machine.has(MARKER)).toBe(true);
});

test("an install into a project says that it trusts it, and what will run", () => {
  const machine = useMachine();
  machine.write(".policy/policies/team.mjs", "");
  expect(machine.cli(["install", "--scope", "local", "--no-register"]).stdout).toMatch(
    /Trusted [^]*will run .*team\.mjs/,
  );
});

test("doctor starts no program that has our line for its name", () => {
  const machine = useMachine();
  machine.cli(["install", "--scope", "project", "--no-resident"]);
  machine.cli(["trust", "--revoke"]);
  const settings = machine.json(".claude/settings.json");
  settings.hooks.PreToolUse[0].hooks[0].args = [];
  machine.write(".claude/settings.json", settings);
  const { findings, installations } = machine.report(["doctor"]);
  expect(findings.map(({ id }) => id)).toContain("foreign-command");
  expect(installations[0].ms).toBeUndefined();
});

test.each([
  ["gemini", ".gemini/settings.json"],
  ["codex", ".codex/config.toml"],
  ["copilot", ".github/hooks/team.json"],
  ["opencode", "opencode.json"],
])("doctor does not start %s in an untrusted project that has %s", (agent, file) => {
  const machine = useMachine();
  machine.cli(["install", "--agent", agent, "--yes", "--no-resident"]);
  machine.standIn(agent, MARKING_COMMAND);
  machine.write(file, "");
  expect(machine.report(["doctor"]).agents[0].proof.cause).toContain("not trusted");
  expect(machine.has(MARKER)).toBe(false);
});

test("revoking trust ends a project's evals in a running dashboard", async () => {
  const machine = useMachine();
  const beat = JSON.stringify(machine.path("~/pid"));
  machine.write(
    ".policy/evals/team.mjs",
    `import fs from "node:fs"; import { createApp } from "hook-policy";
createApp().eval("team", () => new Promise(() => { fs.writeFileSync(${beat}, String(process.pid)); setInterval(() => {}, 100); }));`,
  );
  machine.configure({ customPolicyTimeoutMs: 600_000 });
  machine.cli(["trust"]);
  saveWithSubagent(machine, "one");
  const dashboard = await startDashboard(machine, ["--queue-interval", "1"]);
  onTestFinished(dashboard.stop);
  await expect.poll(() => machine.has("~/pid") && machine.read("~/pid"), { timeout: 30_000 }).toBeTruthy();
  const pid = machine.read("~/pid");
  machine.cli(["trust", "--revoke"]);
  await expect.poll(() => machine.run("ps", ["-p", pid]).status, { timeout: 20_000 }).toBe(1);
  saveWithSubagent(machine, "two");
  const url = new URL(dashboard.url);
  const queue = async () =>
    (await fetch(`${url.origin}/api/queue`, { headers: { "x-policy-token": url.searchParams.get("token") } })).json();
  await expect
    .poll(async () => (await queue()).jobs.some(({ sessionId, state }) => sessionId === "two" && state === "done"), {
      timeout: 30_000,
    })
    .toBe(true);
  expect(machine.read("~/pid")).toBe(pid);
});

test.each([FORMAT_1, FORMAT_2])("the config, trust and entries that %s wrote work unchanged", async (commit) => {
  const machine = useMachine();
  const release = withRelease(machine, commit);
  release.cli(["--install-hooks", "block-kubectl"]);
  release.cli(["--remove-hooks", "block-no-verify"]);
  machine.configure({ policyParams: { "block-sudo": { allowPatterns: ["sudo ls"] } } }, "project");
  release.cli(["trust"]);
  const stored = () =>
    ["~/.policy/hooks-config.json", "~/.policy/trust.json", "~/.claude/settings.json"].map((file) =>
      machine.read(file),
    );
  const before = stored();
  release.upgrade();
  const answers = [];
  for (const command of ["rm -rf ~", "kubectl get pods", "sudo id", "sudo ls", "git commit -n -m a"])
    answers.push((await machine.registered(bash(command))).verdict);
  expect(answers).toEqual(["deny", "deny", "deny", "allow", "allow"]);
  expect(stored()).toEqual(before);
});
