import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { policySource, ruleSource } from "../../fixtures/custom.js";
import { madeUpToken } from "../../policies/support/made-up.js";
import { CHECKOUT } from "../support/machine.js";
import { bash, call, printed, result } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";

const soon = (read) => expect.poll(read, { timeout: 30_000 });
const status = (machine) => machine.report(["serve", "--status"]);

/** The live processes of this machine's copy of the package that are servers. */
const servers = (machine) =>
  machine
    .run("ps", ["-eww", "-o", "pid=,stat=,command="])
    .stdout.split("\n")
    .filter((line) => line.includes(`${machine.root}/dist/policy.cjs serve`))
    .map((line) => Number.parseInt(line));

function installed(...flags) {
  const machine = useMachine();
  machine.sh(`cp -r '${CHECKOUT}/dist' '${machine.root}/dist'`);
  const { stdout } = machine.run(process.execPath, [`${machine.root}/dist/policy.cjs`, "--install-hooks", ...flags]);
  expect(stdout).toContain("Hooks registered");
  return machine;
}

async function running(...flags) {
  const machine = installed(...flags);
  const file = flags.includes("project")
    ? ".claude/settings.json"
    : flags.includes("local")
      ? ".claude/settings.local.json"
      : undefined;
  expect((await machine.registered(bash("sudo id"), { file })).verdict).toBe("deny");
  await soon(() => status(machine).running).toBe(true);
  return { machine, file, ...status(machine) };
}

/** Tells which process judged a call, by the parent of the one that runs users' code. */
async function judgeOf(machine, options) {
  machine.write("~/.policy/policies/who.mjs", policySource("who", "return deny(`parent ${process.ppid}`);"));
  return Number(/parent (\d+)/.exec((await machine.registered(bash("ls"), options)).reason)[1]);
}

const upgrade = (machine) => machine.sh(`cd '${machine.root}' && cp -r dist next && mv dist old && mv next dist`);

const MISHAPS = [
  ["killed", (_, pid) => process.kill(pid, "SIGKILL")],
  ["stopped", (_, pid) => process.kill(pid, "SIGSTOP")],
  ["upgraded", upgrade],
];

test.each(["user", "project", "local"])(
  "a plain install in %s scope starts the server, which judges the next call",
  async (scope) => {
    const { machine, pid, file = "~/.claude/settings.json" } = await running("--scope", scope);
    expect(await judgeOf(machine, { file })).toBe(pid);
    for (const key of machine.read("~/.policy/server/address").trim().split(" ").slice(3))
      expect(machine.read(file)).not.toContain(key);
    machine.cli(["--remove-hooks", "--scope", scope]);
    expect([servers(machine), status(machine)]).toEqual([[], { running: false }]);
  },
);

test.each(MISHAPS)("a server %s between calls costs only time, and one remains", async (_, befall) => {
  const { machine, pid } = await running();
  befall(machine, pid);
  expect((await machine.registered(bash("sudo true"))).verdict).toBe("deny");
  expect(await machine.registered(bash("ls"))).toMatchObject({ status: 0, stdout: "", stderr: "" });
  await soon(() => servers(machine).map((other) => other === pid)).toEqual([false]);
  await soon(() => status(machine).pid).toBe(servers(machine)[0]);
  expect(await judgeOf(machine)).toBe(servers(machine)[0]);
  expect(machine.activity().map(({ summary }) => summary)).toEqual(["sudo id", "sudo true", "ls", "ls"]);
});

test.each(MISHAPS)("a server %s during a call: the verdict is right, and nothing happens twice", async (_, befall) => {
  const { machine, pid } = await running("warn-repeated-tool-calls");
  machine.configure({
    enabledPolicies: ["warn-repeated-tool-calls"],
    policyParams: { "warn-repeated-tool-calls": { threshold: 2 } },
  });
  const body = `appendFileSync("ran", "once\\n"); while (!existsSync("go")) await new Promise((done) => setTimeout(done, 20)); return deny("Slowly.");`;
  machine.write(
    "~/.policy/policies/own.mjs",
    `import { appendFileSync, existsSync } from "node:fs";\n${policySource("own", body)}`,
  );
  const answer = machine.registered(bash("make it"));
  await soon(() => machine.has("ran")).toBe(true);
  befall(machine, pid);
  setTimeout(() => machine.write("go", ""), 1000);
  expect((await answer).specific).toEqual({
    hookEventName: "PreToolUse",
    permissionDecision: "deny",
    permissionDecisionReason: "Blocked Bash by own because: Slowly.",
  });
  await soon(() => servers(machine)).not.toContain(pid);
  expect(machine.read("ran")).toBe("once\n");
  expect(machine.activity().filter(({ summary }) => summary === "make it")).toHaveLength(1);
  expect(machine.sh("ls ~/.policy/calls")).toBe("");
});

test.each([
  ["says nothing", () => {}],
  ["echoes", (socket, data) => socket.write(data)],
  ["answers as a server would", (socket) => socket.write("key call\n0\n\0\0")],
  ["never stops talking", (socket) => socket.write("x".repeat(1 << 20))],
])("a stranger on its address that %s learns nothing and decides nothing", async (_, reply) => {
  const { machine, pid, port } = await running();
  const record = machine.read("~/.policy/server/address");
  process.kill(pid, "SIGKILL");
  await soon(() => servers(machine)).toEqual([]);
  let heard = "";
  const stranger = createServer((socket) =>
    socket.on("error", () => {}).on("data", (data) => ((heard += data), reply(socket, data))),
  );
  onTestFinished(() => void stranger.close());
  // A killed process leaves the list a moment before its last thread lets go of the port.
  await soon(() => once(stranger.listen(port, "127.0.0.1"), "listening")).toEqual([]);
  // The dead server's process id has passed to another program, so the client does connect.
  machine.write("~/.policy/server/address", record.replace(` ${pid} `, ` ${process.pid} `));
  expect((await machine.registered(bash("sudo private-words"), { env: { OWN: "private-value" } })).verdict).toBe(
    "deny",
  );
  await soon(() => status(machine).running).toBe(true);
  expect(new Set(heard.trim().split("\n"))).toEqual(new Set([record.split(" ")[3]]));
  expect(machine.read("~/.policy/server/address")).not.toContain(record.split(" ")[3]);
});

