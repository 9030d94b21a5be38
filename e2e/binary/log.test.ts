import { appendFileSync, readdirSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { bash, event, prompt } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";

const summaries = (machine, ...flags) => machine.report(["log", ...flags]).map(({ summary }) => summary);
const logFiles = (machine) => readdirSync(machine.path("~/.policy/activity"));

test("200 parallel hooks lose no line", async () => {
  const machine = useMachine();
  const commands = Array.from({ length: 200 }, (_, index) => `echo ${index}`);
  await Promise.all(commands.map((command) => machine.hookAsync(bash(command))));
  expect(summaries(machine, "--limit", "500").sort()).toEqual(commands.sort());
});

test("each filter narrows the log, and --stats counts it", () => {
  const machine = useMachine();
  machine.hook(bash("sudo id"));
  machine.hook({ ...bash("git push -f"), session_id: "other" });
  machine.hook({ ...prompt("hello"), cwd: machine.root });
  const [, second] = machine.activity();
  for (const [flags, expected] of [
    ["--verdict deny", ["sudo id", "git push -f"]],
    ["--event UserPromptSubmit", ["hello"]],
    ["--policy block-sudo", ["sudo id"]],
    ["--project .", ["sudo id", "git push -f"]],
    ["--session oth", ["git push -f"]],
    [`--since ${second.time}`, ["git push -f", "hello"]],
    [`--until ${second.time} --since 1h`, ["sudo id", "git push -f"]],
    ["--limit 1", ["hello"]],
  ])
    expect(summaries(machine, ...flags.split(" ")), flags).toEqual(expected);
  expect(machine.report(["log", "--stats"])).toMatchObject({ total: 3, verdicts: { deny: 2, allow: 1 } });
});

test("a torn line costs only itself", () => {
  const machine = useMachine();
  machine.hook(bash("echo before"));
  appendFileSync(machine.path(`~/.policy/activity/${logFiles(machine)[0]}`), '\0\0\n{"v":1,"time":"2026-01-01T0');
  machine.hook(bash("echo after"));
  expect(summaries(machine)).toEqual(["echo before", "echo after"]);
});

test("logged text cannot drive the terminal", () => {
  const machine = useMachine();
  machine.hook(bash("sudo echo \x1b[2J"));
  const { stdout } = machine.cli(["log"]);
  expect(stdout).toContain("\\u001b[2J");
  expect(stdout).not.toContain("\x1b");
});

test("--follow prints new entries that pass the filter", async () => {
  const machine = useMachine();
  machine.hook(bash("sudo first"));
  const { pid, output } = machine.cliAsync(["log", "--follow", "--json", "--verdict", "deny"]);
  onTestFinished(() => process.kill(pid));
  const seen = () => output.stdout.match(/(?<="summary":")[^"]+/g);
  await expect.poll(seen, { timeout: 30_000 }).toEqual(["sudo first"]);
  for (const command of ["ls", "sudo second"]) machine.hook(bash(command));
  await expect.poll(seen, { timeout: 30_000 }).toEqual(["sudo first", "sudo second"]);
});

test("entries are kept for 30 days, and within the size cap", () => {
  const machine = useMachine();
  machine.configure({ logMaxMb: 1 });
  const name = (days) => `${new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10)}.jsonl`;
  for (const days of [32, 28]) machine.write(`~/.policy/activity/${name(days)}`, "\n");
  machine.hook(event("SessionStart"));
  expect(logFiles(machine)).toEqual([name(28), name(0)]);
  for (const days of [3, 2]) machine.write(`~/.policy/activity/${name(days)}`, "\n".repeat(600_000));
  machine.hook(event("SessionStart"));
  expect(logFiles(machine)).toEqual([name(2), name(0)]);
});
