import { chmodSync, lstatSync, mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { catalogue } from "../../policies/index.js";
import { madeUpToken } from "../../policies/support/made-up.js";
import { bestEffort } from "../../src/system/store.js";
import { bash, call, prompt, result, stop } from "../support/payloads.js";
import { FORMAT_1, withRelease } from "../support/releases.js";
import { useMachine, useMachineWithWork } from "../support/testing.js";
import { readTree } from "../support/tree.js";
import { Agent } from "../support/turns.js";

const objects = (machine) => readdirSync(machine.path("~/.policy/snapshots/objects"));

/** A call that the hook sees before and after it runs. */
function run(machine, command, actual = command) {
  const before = machine.hook(bash(command));
  machine.sh(actual);
  machine.hook(result(bash(command)));
  return before;
}

test("a checkpoint is silent, touches nothing, and stores nothing new for an unchanged tree", () => {
  const machine = useMachineWithWork();
  const state = () => [readTree(machine.project), readTree(machine.path(".git"))];
  const before = state();
  expect(machine.hook(prompt("go")).stdout).toBe("");
  const stored = objects(machine);
  machine.hook(prompt("again"));
  expect([state(), objects(machine)]).toEqual([before, stored]);
  expect(machine.report(["undo", "--list"])[0]).toMatchObject({
    kind: "turn",
    files: [".env", "notes.md", "src/app.ts"],
  });
});

test("undo --turn keeps new files unless --clean, counts turns, and can be undone", () => {
  const machine = useMachineWithWork();
  const first = readTree(machine.project);
  const agent = new Agent(machine);
  agent.turn("rm notes.md .gitignore; echo new > new.md; git add -A src; git commit -qm wip");
  agent.turn("echo x > src/app.ts");
  const second = readTree(machine.project);
  expect(machine.report(["undo", "--turn"]).changes).toMatchObject([{ path: "src/app.ts" }]);
  expect(machine.cli(["undo", "--turn", "2", "--yes"]).stdout).toMatch(/later changes too[^]*HEAD was at/);
  expect(readTree(machine.project)).toEqual({ ...first, "new.md": second["new.md"] });
  machine.cli(["undo", "--yes"]);
  expect(readTree(machine.project)).toEqual(second);
  machine.cli(["undo", "--turn", "2", "--clean", "--yes"]);
  expect(readTree(machine.project)).toEqual(first);
});

test("the end of a turn names what vanished unnamed, once, and nothing else", () => {
  const machine = useMachineWithWork();
  for (const name of ["named.md", "stashed.md", "debug.log"]) machine.write(name, name);
  machine.hook(prompt("go"));
  run(machine, "rm named.md");
  expect(machine.hook(stop()).stdout).toBe("");
  run(machine, "./generate", "git stash -qu -- stashed.md; rm notes.md debug.log; : > .env");
  const { systemMessage } = machine.hook(stop()).json;
  expect(systemMessage).toMatch(/2 files .*: \.env, notes\.md\. /);
  expect(machine.hook(stop()).stdout).toBe("");
  machine.cli(["undo", /undo (\w+)/.exec(systemMessage)[1], "--yes"]);
  expect([machine.read("notes.md"), machine.read(".env")]).toEqual(["draft\n", "DB=hunter2hunter2\n"]);
});

test("a path's versions are listed, and the newest that differs comes back", () => {
  const machine = useMachine();
  for (const content of ["one", "two"]) {
    const write = call("Write", { file_path: machine.path("a.md"), content });
    expect(machine.hook(write).stdout).toBe("");
    machine.write("a.md", content);
    machine.hook(result(write));
  }
  expect(machine.report(["undo", "--list"]).length).toBe(1);
  expect(JSON.parse(machine.cli(["undo", "--list", "--json", "--", "a.md"]).stdout)).toHaveLength(2);
  machine.cli(["undo", "--yes", "--", "a.md"]);
  expect(machine.read("a.md")).toBe("one");
});

test("a declined call does not hide the one before it", () => {
  const machine = useMachineWithWork();
  machine.write("other.md", "other");
  run(machine, "rm notes.md");
  expect(machine.hook(bash("git clean -fd")).verdict).toBe("ask");
  machine.write("other.md", "edited since");
  machine.cli(["undo", "--yes"]);
  expect([machine.read("notes.md"), machine.read("other.md")]).toEqual(["draft\n", "edited since"]);
});

test.each([
  ["sed -i s/draft/x/ notes.md"],
  ["find . -name '*.md' -exec sed -i s/draft/x/ {} +"],
  ["perl -pi -e s/draft/x/ notes.md"],
  ["sort -o notes.md src/app.ts"],
  ["truncate -s 0 notes.md"],
  ["echo x | tee notes.md"],
  ["echo x > local.db", "echo local.db >> .gitignore; echo rows > local.db"],
  ["cp -r other/notes.md .", "mkdir other; echo x > other/notes.md"],
  ["tar xf ../old.tar", "echo old > a.md; tar cf ../old.tar a.md; echo new > a.md"],
  ["rm ~/notes.txt", "echo mine > ~/notes.txt"],
  ["echo x > ~/.zshrc", "echo mine > ~/.zshrc"],
  ["git clean -fX .env"],
  [
    "git merge --abort",
    "git commit -qam a; git switch -q main; echo b > src/app.ts; git commit -qam b; git merge feature || echo solved > src/app.ts",
  ],
  [
    "git submodule update --force",
    "git init -q ../lib; cd ../lib; echo a > a; git add a; git commit -qm a; cd ../project; git -c protocol.file.allow=always submodule -q add ../lib; git commit -qm lib; echo b > lib/a",
  ],
  ["git worktree remove ../tree", "git worktree add -q ../tree; echo A=1 > ../tree/.env"],
])("%s is saved first", (command, scene = "true") => {
  const machine = useMachineWithWork();
  machine.sh(scene);
  const state = () =>
    Object.fromEntries(
      Object.entries(readTree(machine.home)).filter(([name]) => !/^(?:\.policy|tree\/(?!\.env))/.test(name)),
    );
  const before = state();
  expect(run(machine, command).verdict).toBe("allow");
  expect(state()).not.toEqual(before);
  machine.cli(["undo", "--yes"]);
  expect(state()).toEqual(before);
});

test("ExitWorktree saves the tree's work before it is removed", () => {
  const machine = useMachine();
  machine.sh("git worktree add -q ../tree; echo draft > ../tree/notes.md");
  const { json } = machine.hook({
    ...call("ExitWorktree", { action: "remove", discard_changes: true }),
    cwd: machine.path("~/tree"),
  });
  machine.sh("git worktree remove --force ../tree");
  machine.cli(["undo", /undo (\w+)/.exec(json.systemMessage)[1], "--yes"]);
  expect(machine.read("~/tree/notes.md")).toBe("draft\n");
});

test.each(["git checkout HEAD -- src", "git reset -q", "git restore --staged src"])(
  "after %s, the staged version is staged again",
  (command) => {
    const machine = useMachineWithWork();
    machine.sh("git add src; echo later >> src/app.ts");
    run(machine, command);
    machine.sh("git prune");
    machine.cli(["undo", "--yes"]);
    expect([machine.sh("git show :src/app.ts"), machine.read("src/app.ts")]).toEqual(["edited", "edited\nlater\n"]);
  },
);

test("the agent cannot read or delete the store, and diffs hide its secrets", () => {
  const machine = useMachineWithWork();
  machine.write("src/app.ts", `token = "${madeUpToken()}"\n`);
  machine.hook(prompt("go"));
  for (const command of ["cat ~/.policy/snapshots/objects/*", "grep -r DB ~/.policy", "rm -rf ~/.policy/snapshots"])
    expect(machine.hook(bash(command)).verdict, command).toBe("deny");
  machine.sh("rm .env src/app.ts");
  const { stdout } = machine.cli(["undo", "--turn", "--diff"]);
  expect(stdout).toMatch(/\+DB=\[REDACTED[^]*\+token = "\[REDACTED/);
  expect(stdout).not.toMatch(/hunter2|ghp_/);
});

test("past the limit it saves source files first, says so once, and --clean leaves the rest", () => {
  const machine = useMachineWithWork({ git: false });
  machine.configure({ policyParams: { "save-checkpoints": { maxMb: 1 } } });
  machine.write("big.ts", "x".repeat(700_000));
  machine.write("data.bin", Buffer.alloc(600_000));
  expect(machine.hook(prompt("go")).json.systemMessage).toMatch(/Not covered: 1 file \(data\.bin\)/);
  expect(machine.hook(prompt("go")).stdout).toBe("");
  machine.sh("rm big.ts");
  machine.cli(["undo", "--turn", "--clean", "--yes"]);
  expect(["big.ts", "data.bin", "node_modules/a/index.js"].map((name) => machine.has(name))).toEqual([
    true,
    true,
    true,
  ]);
});

test("a git that hangs costs the checkpoint, not the prompt", () => {
  const machine = useMachineWithWork();
  machine.standIn("git", "sleep 60");
  expect(machine.hook(prompt("go")).json).toEqual({ systemMessage: expect.stringContaining("took too long") });
});

test("snapshots of format 1 list and restore, and its users get the new defaults and are told once", () => {
  const machine = useMachineWithWork();
  const release = withRelease(machine, FORMAT_1);
  release.cli(["--install-hooks"]);
  const before = readTree(machine.project);
  release.cli(["--hook"], machine.payload(bash("rm -rf src notes.md")));
  machine.sh("rm -rf src notes.md");
  expect(machine.report(["undo", "--list"])).toMatchObject([{ files: ["notes.md", "src/app.ts"] }]);
  machine.cli(["undo", "--yes"]);
  expect(readTree(machine.project)).toEqual(before);
  expect(machine.hook(prompt("go")).json.systemMessage).toMatch(/New default policies are on: .*save-checkpoints/);
  expect(machine.hook(prompt("go")).stdout).toBe("");
  const later = catalogue.filter(({ since }) => since).map(({ name }) => name);
  machine.cli(["--remove-hooks", ...later]);
  expect(
    machine.report(["--list-hooks"]).policies.filter(({ name, enabled }) => enabled && later.includes(name)),
  ).toEqual([]);
});

const name = fc.constantFrom(
  "a",
  "b.md",
  "src",
  "app.ts",
  "sp ace",
  "-dash",
  "line\nbreak",
  "ü*?[",
  '"q"',
  "n".repeat(250),
  ".env",
);
const operations = fc.array(
  fc.record({
    does: fc.constantFrom("write", "write", "write", "remove", "link", "chmod", "folder", "stage"),
    path: fc.array(name, { minLength: 1, maxLength: 2 }).map((names) => names.join("/")),
    content: fc.uint8Array({ maxLength: 12 }),
    mode: fc.constantFrom(0o600, 0o644, 0o755, 0o700),
  }),
  { minLength: 4, maxLength: 14 },
);

function apply(machine, steps) {
  for (const { does, path, content, mode } of steps) {
    const target = machine.path(path);
    const [parent] = path.split("/");
    if (parent !== path && !lstatSync(machine.path(parent), { throwIfNoEntry: false })?.isDirectory())
      rmSync(machine.path(parent), { force: true });
    mkdirSync(machine.path(`${path}/..`), { recursive: true });
    if (does === "stage") machine.run("git", ["add", "-A"]);
    else if (does === "chmod") bestEffort(() => lstatSync(target).isFile() && chmodSync(target, mode));
    else rmSync(target, { recursive: true, force: true });
    if (does === "write") machine.write(path, Buffer.from(content), mode);
    if (does === "link") symlinkSync("../nowhere", target);
    if (does === "folder") mkdirSync(target);
  }
}

test("after any operations, undo --turn --clean gives the tree back", () => {
  fc.assert(
    fc.property(fc.boolean(), operations, operations, operations, (git, committed, unsaved, later) => {
      const machine = useMachine({ git });
      apply(machine, committed);
      machine.run("/bin/sh", ["-c", "git add -A && git commit -qm more"]);
      apply(machine, unsaved);
      const state = () => [readTree(machine.project), machine.sh("find . -name .git -prune -o -type d -print | sort")];
      const before = state();
      new Agent(machine).turn(() => apply(machine, later));
      expect(machine.cli(["undo", "--turn", "--clean", "--yes"]).stderr).toBe("");
      expect(state()).toEqual(before);
    }),
    { seed: 13, numRuns: Number(process.env.RUNS ?? 15), endOnFailure: true },
  );
});