test("a client without the key is told nothing", async () => {
  const { port } = await running();
  const socket = connect(port, "127.0.0.1");
  socket.write(`${"0".repeat(48)}\n`);
  expect(await socket.toArray()).toEqual([]);
});

test("20 first calls at once each get their verdict, and one server remains", async () => {
  const machine = installed();
  const answers = await Promise.all(
    Array.from({ length: 20 }, (_, id) => machine.registered(bash(`sudo call-${id}-end`))),
  );
  answers.forEach(({ reason }, id) => expect(reason).toContain(`call-${id}-end`));
  await soon(() => [status(machine).running, servers(machine).length]).toEqual([true, 1]);
  expect(machine.activity()).toHaveLength(20);
});

test("each call has its own folder and environment, and sees edits", async () => {
  const { machine } = await running();
  const value = `a "b" $c\n'é' \\`;
  for (const text of ["First", "Other"]) {
    const body = `return instruct(["${text}", ++count, process.cwd(), process.env.OWN === ${JSON.stringify(value)}].join());`;
    machine.write("~/.policy/policies/own.mjs", `let count = 0;\n${policySource("own", body)}`);
    machine.write(".policy/rules/rule.md", ruleSource("pattern: helm", text));
    for (const [env, cwd] of [
      [{ OWN: value }, machine.project],
      [{}, machine.path("src")],
      [{}, machine.path("src")],
    ])
      expect((await machine.registered({ ...bash("helm list"), cwd }, { env, cwd })).reason).toBe(
        `Instruction from own: ${text},1,${cwd},${"OWN" in env}\nInstruction from rule: ${text}`,
      );
  }
});

test("calls that block their threads hold up no other", async () => {
  const { machine } = await running("format-on-edit");
  machine.standIn("slow", 'touch "started-$$"; while [ ! -e go ]; do sleep 0.05; done');
  machine.configure({
    enabledPolicies: ["block-sudo", "format-on-edit"],
    policyParams: { "format-on-edit": { commands: { "*.ts": "slow" } } },
  });
  let finished = 0;
  const slow = Array.from({ length: 4 }, () =>
    machine.registered(result(call("Edit", { file_path: "src/app.ts" }))).then(() => finished++),
  );
  await soon(() => machine.sh("ls | grep -c started || true")).toBe("4");
  expect([(await machine.registered({ ...bash("sudo id"), session_id: "other" })).verdict, finished]).toEqual([
    "deny",
    0,
  ]);
  machine.write("go", "");
  await Promise.all(slow);
});

test("a large payload, and an answer too long for the shell, go through whole", async () => {
  const { machine } = await running();
  const filler = "ordinary é\x7f\x01 漢 text\n".repeat(200_000);
  const { stdout } = (await machine.registered(printed(`${filler}${madeUpToken()}`), { env: { LANG: "C.UTF-8" } }))
    .specific.updatedToolOutput;
  expect(stdout.replace(filler, "")).toMatch(/^\[REDACTED:github-token:\w+\]$/);
  const short = await machine.registered(printed(`${filler.slice(0, 400)} ${madeUpToken()}`), {
    env: { LANG: "C.UTF-8" },
  });
  expect(short.specific.updatedToolOutput.stdout).toContain(filler.slice(0, 400));
  expect(machine.activity()).toHaveLength(3);
});

test("it ends when idle, and on --stop", async () => {
  const { machine } = await running();
  expect(machine.cli(["serve", "--stop"]).stdout).toContain("Stopped");
  expect(servers(machine)).toEqual([]);
  await machine.registered(bash("ls"), { env: { POLICY_SERVER_IDLE_SECONDS: "2" } });
  await soon(() => machine.has("~/.policy/server/address")).toBe(true);
  await soon(() => servers(machine)).toEqual([]);
});

test("--no-resident starts no server, and stays through a repair", async () => {
  const machine = installed("--no-resident");
  machine.cli(["--install-hooks"]);
  expect(machine.report(["doctor", "--fix"]).findings).toEqual([]);
  expect((await machine.registered(bash("sudo id"))).verdict).toBe("deny");
  expect(machine.has("~/.policy/server")).toBe(false);
});

test("with no suitable shell, calls are cold and no server starts", async () => {
  const machine = installed();
  machine.write("~/.policy/bin/hook", machine.read("~/.policy/bin/hook").replace(/^_bash=.*/m, "_bash=''"));
  expect((await machine.registered(bash("sudo id"))).verdict).toBe("deny");
  expect(machine.has("~/.policy/server")).toBe(false);
});

test("a teammate who only installed the package gets the server too", async () => {
  const machine = installed("--scope", "project");
  const file = ".claude/settings.json";
  machine.sh("rm -r ~/.policy");
  machine.standIn("policy", `exec node '${machine.root}/dist/policy.cjs' "$@"`);
  expect((await machine.registered(bash("sudo id"), { file })).verdict).toBe("deny");
  await soon(() => status(machine).running).toBe(true);
  expect(await judgeOf(machine, { file })).toBe(status(machine).pid);
});
