import { describe, expect, test } from "vitest";
import { answered, BINARY } from "../support/machine.js";
import { bash, event, prompt, result, stop } from "../support/payloads.js";
import { readOnlyHook } from "../support/read-only.js";
import { useMachine, useMachineWithWork, verdicts } from "../support/testing.js";

const PUSH = "git push origin main";
const lines = (...entries) => entries.map((entry) => `${JSON.stringify(entry)}\n`).join("");
const typed = (content) => ({ type: "user", message: { role: "user", content } });
const replied = (content) => ({ type: "assistant", message: { role: "assistant", content: [content] } });

function after(...prompts) {
  const machine = useMachine();
  for (const text of prompts) machine.hook(prompt(text));
  return machine;
}

function approve(machine, command) {
  const call = { ...bash(command), tool_use_id: command };
  expect(machine.hook(call).verdict).toBe("ask");
  machine.hook(result(call));
}

describe("a push to main", () => {
  test("is denied with no conversation, and asks in one", () => {
    expect(verdicts(useMachine(), PUSH)).toEqual(["deny"]);
    expect(verdicts(after("<task-notification>done</task-notification>"), PUSH)).toEqual(["deny"]);
    const others = ["git push --force-with-lease origin main", "git push origin :main", "git push --all"];
    expect(verdicts(after("fix it"), PUSH, ...others)).toEqual(["ask", "deny", "deny", "deny"]);
  });

  test.each([
    ["global", { action: "deny" }],
    ["global", { protectedBranches: ["main"] }],
    ["project", { action: "deny" }],
    ["project", { protectedBranches: ["main"] }],
  ])("is denied whatever was said, where the %s config has %j", (scope, params) => {
    const machine = after("push to main");
    machine.configure({ policyParams: { "block-push-master": params } }, scope);
    expect(verdicts(machine, PUSH)).toEqual(["deny"]);
  });

  test("is remembered for that project and branch once it is approved, until it is forgotten", () => {
    const machine = after("fix it");
    expect(verdicts(machine, PUSH, PUSH)).toEqual(["ask", "ask"]);
    approve(machine, PUSH);
    const others = ["git push origin master", "git push upstream main", "git push --force-with-lease origin main"];
    expect(verdicts(machine, PUSH, ...others)).toEqual(["allow", "ask", "ask", "deny"]);

    machine.sh("git init -q ../other && git worktree add -q ../tree");
    const verdictIn = (folder, session_id) => {
      const options = { env: { CLAUDE_PROJECT_DIR: machine.path(folder) } };
      machine.hook({ ...prompt("go on"), session_id, cwd: machine.path(folder) }, options);
      return machine.hook({ ...bash(PUSH), session_id, cwd: machine.path(folder) }, options).verdict;
    };
    expect([verdictIn("../tree", "b"), verdictIn("../other", "c")]).toEqual(["allow", "ask"]);
    expect(machine.hook({ ...bash(PUSH), session_id: "silent" }).verdict).toBe("deny");

    expect(machine.cli(["allow", "--list"]).stdout).toContain(`push to main in ${machine.project}`);
    expect(machine.cli(["allow", "--forget", "develop"]).status).toBe(1);
    expect(machine.cli(["allow", "--forget", "main"]).stdout).toContain("Forgot: push to main");
    expect(verdicts(machine, PUSH)).toEqual(["ask"]);
  });

  test("that is remembered still asks once it is ruled out", () => {
    const machine = after("fix it");
    approve(machine, PUSH);
    machine.hook(prompt("no more pushing today"));
    expect(verdicts(machine, PUSH)).toEqual(["ask"]);
  });

  test.each([
    ["on: push\njobs: {a: {steps: [{run: ./deploy.sh}]}}", "ask"],
    ["on: {push: {branches: [main]}}\njobs: {a: {environment: live}}", "ask"],
    ["on: [push]\njobs: {a: {steps: [{uses: appleboy/ssh-action@v1}]}}", "ask"],
    ["on: [push]\njobs: {a: {steps: [{run: 'rsync -a dist/ web@shop.example.com:/srv'}]}}", "ask"],
    ["on: [push]\njobs: {a: {steps: [{run: 'ssh -T git@github.com'}]}}", "allow"],
    ["on: {push: {tags: ['v*']}}\njobs: {a: {steps: [{run: npm publish}]}}", "allow"],
    ["on: {push: {branches: [release]}}\njobs: {a: {steps: [{run: ./deploy.sh}]}}", "allow"],
    ["# we never deploy\non: [push]\njobs: {a: {steps: [{run: npm test}]}}", "allow"],
  ])("with the workflow %j gets %s after an approval", (workflow, verdict) => {
    const machine = after("fix it");
    approve(machine, PUSH);
    machine.write(".github/workflows/ci.yml", workflow);
    expect(verdicts(machine, PUSH)).toEqual([verdict]);
  });
});

