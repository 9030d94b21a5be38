import { expect, test } from "vitest";
import { bash } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";

test("explain shows commands, effects and verdict with no config, and leaves no trace", () => {
  const machine = useMachine();
  machine.write("notes.md", "draft");
  const before = readTree(machine.home);
  const { status, stdout } = machine.cli(["explain", "touch ran; rm notes.md; cd src && env A=1 git push origin main"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /deletes .*notes.md[^]*git push origin main +\(via env, in .*src\)[^]*block-push-master: deny/,
  );
  expect(stdout).toMatch(/Verdict: deny\n$/);
  machine.cli(["explain", "rm notes.md"]);
  expect(readTree(machine.home)).toEqual(before);
});

test("explain takes a tool's input, or a payload on stdin", () => {
  const machine = useMachine();
  expect(machine.report(["explain", "--tool", "Read", "--input", '{"file_path": ".env"}']).verdict).toBe("deny");
  expect(machine.report(["explain"], { input: machine.payload(bash("sudo id")) }).verdict).toBe("deny");
});

test.each([
  ["docter", 2, 'Did you mean "doctor"'],
  ["--instal-hooks", 2, "--install-hooks"],
  ["--install-hooks block-sudoo", 2, 'Did you mean "block-sudo"'],
  ["--install-hooks --scope projekt", 2, 'Did you mean "project"'],
  ["--install-hooks --remove-hooks", 2, "only one"],
  ["--install-hooks custom", 2, "Name one file"],
  ["--install-hooks custom gone.js", 1, "no such file"],
  ["--list-hooks --cwd gone", 2, "no folder"],
  ["--configure-llm", 2, "--llm-base-url"],
  ["--configure-llm --llm-base-url localhost", 2, "http://"],
  ["explain", 2, "Give a command"],
  ["explain --input {", 2, "JSON object"],
  ["explain rm -rf x", 2, "in quotes"],
  ["log --verdict denyed", 2, 'Did you mean "deny"'],
  ["log --since yesterdy", 2, "no time"],
  ["log --limit many", 2, "whole number"],
  ["replay gone", 1, "no file or folder"],
  ["replay --policy block-helmm", 2, 'Did you mean "block-helm"'],
  ["new ../out", 2, "letters, digits"],
  ["new", 2, "name"],
  ["undo", 1, "no snapshot"],
  ["dashboard --port 99999", 2, "65535"],
  ["undo --clean", 1, "no snapshot"],
])("policy %s exits %i, says why, and changes nothing", (line, status, cause) => {
  const machine = useMachine();
  const before = readTree(machine.home);
  const ran = machine.cli(line.split(" "));
  expect(ran).toMatchObject({ status, stderr: expect.stringContaining(cause) });
  expect(ran.stderr).not.toMatch(/^ +at /m);
  expect(readTree(machine.home)).toEqual(before);
});

test("every command in the help has a help of its own", () => {
  const machine = useMachine();
  const commands = machine
    .cli(["--help"])
    .stdout.split("Set up:")[1]
    .split("Examples:")[0]
    .match(/(?<=^ {2})[a-z]+/gm);
  expect(commands).toContain("replay");
  for (const name of commands.filter((command) => command !== "help"))
    expect(machine.cli([name, "--help"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(/install|list/.test(name) ? "--install-hooks" : `policy ${name}`),
    });
});
