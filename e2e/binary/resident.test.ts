import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { policySource, ruleSource } from "../../fixtures/custom.js";
import { noise } from "../../policies/support/made-up.js";
import { post } from "../../src/runtime/server/client.js";
import { bash, event, printed, prompt } from "../support/payloads.js";
import { installResident } from "../support/resident.js";
import { useMachine, useServer } from "../support/testing.js";

function running() {
  const machine = useMachine();
  const resident = installResident(machine);
  expect(resident.join().stdout).toBe("");
  return { machine, ...resident };
}

/** The server's process ends after the action, and not only its listening. */
async function endsAfter(machine, url, action) {
  const { pid } = JSON.parse((await post(Number(new URL(url).port), "/hello", {})).text);
  const isRunning = () => /^[^Z]/.test(machine.run("ps", ["-o", "stat=", "-p", String(pid)]).stdout.trim());
  expect(isRunning()).toBe(true);
  action();
  await expect.poll(isRunning, { timeout: 20_000 }).toBe(false);
}
const findings = (machine) => machine.report(["doctor"]).findings.map(({ id }) => id);

test("edits to config, rules and custom policies apply to the next call", async () => {
  const { machine, ask } = running();
  const reason = async () => (await ask(bash("helm list"))).reason;
  expect(await reason()).toBe("");
  for (const text of ["First.", "Other."]) {
    machine.write("~/.policy/policies/own.mjs", policySource("own", `return instruct("${text}");`));
    machine.write(".policy/rules/rule.md", ruleSource("pattern: helm", text));
    expect(await reason()).toBe(`Instruction from own: ${text}\nInstruction from rule: ${text}`);
  }
  machine.configure({ enabledPolicies: ["block-helm"] });
  expect(await reason()).toContain("block-helm");
});

test("each conversation has its own project and environment", async () => {
  const { machine, ask, join } = running();
  machine.write("~/other/.policy/hooks-config.json", { enabledPolicies: ["block-helm"] });
  join("other", { CLAUDE_PROJECT_DIR: machine.path("~/other"), SHOP_TOKEN: noise(20) });
  for (const [session_id, isOther] of [
    ["other", true],
    ["session-1", false],
  ]) {
    expect((await ask({ ...bash("helm list"), session_id })).verdict === "deny").toBe(isOther);
    expect("updatedToolOutput" in (await ask({ ...printed(noise(20)), session_id })).specific).toBe(isOther);
  }
});

test("one conversation's stuck or crashing policies leave another's answer alone", async () => {
  const { machine, ask } = running();
  const release = machine.path("release");
  machine.configure({ customPolicyTimeoutMs: 50_000 });
  const body = `if (ctx.toolInput.command === "crash") process.abort();
    if (ctx.toolInput.command === "wait") while (!existsSync(${JSON.stringify(release)})) await new Promise((done) => setTimeout(done, 20));
    return deny(ctx.toolInput.command);`;
  machine.write("~/.policy/policies/own.mjs", `import { existsSync } from "node:fs";\n${policySource("own", body)}`);
  const stuck = Array.from({ length: 4 }, () => ask({ ...bash("wait"), session_id: "slow" }));
  expect((await ask({ ...bash("crash"), session_id: "slow" })).json.systemMessage).toContain("own");
  expect((await ask(bash("quick"))).reason).toContain("because: quick");
  machine.write(release, "");
  for (const { reason } of await Promise.all(stuck)) expect(reason).toContain("because: wait");
});

test("32 parallel clients each get their own answer", async () => {
  const { machine, ask } = running();
  const client = async (_, id) => {
    for (let turn = 0; turn < 10; turn++)
      expect((await ask(bash(`sudo call-${id}-${turn}-end`))).reason).toContain(`call-${id}-${turn}-end`);
  };
  await Promise.all(Array.from({ length: 32 }, client));
  expect(machine.activity().filter(({ verdict }) => verdict === "deny")).toHaveLength(320);
});

test("a request needs the token, which only its owner can read", async () => {
  const { machine, url } = running();
  for (const path of [url, new URL("/stop", url), new URL("/join", url)])
    expect((await fetch(path, { method: "POST", body: "{}" })).status).toBe(401);
  for (const file of ["~/.claude/settings.json", "~/.policy/resident.json"])
    expect(statSync(machine.path(file)).mode & 0o077).toBe(0);
});

test("it stays until the last conversation has ended, and a prompt brings it back", async () => {
  const { machine, url, join, ask } = running();
  const args = ["--resident"];
  join("second");
  machine.hook(event("SessionEnd"), { args });
  expect((await ask({ ...bash("sudo id"), session_id: "second" })).verdict).toBe("deny");
  await endsAfter(machine, url, () => machine.hook(event("SessionEnd", { session_id: "second" }), { args }));
  expect(findings(machine)).toEqual(["server-down"]);
  machine.hook(prompt("hi"), { args });
  expect(findings(machine)).toEqual([]);
  await endsAfter(machine, url, () => machine.cli(["--remove-hooks"]));
});

test("it ends when its package changes", async () => {
  const machine = useMachine();
  const { url } = installResident(machine);
  machine.sh(`cp -r '${process.cwd()}/dist' ../dist`);
  machine.run(process.execPath, ["../dist/policy.cjs", "--hook", "--resident"], {
    input: machine.payload(prompt("hi")),
  });
  await endsAfter(machine, url, () => machine.sh("touch ../dist/*"));
});

test("a port held by something else is reported, gets no token, and is left by doctor --fix", async () => {
  const machine = useMachine();
  const { url } = installResident(machine);
  const squatter = await useServer((_, response) => response.end("{}"), Number(new URL(url).port));
  const { json } = await machine.hookAsync(prompt("hi"), { args: ["--resident"] });
  expect(json.systemMessage).toContain("Another program holds port");
  expect((await machine.cliAsync(["doctor"])).stdout).toContain("Another program holds port");
  expect(JSON.stringify(squatter.requests)).not.toContain(machine.json("~/.policy/resident.json").token);
  await machine.cliAsync(["doctor", "--fix"]);
  expect(machine.read("~/.claude/settings.json")).not.toContain(url);
});

test("project scope cannot be resident, and --no-resident goes back", () => {
  const { machine } = running();
  expect(machine.cli(["--install-hooks", "--resident", "--scope", "project"]).status).toBe(2);
  machine.cli(["--install-hooks", "--no-resident"]);
  expect(machine.read("~/.claude/settings.json")).not.toContain("http");
});