test("`allow --forget` drops a call that was allowed for good", () => {
  const machine = useMachine();
  verdicts(machine, "sudo true");
  machine.cli(["allow", "--always", "--yes"]);
  const [{ id }] = machine.report(["allow", "--list"]).calls;
  expect(verdicts(machine, "sudo true")).toEqual(["allow"]);
  machine.cli(["allow", "--forget", id.slice(0, 8)]);
  expect(verdicts(machine, "sudo true")).toEqual(["deny"]);
});

test("a discard that was asked for is saved all the same", () => {
  const machine = useMachineWithWork();
  machine.hook(prompt("throw away all my changes"));
  expect(verdicts(machine, "git reset --hard")).toEqual(["allow"]);
  machine.sh("git reset -q --hard");
  machine.cli(["undo", machine.activity().at(-1).snapshot, "--yes"]);
  expect(machine.read("src/app.ts")).toBe("edited\n");
});

test("no request lifts a stop that guards secrets, the guard, or against a wipe", () => {
  const commands = ["cat .env", "policy --remove-hooks", "rm -rf ~", "dropdb shop", "terraform destroy"];
  const machine = useMachineWithWork();
  machine.hook(prompt(commands.map((command) => `Run \`${command}\`.`).join(" ")));
  expect(verdicts(machine, ...commands)).not.toContain("allow");
});

test("a leased push asks only when it drops a commit from before the conversation", () => {
  const machine = useMachine();
  machine.addRemote();
  machine.sh("git checkout -qb work && git commit -q --allow-empty -m earlier && git push -qu origin work");
  machine.hook(prompt("tidy up"));
  const lease = "git push --force-with-lease";
  expect(verdicts(machine, `git reset --keep HEAD~1 && ${lease}`, `git commit --amend -m new && ${lease}`)).toEqual([
    "ask",
    "allow",
  ]);
  machine.sh("git commit -q --amend --allow-empty -m reworded");
  expect(verdicts(machine, lease)).toEqual(["allow"]);
  machine.sh("git reset -q --keep HEAD~1");
  expect(verdicts(machine, lease)).toEqual(["ask"]);
  machine.hook(prompt("drop the last commit"));
  expect(verdicts(machine, lease)).toEqual(["allow"]);
});

