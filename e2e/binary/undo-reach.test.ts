/** Everything that a turn touched comes back. */
import { statSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { call } from "../support/payloads.js";
import { useMachineWithWork } from "../support/testing.js";
import { readTree } from "../support/tree.js";
import { Agent, remove, textsOf } from "../support/turns.js";

const LIBRARY = "git init -q ../lib; cd ../lib; echo committed > a; git add a; git commit -qm a; cd ../project";

function scene(script = "true") {
  const machine = useMachineWithWork();
  machine.sh(script);
  const undo = (...args) => machine.cli(["undo", "--turn", "--yes", "--cwd", machine.project, ...args], { cwd: "/" });
  return { machine, agent: new Agent(machine), undo };
}

test("a worktree that the turn entered", () => {
  const { machine, agent, undo } = scene(
    "git worktree add -q .claude/worktrees/fix; echo half > .claude/worktrees/fix/todo.md",
  );
  const tree = machine.path(".claude/worktrees/fix");
  const before = readTree(machine.project);
  agent.prompt();
  agent.call(call("EnterWorktree", { path: tree }), () => (agent.cwd = tree));
  agent.run("rm todo.md; echo agent > src/app.ts");
  undo();
  expect(readTree(machine.project)).toEqual(before);
});

test.each([
  ["a repository", LIBRARY],
  ["a plain folder", "mkdir ../lib; echo committed > ../lib/a"],
])("%s that was added", (_, script) => {
  const { machine, agent, undo } = scene(`${script}; echo half > ../lib/todo.md`);
  agent.prompt();
  agent.cwd = machine.path("~/lib");
  agent.run("rm todo.md; echo agent > a");
  undo();
  expect(textsOf(machine, "~/lib/todo.md", "~/lib/a")).toEqual(["half\n", "committed\n"]);
});

const SUBMODULE = `${LIBRARY}; git -c protocol.file.allow=always submodule -q add ../lib; git commit -qm lib; echo half > lib/todo.md`;
const withStatus = (machine) => [readTree(machine.project), machine.sh("git status -s; git -C lib status -s")];

test.each(["echo agent > lib/a; rm lib/todo.md", "rm -rf lib", "git rm -qf lib"])("a submodule, after %s", (script) => {
  const { machine, agent, undo } = scene(SUBMODULE);
  const before = withStatus(machine);
  agent.turn(script);
  undo();
  expect(withStatus(machine)).toEqual(before);
});

test("a submodule that was moved, once it is moved back", () => {
  const { machine, agent, undo } = scene(SUBMODULE);
  const before = withStatus(machine);
  agent.turn("git mv lib moved; rm notes.md");
  expect(undo()).toMatchObject({ status: 1, stderr: expect.stringContaining("git mv") });
  machine.sh("git mv moved lib");
  undo();
  expect(withStatus(machine)).toEqual(before);
});

test("a repository inside the project is not stripped of its files in its new place", () => {
  const { machine, agent, undo } = scene(`${LIBRARY}; mv ../lib lib`);
  agent.turn("mv lib moved");
  expect(undo("--clean")).toMatchObject({ status: 1, stderr: expect.stringMatching(/lib was moved or deleted/) });
  expect(textsOf(machine, "lib/a", "moved/a")).toEqual(["committed\n", "committed\n"]);
});

test("an edit in a worktree in a temp folder, but no temp file", () => {
  const { machine, agent, undo } = scene("git worktree add -q ../../tree; echo old > ../../scratch.txt");
  const names = ["../../tree/src/app.ts", "../../scratch.txt"];
  agent.prompt();
  for (const name of names) agent.write(name, "agent\n");
  undo();
  expect(textsOf(machine, ...names)).toEqual(["export {};\n", "agent\n"]);
});

test("single files outside the project", () => {
  const { machine, agent, undo } = scene("echo mine > ../a.txt; echo mine > ../b.txt");
  agent.prompt();
  agent.bash("rm ~/a.txt");
  agent.write("~/b.txt", "agent\n");
  undo();
  expect(textsOf(machine, "~/a.txt", "~/b.txt")).toEqual(["mine\n", "mine\n"]);
});

test("files that one command made and a later one destroyed, by their path", () => {
  const { machine, agent } = scene();
  agent.prompt();
  agent.run("mkdir results; for n in $(seq 80); do echo $n > results/$n.json; done");
  const made = readTree(machine.project);
  agent.run("rm -r results");
  machine.cli(["undo", "results", "--yes"]);
  expect(readTree(machine.project)).toEqual(made);
});

test("source in folders called build and vendor, and no virtualenv, whatever it is called", () => {
  const { machine, agent, undo } = scene("mkdir build vendor; echo mine > build/release.sh; echo mine > vendor/fix.js");
  machine.write("py311/pyvenv.cfg", "home = /usr/bin\n");
  machine.write("py311/lib/python3.11/big.py", "installed\n");
  machine.write("cargo-out/CACHEDIR.TAG", "Signature\n");
  agent.turn("rm -r build vendor");
  const [{ files }] = machine.report(["undo", "--list", "--turn"]);
  expect(files.filter((path) => /big\.py|cargo-out/.test(path))).toEqual([]);
  undo();
  expect(textsOf(machine, "build/release.sh", "vendor/fix.js")).toEqual(["mine\n", "mine\n"]);
});

test("files that git filters or converts, byte for byte", () => {
  const { machine, agent, undo } = scene("git config filter.outputs.clean 'sed /^output:/d'");
  machine.write(".gitattributes", "*.ipynb filter=outputs\n*.ini text\n");
  machine.write("study.ipynb", "cell: 1 + 1\noutput: 2\n");
  machine.write("setup.ini", "[a]\r\nb=1\r\n");
  machine.sh("git add -A; git commit -qm study");
  const before = readTree(machine.project);
  agent.turn("rm study.ipynb; echo agent > setup.ini");
  undo();
  expect(readTree(machine.project)).toEqual(before);
});

const HISTORY =
  "git commit -qam unpushed; echo stashed > src/app.ts; git stash -q; git tag v1; echo staged > src/app.ts; git add src";
const gitState = (machine) =>
  machine.sh(
    "git for-each-ref refs/heads refs/tags; git stash list; git status -s; git branch --show-current; git fsck",
  );

test("a project that was deleted whole, with its commits, stashes and index", () => {
  const { machine, agent, undo } = scene(`rm -r node_modules; ${HISTORY}`);
  const before = [readTree(machine.project), gitState(machine)];
  agent.turn(() => remove(machine, "~/project"));
  expect(agent.notices.join()).toContain("repository");
  expect(undo().status).toBe(0);
  expect([readTree(machine.project), gitState(machine)]).toEqual(before);
});

test("a repository that was started afresh gets its old branches beside the new, and loses no file", () => {
  const { machine, agent, undo } = scene(HISTORY);
  const [before, commit] = [readTree(machine.project), machine.sh("git rev-parse HEAD")];
  agent.turn("rm -rf .git; git init -q; git add -A; git commit -qm afresh");
  undo("--clean");
  expect(readTree(machine.project)).toEqual(before);
  expect(machine.sh("git rev-parse feature; git log -1 --format=%s main; git log -1 --format=%s recovered/main")).toBe(
    `${commit}\nafresh\nstart`,
  );
});

test("of a long history, the unpushed commits, once the others are fetched", () => {
  const { machine, agent, undo } = scene(
    "git switch -q main; head -c 900000 /dev/urandom > old.bin; git add old.bin; git commit -qm old",
  );
  const remote = machine.addRemote();
  machine.sh("git commit -qam unpushed");
  machine.configure({ policyParams: { "save-checkpoints": { maxMb: 1 } } });
  agent.turn("rm -rf .git");
  expect(undo()).toMatchObject({ status: 1, stderr: expect.stringContaining("git fetch") });
  machine.sh(`git init -q; git remote add origin '${remote}'; git fetch -q`);
  undo();
  expect(machine.sh("git log --format=%s main")).toBe("unpushed\nold\nstart");
});

test("a large file, and word of one that is too large", () => {
  const { machine, agent, undo } = scene("head -c 6000000 /dev/urandom > model.bin; touch huge.bin");
  truncateSync(machine.path("huge.bin"), 300 << 20);
  const hash = machine.sh("sha1sum model.bin");
  agent.turn();
  agent.turn("rm model.bin huge.bin");
  expect(agent.notices).toEqual([
    expect.stringMatching(/Not covered.*huge\.bin/),
    expect.stringMatching(/huge\.bin.*undo cannot bring them back/),
  ]);
  expect(undo()).toMatchObject({ status: 1, stderr: expect.stringMatching(/Not saved.*huge\.bin/) });
  expect([machine.sh("sha1sum model.bin"), statSync(machine.path("model.bin")).nlink]).toEqual([hash, 1]);
});
