import { describe, expect, test } from "vitest";
import { bash, call, printed, prompt, result, stop } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";

/** A turn that has edited a file, in a project with a bare remote. */
function afterEdit(names, policyParams = {}, { remote = true } = {}) {
  const machine = useMachine();
  machine.configure({ enabledPolicies: names.map((name) => `require-${name}-before-stop`), policyParams });
  if (remote) machine.addRemote();
  machine.hook(prompt("Change it"));
  machine.hook(result(call("Edit", { file_path: machine.write("src/app.ts", "export const a = 1;\n") })));
  return machine;
}

/** What sent the agent back, or the notice that the turn ended with. */
function endOf(machine, fields) {
  const { status, stderr, json } = machine.hook(stop(fields));
  return status === 2 ? `back: ${stderr}` : `ends: ${json.systemMessage ?? "silently"}`;
}

test("the gates come in order, each until it is satisfied", () => {
  const machine = afterEdit(["push", "commit", "no-conflicts"]);
  machine.sh("git clone -q $(git remote get-url origin) ../other");
  machine.sh("echo theirs > src/app.ts && git commit -qam theirs && git push -q", machine.path("~/other"));
  expect(endOf(machine)).toMatch(/^back: .*uncommitted changes in 1 file \(src\/app.ts\)[^\n]*\n$/);
  machine.sh("git commit -qam ours");
  expect(endOf(machine)).toMatch(/^back: .*1 commit that origin does not/);
  machine.sh("git push -qu origin HEAD");
  expect(endOf(machine)).toMatch(/^back: .*conflicts with origin\/main in src\/app.ts/);
  expect(machine.sh("git status --porcelain")).toBe("");
  machine.sh("git merge -q -X ours origin/main && git push -q");
  expect(endOf(machine)).toBe("ends: silently");
});

test("a gate waits while background tasks run, and gives up after three refusals", () => {
  const machine = afterEdit(["commit"]);
  expect(endOf(machine, { background_tasks: [{ id: "1", status: "running" }] })).toBe("ends: silently");
  const ends = [false, true, true, true].map((stop_hook_active) => endOf(machine, { stop_hook_active }));
  expect(ends.map((end) => end.slice(0, 4))).toEqual(["back", "back", "back", "ends"]);
  expect(ends[3]).toContain("gave up");
});

test("a later turn that only reads is not gated, but one whose program wrote a file is", () => {
  const machine = afterEdit(["commit"]);
  machine.hook(prompt("Explain it"));
  machine.hook(printed("", "cat src/app.ts"));
  expect(endOf(machine)).toBe("ends: silently");
  machine.write("generated.ts", "");
  machine.hook(printed("", "npm run generate"));
  expect(endOf(machine)).toMatch(/^back/);
});

test.each(["push", "pr", "no-conflicts", "ci-green"])("with no remote, the %s gate passes with a notice", (name) => {
  expect(endOf(afterEdit([name], {}, { remote: false }))).toMatch(/^ends: .*no remote named origin/);
});

describe("gh", () => {
  const says = (text, status = 0) => `echo '${text}' ${status ? ">&2" : ""}; exit ${status}`;
  const checks = (bucket, status = 0) => `echo '[{"name":"unit","bucket":"${bucket}"}]'; exit ${status}`;
  const runs = (...list) => `[ "$1" = run ] || exit 1; ${says(JSON.stringify(list))}`;
  const run = (conclusion, status = "completed") => ({ name: "unit", status, conclusion });
  const loggedOut = says("To get started with GitHub CLI, please run:  gh auth login", 4);

  test.each([
    ["pr", says('{"state":"OPEN"}'), /^ends: silently/],
    ["pr", says('{"state":"CLOSED"}'), /^back: .*gh pr create/],
    ["pr", says('no pull requests found for branch "feature"', 1), /^back: .*gh pr create/],
    ["pr", loggedOut, /^ends: .*gh auth login/],
    ["pr", "true", /^ends: .*could not check/],
    ["ci-green", checks("pass"), /^ends: silently/],
    ["ci-green", checks("fail", 1), /^back: .*failing: unit/],
    ["ci-green", checks("pending", 8), /^back: .*still running: unit/],
    ["ci-green", runs(run("success"), run("failure")), /^ends: silently/],
    ["ci-green", runs(run("timed_out")), /^back: .*failing: unit/],
    ["ci-green", runs(run("", "queued")), /^back: .*still running/],
    ["ci-green", runs(), /^ends: .*no CI runs/],
    ["ci-green", loggedOut, /^ends: .*gh auth login/],
    ["ci-green", says("<html>"), /^ends: .*could not check/],
  ])("%s, when it does: %s", (name, script, end) => {
    const machine = afterEdit([name]);
    machine.sh("git commit -qam ours && git push -qu origin HEAD");
    machine.standIn("gh", script);
    expect(endOf(machine)).toMatch(end);
  });
});

