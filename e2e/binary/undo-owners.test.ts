/** Whose change it is, and which turn is meant. */
import { renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { bash, call, event, prompt } from "../support/payloads.js";
import { useMachineWithWork } from "../support/testing.js";
import { Agent, textsOf } from "../support/turns.js";

function scene() {
  const machine = useMachineWithWork();
  const undo = (...args) => machine.cli(["undo", "--turn", "--yes", ...args]);
  const leftAlone = (...args) =>
    Object.fromEntries(machine.report(["undo", "--turn", ...args]).leftAlone.map(({ path, why }) => [path, why]));
  return { machine, first: new Agent(machine), second: new Agent(machine, "second"), undo, leftAlone };
}

describe("others' changes", () => {
  test("another conversation's stay, and --session picks the conversation", () => {
    const { machine, first, second, undo, leftAlone } = scene();
    first.prompt();
    second.prompt();
    first.run("echo first > notes.md");
    second.run("echo second > src/app.ts");
    first.write("made.md", "made\n");
    for (const agent of [first, second]) agent.stop();
    expect(leftAlone("--session", "fir")).toEqual({ "src/app.ts": "conversation" });
    undo("--session", "fir", "--clean");
    expect(textsOf(machine, "notes.md", "made.md", "src/app.ts")).toEqual(["draft\n", null, "second\n"]);
    expect(undo("--session", "third")).toMatchObject({ status: 1, stderr: expect.stringContaining("No conversation") });
  });

  test.each([
    ["by an undo", "touch .gitignore"],
    ["by hand", "rm notes.md"],
  ])("one that was taken back %s does not come back", (how, later) => {
    const { machine, first, second, undo } = scene();
    for (const agent of [first, second]) agent.prompt();
    second.run("echo second >> .gitignore");
    if (how === "by hand") machine.sh("git checkout .gitignore; sleep 0.1");
    else undo("--session", "second");
    first.run("echo first > src/app.ts");
    first.run(later);
    undo("--session", "first");
    expect(textsOf(machine, ".gitignore", "src/app.ts")).toEqual([".env\nnode_modules/\n", "edited\n"]);
  });

  test.each([
    ["the folder above", "~/"],
    ["another project", "~/other"],
  ])("so do those of one that began in %s", (_, folder) => {
    const { machine, first, leftAlone } = scene();
    machine.sh("git init -q ../other");
    const outsider = new Agent(machine, "outsider", machine.path(folder));
    for (const agent of [outsider, first]) agent.prompt();
    first.write("src/app.ts", "first\n");
    first.run(() => outsider.write("notes.md", "outsider\n"));
    expect(leftAlone("--session", "first")).toEqual({ "notes.md": "conversation" });
    expect(outsider.write("src/app.ts", "outsider\n").verdict).toBe("instruct");
  });

  test("conversations in two worktrees do not share the blame for each other's files", () => {
    const { machine, first, undo } = scene();
    machine.sh("git worktree add -q .claude/worktrees/fix");
    const inner = new Agent(machine, "inner", machine.path(".claude/worktrees/fix"));
    for (const agent of [inner, first]) agent.prompt();
    first.run(() => {
      inner.run("echo inner > src/app.ts; sleep 0.1");
      inner.run(() => machine.write("notes.md", "first\n"));
    });
    undo();
    expect(textsOf(machine, "notes.md", ".claude/worktrees/fix/src/app.ts")).toEqual(["draft\n", "inner\n"]);
    undo("--cwd", inner.cwd);
    expect(machine.read(".claude/worktrees/fix/src/app.ts")).toBe("export {};\n");
  });

  test("hand edits are named and stay; --all takes them, and they can be had again", () => {
    const { machine, first, undo } = scene();
    const files = () => textsOf(machine, "notes.md", "src/app.ts", ".gitignore", "mine.md");
    const [, , ignored] = files();
    first.turn("echo agent > notes.md; echo agent > src/app.ts");
    machine.sh("echo hand >> src/app.ts; echo hand >> .gitignore; echo hand > mine.md");
    expect(undo("--clean").stdout).toMatch(/by hand.*: \.gitignore, mine\.md, src\/app\.ts/);
    const undone = ["draft\n", "agent\nhand\n", `${ignored}hand\n`, "hand\n"];
    expect(files()).toEqual(undone);
    undo("--clean", "--all");
    expect(files()).toEqual(["draft\n", "edited\n", ignored, null]);
    machine.cli(["undo", "--yes"]);
    expect(files()).toEqual(undone);
  });

  test.each([
    ["an edit", (agent) => agent.write("notes.md", "agent again\n")],
    ["an append", (agent) => agent.bash("echo more >> notes.md")],
    ["a program that is given the file", (agent) => agent.call(bash("./format notes.md"), "echo more >> notes.md")],
  ])("a hand edit in mid-turn is what %s goes back to", (_, change) => {
    const { machine, first, undo } = scene();
    first.prompt();
    first.write("notes.md", "agent\n");
    machine.write("notes.md", "hand\n");
    change(first);
    expect(undo().stdout).toMatch(/Only back to somebody else's version.*\n.*notes\.md/);
    expect(machine.read("notes.md")).toBe("hand\n");
  });

  test("a hand edit while the agent only reads, or waits for approval, is not the agent's", () => {
    const { machine, first, leftAlone } = scene();
    first.prompt();
    first.run("echo agent > made.md");
    first.call(bash("git status && sleep 1"), "echo hand > notes.md");
    expect(first.begin(bash("git clean -fd")).answer.verdict).toBe("ask");
    machine.write("src/app.ts", "hand\n");
    first.stop();
    expect(leftAlone()).toEqual({ "notes.md": "hand", "src/app.ts": "hand" });
  });

  test("a change during two conversations' commands, or a background one, is nobody's for sure", () => {
    const { machine, first, second, leftAlone } = scene();
    for (const agent of [second, first]) agent.prompt();
    const running = second.begin();
    first.run("echo either > notes.md");
    running.end();
    first.call(call("Bash", { command: "./watch", run_in_background: true }), "true");
    machine.write("src/app.ts", "watched\n");
    first.stop();
    expect(leftAlone("--session", "first")).toEqual({ "notes.md": "several", "src/app.ts": "background" });
  });

  test("what a formatter makes of the agent's edit goes back with it", () => {
    const { machine, first, undo } = scene();
    first.prompt();
    first.write("src/app.ts", "let a='b'\n");
    machine.write("src/app.ts", 'let a = "b";\n');
    undo();
    expect(machine.read("src/app.ts")).toBe("edited\n");
  });

  test("commits that were pulled afterwards stay, with their deletions", () => {
    const { machine, first, undo } = scene();
    machine.sh("git clone -q . ../theirs; cd ../theirs; echo theirs > faq.md; git rm -q .gitignore; git add -A");
    machine.sh("git commit -qm faq", machine.path("~/theirs"));
    first.turn("rm notes.md");
    machine.sh("git pull -q --ff-only ../theirs feature");
    expect(undo("--clean").stdout).toMatch(/later commit: \.gitignore, faq\.md/);
    expect(textsOf(machine, "notes.md", "faq.md", ".gitignore")).toEqual(["draft\n", "theirs\n", null]);
  });

  test.each(["--ff-only", "--rebase", "--no-rebase --no-edit"])("so do those that the turn pulled with %s", (flags) => {
    const { machine, first, undo } = scene();
    machine.sh("git commit -qam mine; git clone -q . ../theirs; cd ../theirs; echo theirs | tee faq.md > src/app.ts");
    machine.sh("git add -A; git commit -qm faq", machine.path("~/theirs"));
    const ownCommit = flags === "--ff-only" ? "true" : "echo agent > made.md; git add made.md; git commit -qm made";
    first.turn(ownCommit, `git pull -q ${flags} ../theirs feature; echo agent >> src/app.ts`);
    undo("--clean");
    expect(textsOf(machine, "faq.md", "src/app.ts", "made.md")).toEqual(["theirs\n", "theirs\n", null]);
  });

  test("one branch's files are not written onto another", () => {
    const { machine, first, undo } = scene();
    machine.sh("git add -A; git commit -qm begin");
    first.turn("echo agent > src/app.ts");
    machine.sh("git commit -qam more; git switch -q main");
    expect(undo().stdout).toContain("on feature");
    expect(machine.sh("git status --porcelain")).toBe("");
  });

  test("on another branch, only what the turn did there goes back", () => {
    const { machine, first, undo } = scene();
    machine.sh("git add -A; git commit -qm begin");
    first.turn("git switch -q main; echo agent > src/app.ts");
    machine.sh("git restore --source feature notes.md");
    undo("--clean");
    expect(textsOf(machine, "src/app.ts", "notes.md")).toEqual(["export {};\n", "draft\n"]);
  });

  test("a file that has vanished comes back, whoever deleted it", () => {
    const { machine, first, undo } = scene();
    first.turn("echo agent > src/app.ts");
    machine.sh("rm notes.md");
    undo();
    expect(textsOf(machine, "notes.md", "src/app.ts")).toEqual(["draft\n", "edited\n"]);
  });

  test("the turn's staging is undone, and the user's stays", () => {
    const { machine, first, undo } = scene();
    machine.sh("git add src; echo more >> src/app.ts");
    const before = machine.sh("git status --porcelain; git diff --cached");
    first.turn("echo agent > made.md; git add made.md src");
    machine.sh("git add notes.md");
    undo("--clean");
    expect(machine.sh("git diff --cached --name-only")).toBe("notes.md\nsrc/app.ts");
    expect(machine.sh("git reset -q notes.md; git status --porcelain; git diff --cached")).toBe(before);
  });
});

describe("finding the turn", () => {
  test("from a folder inside a project that is not in git", () => {
    const machine = useMachineWithWork({ git: false });
    new Agent(machine).turn("rm notes.md");
    machine.cli(["undo", "--turn", "--yes"], { cwd: machine.path("src") });
    expect(machine.has("notes.md")).toBe(true);
  });

  test.each([
    ["a task's end", prompt("<task-notification>\n<status>completed</status>")],
    ["a scheduled prompt", { ...prompt("Check the build"), source: "schedule_wakeup" }],
  ])("%s begins none", (_, payload) => {
    const { machine, first, undo } = scene();
    first.turn("echo agent > notes.md");
    first.send(payload);
    first.run("echo agent > src/app.ts");
    undo();
    expect(textsOf(machine, "notes.md", "src/app.ts")).toEqual(["draft\n", "edited\n"]);
  });

  test("turns that changed nothing do not count", () => {
    const { machine, first, second, undo } = scene();
    first.turn("rm notes.md");
    first.turn();
    second.turn("true", "echo noise > debug.log");
    expect(undo("--turn", "2")).toMatchObject({ status: 1, stderr: expect.stringContaining("1 turn") });
    undo();
    expect(machine.read("notes.md")).toBe("draft\n");
  });

  test("a turn that was interrupted in a command is whole", () => {
    const { machine, first, undo } = scene();
    first.prompt();
    first.begin();
    machine.sh("echo agent > notes.md");
    first.prompt("Stop, what was that?");
    machine.write("src/app.ts", "hand\n");
    undo();
    expect(textsOf(machine, "notes.md", "src/app.ts")).toEqual(["draft\n", "hand\n"]);
  });

  test("a moved project keeps its turns, and a copy has none", () => {
    const { machine, first } = scene();
    first.turn("rm notes.md; echo agent > .gitignore");
    machine.sh("cp -a . ../copy");
    expect(machine.cli(["undo", "--turn", "--yes"], { cwd: machine.path("~/copy") }).status).toBe(1);
    renameSync(machine.project, machine.path("~/shop"));
    machine.cli(["undo", "--turn", "--yes"], { cwd: machine.path("~/shop") });
    expect(textsOf(machine, "~/shop/notes.md", "~/project")).toEqual(["draft\n", null]);
    expect(machine.read("~/shop/.gitignore")).toContain(".env");
  });

  test.each([[["src/app.ts"]], [["--turn", "src/app.ts"]], [["src"]]])("undo %j takes only that path", (args) => {
    const { machine, first } = scene();
    first.turn("rm notes.md; echo agent > src/app.ts");
    machine.cli(["undo", ...args, "--yes"]);
    expect(textsOf(machine, "notes.md", "src/app.ts")).toEqual([null, "edited\n"]);
  });
});

describe("what is told", () => {
  test("unsaved work that a program reverted", () => {
    const { machine, first } = scene();
    first.turn("git checkout -q .");
    expect(first.notices).toEqual([expect.stringMatching(/lost uncommitted changes.*src\/app\.ts/)]);
    machine.cli(["undo", /undo (\w+)/.exec(first.notices[0])[1], "--yes"]);
    expect(machine.read("src/app.ts")).toBe("edited\n");
  });

  test("nothing of what an undo took back in mid-turn", () => {
    const { first, undo } = scene();
    first.prompt();
    first.write("made.md", "agent\n");
    expect(undo("--clean").stdout).toContain("Restored 1 file");
    expect(first.stop().stdout).toBe("");
  });

  test.each([
    ["git branch -qD main; git stash clear", /Gone since: main \(\w+\), a stash/],
    ["git rev-parse main > .git/MERGE_HEAD", /A merge is under way/],
  ])("what undo does not take back of %s", (script, note) => {
    const { machine, first, undo } = scene();
    machine.sh("git stash -q");
    first.turn(`rm notes.md; ${script}`);
    expect(undo().stdout).toMatch(note);
  });

  test("that somebody has staged the change which is taken back", () => {
    const { machine, first, leftAlone } = scene();
    first.turn("echo agent > src/app.ts");
    machine.sh("git add -A");
    expect(leftAlone()).toEqual({ "src/app.ts": "staged" });
  });

  test("nothing of work that was committed or renamed", () => {
    const { first } = scene();
    first.turn("git commit -qam wip", "mv notes.md plan.md");
    expect(first.notices).toEqual([]);
  });

  test("nothing of the agent's scratch files, which are not made again", () => {
    const { machine, first, undo } = scene();
    first.prompt();
    first.write("try.js", "1\n");
    first.run("echo agent > notes.md; echo 2 > out.json");
    first.bash("rm try.js out.json");
    first.stop();
    undo();
    expect([first.notices, textsOf(machine, "try.js", "out.json", "notes.md")]).toEqual([[], [null, null, "draft\n"]]);
    first.prompt();
    first.write("notes.md", "touched\n");
    expect(first.bash("rm notes.md").json.systemMessage).toContain("policy undo");
  });

  test("once, that another live conversation has changed the file and not committed it", () => {
    const { machine, first, second } = scene();
    for (const agent of [first, second]) agent.prompt();
    first.run("for name in a b c; do echo first > $name.md; done");
    expect(second.write("a.md", "second")).toMatchObject({
      verdict: "instruct",
      reason: expect.stringContaining("a.md"),
    });
    expect(second.write("a.md", "again").stdout).toBe("");
    machine.sh("git add b.md; git commit -qm b");
    expect(second.write("b.md", "second").stdout).toBe("");
    first.send(event("SessionEnd", { reason: "other" }));
    expect(second.write("c.md", "second").stdout).toBe("");
  });
});
