/** An undo never leaves the user with less. */
import { chmodSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { BINARY } from "../support/machine.js";
import { bash, prompt, result, stop } from "../support/payloads.js";
import { findProgram } from "../support/programs.js";
import { FORMAT_2, withRelease } from "../support/releases.js";
import { useMachineWithWork } from "../support/testing.js";
import { readTree } from "../support/tree.js";
import { Agent, daysLater, storedCopyOf, textsOf } from "../support/turns.js";

function scene(script = "true") {
  const machine = useMachineWithWork();
  machine.sh(script);
  const undo = (...args) => machine.cli(["undo", "--turn", "--yes", ...args]);
  return { machine, agent: new Agent(machine), undo };
}

const failsWith = (text) => ({ status: 1, stderr: expect.stringMatching(text) });

function spoil(path) {
  const bytes = readFileSync(path);
  bytes[bytes.length >> 1] ^= 0xff;
  chmodSync(path, 0o600);
  writeFileSync(path, bytes);
}

describe("what it cannot save, it leaves", () => {
  test("a file that was too large to save, and was only renamed", () => {
    const { machine, agent, undo } = scene("truncate -s 120M survey.bin");
    agent.turn("mv survey.bin data.bin");
    expect(undo("--clean").stdout).toMatch(/may be a moved file.*data\.bin/);
    expect(statSync(machine.path("data.bin")).size).toBe(120 << 20);
  });

  test("a new file of 3 GB", () => {
    const { machine, agent, undo } = scene();
    agent.turn("rm notes.md; truncate -s 3G disk.img");
    expect(undo("--clean")).toMatchObject(failsWith(/too large to save first: disk\.img/));
    expect([machine.read("notes.md"), machine.has("disk.img")]).toEqual(["draft\n", true]);
  });

  test("on a full disk, whatever it would replace", () => {
    const { machine, agent } = scene();
    agent.turn("echo agent > notes.md; rm .env");
    machine.write("notes.md", "hand\n".repeat(10_000));
    const script = `trap '' XFSZ; ulimit -f 8; exec "$@"`;
    const ran = machine.run("/bin/sh", [
      "-c",
      script,
      "sh",
      process.execPath,
      BINARY,
      "undo",
      "--turn",
      "--all",
      "--yes",
    ]);
    expect(ran).toMatchObject(failsWith(/Left as it is.*notes\.md/));
    expect([machine.read("notes.md").length, machine.has(".env")]).toEqual([50_000, true]);
  });

  test("a hand edit of a tracked file in a dependency folder", () => {
    const { machine, agent, undo } = scene(
      "git add -f node_modules; git commit -qm copy; echo hand > node_modules/a/index.js",
    );
    agent.turn("rm notes.md");
    undo();
    expect(textsOf(machine, "notes.md", "node_modules/a/index.js")).toEqual(["draft\n", "hand\n"]);
  });
});

describe("damage", () => {
  test("a content that is spoilt is not written; the rest is, and new files stay", () => {
    const { machine, agent, undo } = scene();
    agent.turn("mv notes.md plan.md; echo more >> plan.md; echo agent > src/app.ts");
    spoil(storedCopyOf(machine, "draft\n"));
    expect(undo("--clean")).toMatchObject(failsWith(/damaged.*notes\.md/));
    expect(textsOf(machine, "notes.md", "plan.md", "src/app.ts")).toEqual([null, "draft\nmore\n", "edited\n"]);
  });

  test("a staged version that is cut short does not reach the index", () => {
    const { machine, agent, undo } = scene("echo staged > src/app.ts; git add src; echo edited > src/app.ts");
    agent.turn("git reset -q --hard; git prune");
    truncateSync(storedCopyOf(machine, "staged\n"), 3);
    expect(undo()).toMatchObject(failsWith(/staged version is damaged/));
    expect([machine.sh("git show :src/app.ts"), machine.read("src/app.ts")]).toEqual(["export {};", "edited\n"]);
  });

  test("a file that is spoilt in git's pack is not written", () => {
    const { machine, agent, undo } = scene(
      "head -c 300000 /dev/urandom > a.bin; git add a.bin; git commit -qm a; git gc -q",
    );
    agent.turn("echo agent > a.bin");
    spoil(machine.path(machine.sh("ls .git/objects/pack/*.pack")));
    expect(undo()).toMatchObject(failsWith(/git cannot give it back: a\.bin/));
    expect(machine.read("a.bin")).toBe("agent\n");
  });

  const journalOf = (machine, id) => machine.sh(`ls ~/.policy/snapshots/turns/*/${id}.jsonl`);
  const checkpointOf = (machine, id) => machine.path(`~/.policy/snapshots/${id}.json`);

  test.each([
    ["checkpoint is cut short", checkpointOf, (path) => truncateSync(path, 20)],
    ["checkpoint is missing", checkpointOf, rmSync],
    ["journal is spoilt", journalOf, spoil],
    ["journal is missing", journalOf, rmSync],
  ])("a turn whose %s gives an error, not the turn before", (_, find, harm) => {
    const { machine, agent, undo } = scene();
    agent.turn("echo one > src/app.ts");
    agent.turn("echo two > notes.md");
    harm(find(machine, machine.report(["undo", "--turn"]).id));
    expect(undo()).toMatchObject(failsWith(/cannot be undone.*Nothing was changed/));
    expect(textsOf(machine, "src/app.ts", "notes.md")).toEqual(["one\n", "two\n"]);
  });

  test("so does one whose checkpoint failed", () => {
    const { machine, agent, undo } = scene();
    agent.turn("echo one > src/app.ts");
    machine.standIn("git", "exit 128");
    agent.turn("echo two > notes.md");
    rmSync(`${machine.root}/bin/git`);
    expect(undo()).toMatchObject(failsWith(/checkpoint failed/));
    expect(machine.read("src/app.ts")).toBe("one\n");
  });
});

test("a turn that is due to expire outlasts its own undo", () => {
  const { machine, agent } = scene();
  const before = readTree(machine.project);
  agent.turn("rm notes.md; echo agent > src/app.ts; echo new > made.md");
  expect(machine.cli(["undo", "--turn", "--clean", "--yes"], { env: daysLater(machine, 15) }).status).toBe(0);
  expect(readTree(machine.project)).toEqual(before);
});

test("the store keeps to its limit, and a large project leaves a small one its turn", () => {
  const { machine, agent, undo } = scene("git init -q ../big");
  agent.turn("rm notes.md");
  const big = new Agent(machine, "big", machine.path("~/big"));
  for (let turn = 0; turn < 13; turn++) {
    machine.sh(`echo ${turn} > ../big/weights.bin; truncate -s 90M ../big/weights.bin`);
    big.prompt();
  }
  expect(Number.parseInt(machine.sh("du -sm --apparent-size ~/.policy/snapshots"))).toBeLessThan(1024);
  undo();
  expect(machine.read("notes.md")).toBe("draft\n");
});

describe.skipIf(!findProgram("sqlite3"))("a SQLite database", () => {
  const rows =
    "with recursive n(i) as (select 1 union all select i + 1 from n where i < 300) select randomblob(99) from n";
  const fill = (table) =>
    `sqlite3 app.db '.dbconfig no_ckpt_on_close on' 'pragma journal_mode = wal' 'create table ${table} as ${rows}'`;
  const shrink = "sqlite3 app.db 'delete from orders where rowid > 9' vacuum";
  const contents = (machine) =>
    machine.sh(
      "sqlite3 app.db 'pragma integrity_check' 'select count(*) from orders' 'select name from sqlite_master'",
    );

  test.each([
    ["gained a log", `${fill("orders")}; sqlite3 app.db vacuum`, ["--turn"]],
    ["had its rows in the log", fill("orders"), ["--turn"]],
    ["is asked for by name", fill("orders"), ["--turn", "app.db"]],
  ])("that %s comes back as one", (_, script, args) => {
    const { machine, agent } = scene(script);
    agent.turn(`${shrink}; ${fill("users")}`);
    machine.cli(["undo", ...args, "--yes"]);
    expect(contents(machine)).toBe("ok\n300\norders");
  });

  test("whose log has changed since stays as it is", () => {
    const { machine, agent, undo } = scene(fill("orders"));
    agent.turn(shrink);
    machine.sh(fill("users"));
    undo();
    expect(contents(machine)).toBe("ok\n9\norders\nusers");
  });
});

describe("a kill", () => {
  const DRAFTS = "mkdir drafts; for n in $(seq 600); do seq $n > drafts/$n.md; done";
  const REWRITE = "for file in drafts/*; do echo agent $file > $file; done; rm notes.md; echo new > made.md";

  async function killWhen(running, isDue) {
    while (!isDue() && running.output.status === null) await sleep(1);
    expect(running.output.status).toBe(null);
    process.kill(running.pid, "SIGKILL");
    await running;
  }
  const storesMore = (machine) => {
    const count = () => machine.list("~/.policy/snapshots/objects").length;
    const before = count();
    return () => count() > before + 5;
  };

  test("during a checkpoint changes nothing, and the next turn is whole", async () => {
    const { machine, agent, undo } = scene(DRAFTS);
    const before = readTree(machine.project);
    await killWhen(machine.cliAsync(["--hook"], { input: machine.payload(prompt("go")) }), storesMore(machine));
    expect([readTree(machine.project), machine.report(["undo", "--list"])]).toEqual([before, []]);
    agent.turn(REWRITE);
    undo("--clean");
    expect(readTree(machine.project)).toEqual(before);
  });

  test("while a turn's changes are saved costs nothing", async () => {
    const { machine, agent, undo } = scene(DRAFTS);
    const before = readTree(machine.project);
    agent.prompt();
    agent.begin();
    machine.sh(REWRITE);
    const input = machine.payload({ ...stop(), session_id: agent.id });
    await killWhen(machine.cliAsync(["--hook"], { input }), storesMore(machine));
    undo("--clean");
    expect(readTree(machine.project)).toEqual(before);
  });

  test.each([
    ["saves what it will replace", storesMore],
    ["replaces files", (machine) => () => machine.read("drafts/1.md") === "1\n"],
  ])("while an undo %s leaves both ways open", async (_, moment) => {
    const { machine, agent, undo } = scene(DRAFTS);
    const before = readTree(machine.project);
    agent.turn(REWRITE);
    machine.sh("for file in drafts/*; do echo hand >> $file; done");
    const later = readTree(machine.project);
    await killWhen(machine.cliAsync(["undo", "--turn", "--all", "--clean", "--yes"]), moment(machine));
    const killed = machine.report(["undo", "--list"]).find(({ kind }) => kind === "undo");
    if (killed) machine.cli(["undo", killed.id, "--yes"]);
    expect(readTree(machine.project)).toMatchObject(later);
    undo("--all", "--clean");
    expect(readTree(machine.project)).toEqual(before);
  });
});

test("turns, calls and undos of format 2 list and restore, beside new ones", () => {
  const { machine, agent, undo } = scene("git add src; echo more >> src/app.ts");
  const release = withRelease(machine, FORMAT_2);
  const hook = (fields) => release.cli(["--hook"], machine.payload(fields));
  const state = () => [readTree(machine.project), machine.sh("git diff --cached")];
  const before = state();
  hook(prompt("Tidy up"));
  hook(bash("rm notes.md"));
  machine.sh("rm notes.md .gitignore; git reset -q; echo agent > src/app.ts");
  for (const fields of [result(bash("rm notes.md")), stop()]) hook(fields);
  const listed = JSON.parse(release.cli(["undo", "--list", "--json"]).stdout);
  expect(listed.map(({ kind }) => kind)).toEqual(expect.arrayContaining(["call", "turn"]));
  expect(machine.report(["undo", "--list"])).toMatchObject(listed);

  agent.turn("echo new > .env");
  undo();
  machine.cli(["undo", listed.find(({ command }) => command === "rm notes.md").id, "--yes"]);
  expect(machine.read("notes.md")).toBe("draft\n");
  machine.cli(["undo", listed.find(({ kind }) => kind === "turn").id, "--yes"]);
  expect(state()).toEqual(before);
});
