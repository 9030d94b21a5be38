import { createHash, generateKeyPairSync } from "node:crypto";
import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { madeUpToken, noise } from "../../policies/support/made-up.js";
import { call, printed } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";

const TOKEN = madeUpToken();
const SETTINGS = "~/.claude/settings.json";
const prefixIn = (machine) => machine.json(SETTINGS).env?.CLAUDE_CODE_SHELL_PREFIX;

test.each(['{\n\t"env": { "EDITOR": "vi" }\n}\n', '{ "model": "opus" }', '{ "env": {} }'])(
  "the filter stays through a new install, and goes with the hooks: %j",
  (original) => {
    const machine = useMachine();
    machine.write(SETTINGS, original);
    machine.cli(["--install-hooks", "--filter-output"]);
    machine.cli(["--install-hooks", "block-helm", "--statusline"]);
    expect(prefixIn(machine)).toBe(machine.path("~/.policy/bin/filter-output"));
    machine.cli(["--remove-hooks"]);
    expect(machine.read(SETTINGS)).toBe(original);
  },
);

test("the agent cannot take the filter out", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "--filter-output"]);
  const content = JSON.stringify({ ...machine.json(SETTINGS), env: {} });
  expect(machine.hook(call("Write", { file_path: machine.path(SETTINGS), content })).verdict).toMatch(/deny|ask/);
});

test("--no-filter-output takes out the filter alone", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "--filter-output"]);
  machine.cli(["--install-hooks", "--no-filter-output"]);
  expect(Object.keys(machine.json(SETTINGS))).toEqual(["hooks"]);
});

test.each([
  [[], "already sets CLAUDE_CODE_SHELL_PREFIX"],
  [["--scope", "local"], "already sets CLAUDE_CODE_SHELL_PREFIX"],
  [["--scope", "project"], "needs --scope user or local"],
  [["--no-register"], "needs its hooks registered"],
])("where it cannot be had, nothing is changed: %j", (flags, cause) => {
  const machine = useMachine();
  machine.write(SETTINGS, { env: { CLAUDE_CODE_SHELL_PREFIX: "/opt/audit" } });
  const { status, stderr } = machine.cli(["--install-hooks", "--filter-output", ...flags]);
  expect([status > 0, prefixIn(machine), machine.has("~/.policy/hooks-config.json")]).toEqual([
    true,
    "/opt/audit",
    false,
  ]);
  expect(stderr).toContain(cause);
});

test("doctor names a filter script that is gone, and --fix brings it back", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "--filter-output"]);
  rmSync(prefixIn(machine));
  const { status, stdout } = machine.cli(["doctor"]);
  expect([status, stdout]).toEqual([1, expect.stringContaining("filter-output is gone")]);
  expect([machine.cli(["doctor", "--fix"]).status, machine.has("~/.policy/bin/filter-output")]).toEqual([0, true]);
});

function filtering(isServed) {
  const machine = useMachine();
  machine.configure({ policyParams: { "sanitize-api-keys": { additionalPatterns: [{ regex: "acme_\\d{6}" }] } } });
  machine.cli(["--install-hooks", "--filter-output", "--no-resident"]);
  const server = isServed ? machine.startServer() : undefined;
  const argsFor = (command) => [prefixIn(machine), [`{ ${command}\n} && pwd -P >| /dev/null`]];
  const run = (command, options?) => machine.run(...argsFor(command), options);
  const runWatched = (command) => {
    const [prefix, args] = argsFor(command);
    const { status } = machine.run("/bin/sh", ["-c", '"$0" "$1" > out.txt 2>&1', prefix, ...args]);
    return { status, stdout: machine.read("out.txt") };
  };
  return { machine, server, argsFor, run, runWatched };
}

/** Under `runWatched`, it holds the command up until the filter has passed a word on. */
const untilShown = (word) => `for n in $(seq 300); do grep -q ${word} out.txt && break; sleep 0.1; done`;