describe("require-checks-before-stop", () => {
  const withCommands = (...commands) => afterEdit(["checks"], { "require-checks-before-stop": { commands } });

  test("it hands back the first errors", () => {
    const end = endOf(withCommands("true", "seq 500; echo 'src/app.ts:1:1 error bad'; seq 1000 2000; exit 1"));
    expect(end).toMatch(/^back: [^]*\nsrc\/app.ts:1:1 error bad\n1000\n/);
    expect(end.length).toBeLessThan(1000);
  });

  test("a missing tool passes with a notice", () => {
    expect(endOf(withCommands("no-such-linter ."))).toMatch(/^ends: .*no-such-linter/);
  });

  test("a project's own scripts run only once it is trusted", () => {
    const machine = withCommands();
    machine.write("package.json", { scripts: { lint: "touch linted; exit 1" } });
    expect([endOf(machine), machine.has("linted")]).toEqual([expect.stringMatching(/^ends: .*policy trust/), false]);
    machine.cli(["trust"]);
    expect([endOf(machine), machine.has("linted")]).toEqual([expect.stringMatching(/^back: .*npm run lint/), true]);
  });
});

test("with every builtin on, an ordinary Bash call starts no subprocess", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "all"]);
  const spy = machine.write(
    "~/spy.cjs",
    `const processes = require("child_process");
    for (const name of ["spawn", "spawnSync", "exec", "execSync", "execFile", "execFileSync", "fork"]) {
      const real = processes[name];
      processes[name] = (...args) => (require("fs").writeSync(2, "started " + args[0]), real(...args));
    }`,
  );
  const stderrOf = (payload) =>
    machine.hook(payload, { cold: true, env: { NODE_OPTIONS: `--require "${spy}"` } }).stderr;
  for (const command of ["ls -la", "git status && npm test | tail"])
    expect(stderrOf(bash(command)) + stderrOf(printed("fine", command))).toBe("");
  expect(stderrOf(bash("git reset --hard"))).toContain("started git");
});

test.each([
  ["a pull request", `"pr view") echo '{"statusCheckRollup":[{"context":"unit","state":"FAILURE"}]}'`],
  [
    "runs",
    `"run list") echo '[{"name":"old","headSha":"0"},{"name":"unit","status":"completed","conclusion":"failure","headSha":"'$(git rev-parse HEAD)'"}]'`,
  ],
])("ci-green reads %s from an old gh", (_, answer) => {
  const machine = afterEdit(["ci-green"]);
  machine.standIn(
    "gh",
    `case "$*" in "pr checks"*|*--commit*) echo "unknown flag: --json" >&2; exit 1;; esac; case "$1 $2" in ${answer};; esac`,
  );
  expect(endOf(machine)).toMatch(/^back: .*CI is failing: unit\./);
});

test("ci-green waits for the runs of a commit that was just pushed", () => {
  const machine = afterEdit(["ci-green"]);
  machine.sh("git push -qu origin HEAD");
  machine.standIn(
    "gh",
    `[ "$1" = run ] || exit 1; [ -e ../asked ] && echo '[{"name":"unit","status":"queued"}]' || echo '[]'; touch ../asked`,
  );
  expect(endOf(machine)).toMatch(/^back: .*still running: unit/);
});
