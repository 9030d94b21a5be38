import { readdirSync, statSync, utimesSync } from "node:fs";
import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { answered, BINARY } from "../support/machine.js";
import { bash, event } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";

/** Runs a command in the throwaway project, after the hook has seen it. */
function destroy(machine, command, cwd = machine.project) {
  const answer = machine.hook({ ...bash(command), cwd }, { cwd });
  machine.sh(command, cwd);
  return answer;
}

const listed = (machine) => machine.report(["undo", "--list"]);
const objects = (machine) => readdirSync(machine.path("~/.policy/snapshots/objects"));

test.each(["rm -rf src", "git reset --hard", "git checkout .", "rm -rf node_modules dist", "git clean -nfdx"])(
  "with nothing at stake, %s gets no snapshot and no word",
  (command) => {
    const machine = useMachine();
    machine.write("node_modules/a/index.js", "a");
    machine.write("dist/app.js", "a");
    expect(machine.hook(bash(command)).stdout).toBe("");
    expect(listed(machine)).toEqual([]);
  },
);

test("a denied call gets no snapshot", () => {
  const machine = useMachine();
  machine.write("notes.md", "draft");
  expect(machine.hook(bash("rm notes.md && sudo id")).verdict).toBe("deny");
  expect(listed(machine)).toEqual([]);
});

test("a snapshot holds just what git cannot give back, each content once, and touches nothing", () => {
  const machine = useMachine();
  for (const name of ["src/a.ts", "src/b.ts", "src/node_modules/x.js", "elsewhere.md"]) machine.write(name, "same");
  machine.sh("git add src/a.ts && touch src/app.ts");
  const state = () => [readTree(machine.project), readTree(machine.path(".git"))];
  const before = state();
  const { json, verdict } = machine.hook(bash("rm -rf src"));
  expect(state()).toEqual(before);
  const [snapshot] = listed(machine);
  expect([verdict, snapshot.files]).toEqual(["allow", ["src/a.ts", "src/b.ts"]]);
  expect(json.systemMessage).toContain(`policy undo ${snapshot.id}`);
  expect(objects(machine)).toHaveLength(1);
});

test("it shows before it restores, takes an id and paths, and can itself be undone", () => {
  const machine = useMachine();
  machine.write("a.md", "first\n");
  machine.write("b.md", "other\n");
  destroy(machine, "rm a.md b.md");
  const [{ id }] = listed(machine);
  machine.write("a.md", "second\n");
  expect(machine.cli(["undo"])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/overwrite a.md\n +create +b.md/),
    stderr: expect.stringContaining("--yes"),
  });
  expect(machine.cli(["undo", "--diff"]).stdout).toContain("-second\n+first\n");
  expect(machine.read("a.md")).toBe("second\n");
  machine.cli(["undo", id, "--yes", "--", "a.md"]);
  expect([machine.read("a.md"), machine.has("b.md")]).toEqual(["first\n", false]);
  machine.cli(["undo", "--yes"]);
  expect(machine.read("a.md")).toBe("second\n");
  expect(machine.cli(["undo", "nothing"])).toMatchObject({ status: 1, stderr: expect.stringContaining("--list") });
});

test("it works in a worktree, whose snapshots are its own", () => {
  const machine = useMachine();
  machine.sh("git worktree add -q ../tree && echo edit >> ../tree/src/app.ts");
  const cwd = machine.path("~/tree");
  const before = readTree(cwd);
  destroy(machine, "git restore src", cwd);
  expect(listed(machine)).toEqual([]);
  machine.cli(["undo", "--yes"], { cwd });
  expect(readTree(cwd)).toEqual(before);
});

test("it works outside git", () => {
  const machine = useMachine({ git: false });
  machine.write("docs/a.md", "a");
  machine.write("b.md", "b");
  const before = readTree(machine.project);
  destroy(machine, "mv docs/a.md b.md && rm -r docs");
  machine.cli(["undo", "--yes"]);
  expect(readTree(machine.project)).toEqual(before);
});