describe.each([true, false])("through the server: %s", (isServed) => {
  test("secrets go, and the status, the input and every other byte stay", () => {
    const { machine, run, argsFor } = filtering(isServed);
    // The server must do the work, if there is one.
    if (isServed) machine.write("~/.policy/runtime/output-filter.cjs", "");
    const env = { DEPLOY_TOKEN: noise(25) };
    const { status, stdout } = run(`cat; echo ${TOKEN} acme_123456 $DEPLOY_TOKEN > /dev/stderr; printf end; exit 3`, {
      input: "é\n",
      env,
    });
    expect(stdout).toMatch(/^é\n\[REDACTED:github\S+ \[REDACTED:secret\S+ \[REDACTED:DEPLOY_TOKEN\S+\nend$/);
    expect(status).toBe(3);

    const bytes = createHash("shake256", { outputLength: 3_000_000 }).update("bytes").digest();
    machine.write("data.bin", Buffer.concat([bytes, Buffer.alloc(3)]));
    const [prefix, args] = argsFor("cat data.bin");
    expect(machine.run("/bin/sh", ["-c", '"$0" "$1" | cmp - data.bin', prefix, ...args]).status).toBe(0);
  });

  test("a value that an earlier line gave away is replaced later too", () => {
    const { stdout } = filtering(isServed).runWatched(
      `echo DB_PASSWORD=${noise(14)}; ${untilShown("DB_PASSWORD")}; echo with ${noise(14)}`,
    );
    expect(stdout).toMatch(/^DB_PASSWORD=(\[REDACTED\S+)\nwith \1\n$/);
  });

  test("a pause hides nothing: in a key, in a token, or after a label", () => {
    const { machine, run } = filtering(isServed);
    const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
    const pem = privateKey.export({ type: "pkcs8", format: "pem" }).toString();
    machine.write("key.txt", pem);
    const { stdout } = run(
      `while read -r line; do echo "$line"; sleep 0.12; done < key.txt
      printf ${TOKEN.slice(0, 20)}; sleep 0.5; echo ${TOKEN.slice(20)}
      echo '- name: DB_PASSWORD'; sleep 0.5; echo '  value: ${noise(14)}'`,
    );
    const parts = [...pem.split("\n").slice(1, -2), TOKEN.slice(4, 20), TOKEN.slice(20), noise(14)];
    expect(parts.filter((part) => stdout.includes(part))).toEqual([]);
  });

  test("a copy that came before its label is replaced by the hook", () => {
    const { machine, runWatched } = filtering(isServed);
    const { stdout } = runWatched(
      `echo refused app/${noise(14)}; ${untilShown("refused")}; echo DB_PASSWORD=${noise(14)}`,
    );
    const { specific } = machine.hook(printed(stdout), { env: { POLICY_OUTPUT_FILTER: "1" } });
    expect(specific.updatedToolOutput.stdout).toMatch(/^refused app\/(\S+)\nDB_PASSWORD=\1\n$/);
  });

  test("a job in the background does not hold up the command, and its output is filtered", async () => {
    const { machine, runWatched } = filtering(isServed);
    runWatched(`{ for n in $(seq 300); do test -e go && break; sleep 0.1; done; echo late ${TOKEN}; } & echo early`);
    await expect.poll(() => machine.read("out.txt"), { timeout: 10_000 }).toBe("early\n");
    machine.write("go", "");
    await expect.poll(() => machine.read("out.txt"), { timeout: 10_000 }).toMatch(/^early\nlate \[REDACTED\S+\n$/);
  });
});

test("a command outlives the server, and the rest of its output is filtered", () => {
  const { runWatched, server } = filtering(true);
  const { status, stdout } = runWatched(
    `echo 0; ${untilShown("0")}; kill -KILL ${server.pid}; ${untilShown("missing")}
    for n in 1 2 3 4; do echo $n ${TOKEN}; done; exit 4`,
  );
  expect(stdout).toMatch(/some output may be missing.*\n(?:[1-4] \[REDACTED\S+\n){4}$/);
  expect([status, stdout.includes(TOKEN)]).toEqual([4, false]);
});

test("the project's options for Node do not break the filter", () => {
  const { stdout } = filtering(false).run(`echo ${TOKEN}`, { env: { NODE_OPTIONS: "--require ./elsewhere.js" } });
  expect(stdout).toMatch(/^\[REDACTED\S+\n$/);
});

test("a filter that cannot start says so, and loses no output", () => {
  const { machine, run } = filtering(false);
  machine.write("~/.policy/runtime/output-filter.cjs", "throw new Error('broken')");
  const { status, stdout } = run("echo two; exit 3");
  expect([status, stdout]).toEqual([3, expect.stringMatching(/is not filtered\.\ntwo\n$/)]);
});