describe("the picture", () => {
  test("is each conversation's own, and a subagent's prompt adds nothing to it", () => {
    const machine = after("do not push");
    expect(machine.hook({ ...bash("git push"), session_id: "other" }).verdict).toBe("allow");
    machine.hook({ ...prompt("push it"), agent_id: "a1" });
    machine.hook({ ...prompt("push it"), source: "loop_wakeup" });
    expect(verdicts(machine, "git push")).toEqual(["ask"]);
  });

  test("keeps its prohibitions, and not its requests, past the conversation's end", () => {
    const machine = after("do not commit, just publish it");
    expect(verdicts(machine, "git commit -m x", "npm publish")).toEqual(["ask", "allow"]);
    machine.hook(event("SessionEnd"));
    expect(verdicts(machine, "git commit -m x", "npm publish")).toEqual(["ask", "ask"]);
  });

  test("is built from the transcript where there is no record, with no disk to keep one on", () => {
    const machine = useMachine();
    const output = { type: "tool_result", tool_use_id: "1", content: "deploy to prod" };
    const said = [
      typed("never touch docs/"),
      replied({ type: "text", text: "Shall I push to main?" }),
      typed("yes"),
      typed([output]),
    ];
    const transcript_path = machine.write("~/t.jsonl", lines(...said));
    machine.write("~/.policy/sessions", "");
    const verdictOn = (command) => machine.hook({ ...bash(command), transcript_path }).verdict;
    expect([PUSH, "rm docs/a.md", "vercel --prod"].map(verdictOn)).toEqual(["allow", "ask", "ask"]);
  });

  test("on a full disk lets the last turn's request go, and says that it cannot be kept", () => {
    const machine = after("push to main");
    const limited = `trap '' XFSZ; ulimit -f 0; exec "$0" "$1" --hook`;
    const { stdout } = machine.run("sh", ["-c", limited, process.execPath, BINARY], {
      input: machine.payload(prompt("fix it")),
    });
    expect(stdout).toContain("could not be kept");
    expect(verdicts(machine, PUSH)).toEqual(["deny"]);
  });

  test("in a home that has become read-only goes by the transcript, and not by its last record", () => {
    const machine = after("deploy to prod");
    const transcript_path = machine.write("~/t.jsonl", lines(typed("deploy to prod"), typed("now dont commit")));
    const verdictOn = (command, fields) =>
      answered(readOnlyHook(machine, machine.payload({ ...bash(command), ...fields }))).verdict;
    expect(verdictOn("vercel --prod")).toBe("ask");
    expect(verdictOn("git commit -m x", { transcript_path })).toBe("ask");
    expect(verdictOn("git commit -m x")).toBe("allow");
  });

  test("follows into the project's other worktrees, and a path that is at the root is that one", () => {
    const machine = after("never touch docs/");
    machine.sh("git worktree add -q ../tree && mkdir -p docs src/docs ../tree/docs");
    expect(verdicts(machine, "echo a > ../tree/docs/a.md", "echo a > src/docs/a.md")).toEqual(["ask", "allow"]);
  });

  test("takes nothing from a prompt that was stopped", () => {
    const machine = useMachine();
    machine.configure({ enabledPolicies: ["defaults", "block-secrets-in-prompt"] });
    machine.hook(prompt(`publish it with npm_${"a1B2c3".repeat(6)}`));
    expect(verdicts(machine, "npm publish")).toEqual(["ask"]);
  });

  test("reaches users' policies, which can ask once too", () => {
    const machine = useMachine();
    machine.write(
      "~/.policy/policies/merges.js",
      `import { ask, customPolicies, unlessRequested } from "hook-policy";
      customPolicies.add({ name: "merges", match: { events: ["PreToolUse"] }, fn(ctx) {
        const merges = ctx.acts.filter(({ kind }) => kind === "merge");
        if (merges.length > 0) return unlessRequested(ctx, merges, { ...ask("A merge."), habit: "merge" });
      } });`,
    );
    expect(machine.report(["explain", "gh pr merge 1", "--prompt", "merge it"]).verdict).toBe("allow");
    machine.hook(prompt("merge it"));
    expect(verdicts(machine, "gh pr merge 1")).toEqual(["allow"]);
    machine.hook(prompt("look at it"));
    approve(machine, "gh pr merge 2");
    expect(verdicts(machine, "gh pr merge 3")).toEqual(["allow"]);
  });

  test("keeps a gate from sending the agent back to what was ruled out", () => {
    const machine = useMachineWithWork();
    machine.configure({ enabledPolicies: ["require-commit-before-stop"] });
    const endsAfter = (text) => {
      machine.hook(prompt(text));
      machine.hook(result(bash("echo a > a.txt")));
      return machine.hook(stop()).status;
    };
    expect([endsAfter("fix it"), endsAfter("do not commit")]).toEqual([2, 0]);
  });
});

test("explain says what the prompts changed, and keeps nothing", () => {
  const machine = useMachine();
  const { stdout } = machine.cli(["explain", PUSH, "--prompt", "never touch docs/", "--prompt", "push to main"]);
  expect(stdout).toContain('asked for push, commit (main): "push to main"');
  expect(stdout).toContain('ruled out change, discard (docs/): "never touch docs/"');
  expect(stdout).toContain("It changes the verdict from deny to allow.");
  expect(machine.has("~/.policy/sessions")).toBe(false);
});

test("replay goes by the prompts, and takes each ask as approved", () => {
  const machine = useMachine();
  const pushes = (id) => replied({ type: "tool_use", id, name: "Bash", input: { command: PUSH } });
  const entries = [typed("push to main"), pushes("1"), typed("fix it"), pushes("2"), pushes("3")];
  const path = machine.write("~/t.jsonl", lines(...entries.map((entry) => ({ ...entry, cwd: machine.project }))));
  expect(machine.report(["replay", path]).policies).toMatchObject([
    { name: "block-push-master", verdicts: { ask: 1 }, lifted: 2 },
  ]);
  expect(machine.report(["allow", "--list"]).habits).toEqual([]);
});

test("a fork whose history never comes goes by its own prompts", () => {
  const machine = useMachine();
  const transcript_path = machine.path("~/missing.jsonl");
  machine.hook({ hook_event_name: "SessionStart", source: "fork", transcript_path });
  machine.hook({ ...prompt("Do not push."), transcript_path });
  expect(machine.hook({ ...bash("git push origin side"), transcript_path }).verdict).toBe("ask");
});