test("over maxSnapshotMb it asks, and says that this cannot be undone", () => {
  const machine = useMachine();
  machine.configure({ policyParams: { "protect-uncommitted-work": { maxSnapshotMb: 1 } } });
  machine.write("data.bin", Buffer.alloc(2 << 20));
  expect(machine.hook(bash("rm data.bin"))).toMatchObject({
    verdict: "ask",
    reason: expect.stringMatching(/cannot be undone.*maxSnapshotMb/),
  });
  expect(listed(machine)).toEqual([]);
});

test("when the disk has no room it asks, and lists nothing", () => {
  const machine = useMachine();
  machine.write("a.md", "small");
  machine.write("data.bin", Buffer.alloc(1 << 20, 1));
  const { verdict, reason } = answered(
    machine.run("/bin/sh", ["-c", 'trap "" XFSZ; ulimit -f 64; exec "$@"', "sh", process.execPath, BINARY, "--hook"], {
      input: machine.payload(bash("rm a.md data.bin")),
    }),
  );
  expect([verdict, reason]).toEqual(["ask", expect.stringContaining("cannot be undone")]);
  expect(listed(machine)).toEqual([]);
});

test("a hook killed in mid-snapshot lists nothing, and the next snapshot is whole", async () => {
  const machine = useMachine();
  for (let index = 0; index < 3000; index++) machine.write(`drafts/${index}.md`, `${index}\n`.repeat(500));
  const before = readTree(machine.project);
  const hook = machine.cliAsync(["--hook"], { input: machine.payload(bash("rm -rf drafts")) });
  while (!machine.has("~/.policy/snapshots/objects")) await turn();
  process.kill(hook.pid, "SIGKILL");
  await hook;
  expect(listed(machine)).toEqual([]);
  destroy(machine, "rm -rf drafts");
  machine.cli(["undo", "--yes"]);
  expect(readTree(machine.project)).toEqual(before);
});

test("parallel hooks each leave a whole snapshot", async () => {
  const machine = useMachine();
  const names = Array.from({ length: 12 }, (_, index) => `part-${index}`);
  for (const name of names) machine.write(`${name}/shared.md`, "shared".repeat(50_000));
  const before = readTree(machine.project);
  await Promise.all(names.map((name) => machine.hookAsync(bash(`rm -rf ${name}`))));
  machine.sh("rm -rf part-*");
  for (const { id } of listed(machine)) machine.cli(["undo", id, "--yes"]);
  expect(readTree(machine.project)).toEqual(before);
});

test("a damaged content is named, and nothing is changed", () => {
  const machine = useMachine();
  machine.write("a.md", "draft");
  destroy(machine, "rm a.md");
  machine.write(`~/.policy/snapshots/objects/${objects(machine)[0]}`, "drift");
  expect(machine.cli(["undo", "--yes"])).toMatchObject({ status: 1, stderr: expect.stringContaining("damaged") });
  expect(machine.has("a.md")).toBe(false);
});

test.each([
  ["age", (snapshot) => ({ ...snapshot, time: new Date(Date.now() - 15 * 86_400_000).toISOString() })],
  ["total size", (snapshot) => ({ ...snapshot, files: [{ ...snapshot.files[0], size: 2 ** 30 }] })],
])("old snapshots expire by %s, and their contents with them", (_, change) => {
  const machine = useMachine();
  for (const name of ["old.md", "new.md"]) {
    machine.write(name, name);
    destroy(machine, `rm ${name}`);
  }
  const old = `~/.policy/snapshots/${listed(machine)[1].id}.json`;
  machine.write(old, change(machine.json(old)));
  const paths = objects(machine).map((name) => machine.path(`~/.policy/snapshots/objects/${name}`));
  for (const path of paths) utimesSync(path, 1, 1);
  expect(paths.map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o600]);
  machine.hook(event("SessionStart"));
  expect(listed(machine).map(({ files }) => files)).toEqual([["new.md"]]);
  expect(objects(machine)).toHaveLength(1);
});
