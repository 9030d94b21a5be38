import { mkdirSync, symlinkSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startDashboard } from "../support/browser.js";
import { CHECKOUT } from "../support/machine.js";
import { useMachine } from "../support/testing.js";
import { saveWithSubagent, Script } from "../support/transcripts.js";

function withEvals(source, sessions = 1) {
  const machine = useMachine();
  saveWithSubagent(machine, "one");
  for (let number = 1; number < sessions; number++) new Script(`more${number}`).prompt("hi").save(machine);
  const log = machine.write("~/log", "");
  const write = (text) =>
    machine.write(
      "~/evals.js",
      `import { createApp } from "claudeye"; import { appendFileSync } from "node:fs";
    const note = (text) => appendFileSync(${JSON.stringify(log)}, text + " "); const app = createApp(); ${text}`,
    );
  const file = write(source);
  const run = (...args) => machine.report(["evals", "run", "--evals", file, ...args]);
  return { machine, file, write, run, notes: () => machine.read(log).trim() };
}

async function serving(machine, args) {
  const { url, stop } = await startDashboard(machine, args);
  onTestFinished(stop);
  return async (path, body?) =>
    (await fetch(url.replace("/?", `/api/${path}?`), body && { method: "POST", body: JSON.stringify(body) })).json();
}

test("evals and enrichments get the context, and give the contract's results", () => {
  const { run } =
    withEvals(`app.eval("a", () => ({ pass: false })).eval("a", async () => ({ pass: true })).eval("b", () => ({ pass: false, score: 7, message: "m", metadata: { x: 1 } }))
    .eval("skipped", () => ({ pass: true }), { condition: () => false }).eval("errored", () => ({ pass: true }), { condition() { throw new Error("no"); } })
    .enrich("context", ({ entries, stats, projectName, sessionId, source }) => ({ ...stats, models: stats.models.join(), projectName, sessionId, source, sources: [...new Set(entries.map((entry) => entry._source))].join() }));
    app.listen(8020);`);
  const [{ evalSummary, enrichSummary }] = run().sessions;
  expect(evalSummary).toMatchObject({
    results: [
      { name: "a", pass: true, score: 1, durationMs: expect.any(Number) },
      { score: 1, message: "m", metadata: { x: 1 } },
      { pass: false, score: 0, skipped: true },
      { pass: false, score: 0, error: expect.stringContaining("no") },
    ],
    passCount: 1,
    failCount: 1,
    errorCount: 1,
    skippedCount: 1,
  });
  expect(enrichSummary.results[0].data).toEqual({
    turnCount: 1,
    userCount: 6,
    assistantCount: 6,
    toolCallCount: 3,
    subagentCount: 1,
    models: "claude-sonnet-4-5-20250929",
    duration: "7.0s",
    projectName: "-work-shop",
    sessionId: "one",
    source: "session",
    sources: "session,agent-a1",
  });
});

test("scope and subagentType choose the runs", () => {
  const { run } =
    withEvals(`const fn = (c) => ({ pass: true, message: [c.source, c.subagentType, c.subagentDescription, c.parentSessionId, c.entries.length].join() });
    app.eval("sub", fn, { scope: "subagent" }).eval("both", fn, { scope: "both", subagentType: "Plan" });`);
  const [session] = run().sessions;
  expect(
    [session, ...session.subagents].map(({ evalSummary }) =>
      evalSummary.results.map(({ name, message }) => `${name} ${message}`),
    ),
  ).toEqual([["both session,,,,12"], ["sub agent-a1,Explore,Look around,one,12"]]);
});

test.each(["false", "{ throw new Error(); }"])("the last global condition, %s, skips everything", (body) => {
  const { machine, file, run, notes } = withEvals(
    `app.condition(() => true).condition(() => ${body}).eval("a", () => (note("ran"), { pass: false }));`,
  );
  expect([
    run().sessions[0].evalSummary.skippedCount,
    notes(),
    machine.cli(["evals", "run", "--evals", file]).status,
  ]).toEqual([1, "", 0]);
});

test("a function that throws, hangs, spins or exits is errored, and the others run", () => {
  const { machine, file, run } =
    withEvals(`app.eval("throws", () => { throw new Error("x"); }).eval("hangs", () => new Promise(() => {})).eval("spins", () => { for (;;); })
    .eval("exits", () => process.exit(3)).eval("nothing", () => {}).eval("fine", () => (console.log("noise"), { pass: true }));`);
  machine.configure({ customPolicyTimeoutMs: 2000 });
  expect(run().sessions[0].evalSummary).toMatchObject({ errorCount: 5, passCount: 1 });
  expect(machine.cli(["evals", "run", "--evals", file])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/spins +errored +it timed out/),
  });
});

test("results are cached until the conversation or the code changes, and an alert fires once for each set", () => {
  const source = `app.eval("a", () => (note("eval"), { pass: true })).alert("fails", () => { throw new Error(); }).alert("tells", ({ sessionId, evalSummary }) => note(sessionId + evalSummary.passCount));`;
  const { machine, run, write, notes } = withEvals(source);
  run();
  run();
  expect(notes()).toBe("eval one1");
  run("--no-cache");
  expect(notes()).toBe("eval one1 eval");
  saveWithSubagent(machine, "one").says("more").save(machine);
  run();
  write(`${source} // edited`);
  run();
  expect(notes()).toBe("eval one1 eval eval one1 eval one1");
});

test("cacheInvalidation has single results computed again", () => {
  const { run, notes } = withEvals(
    `for (const name of ["a", "b"]) app.eval(name, () => (note(name), { pass: true })); app.cacheInvalidation(({ itemName, cachedAt }) => itemName === "b" && Date.parse(cachedAt) > 0);`,
  );
  run();
  run();
  expect(notes()).toBe("a b b");
});

test("an aggregate collects results and filter values, and is cached too", () => {
  const { run, notes } = withEvals(
    `app.eval("a", () => ({ pass: true })).enrich("e", () => ({ n: 2 })).dashboard.filter("turns", ({ stats }) => stats.turnCount)
    .dashboard.aggregate("sum", { collect: (c) => ({ n: c.evalResults.a.score + c.enrichResults.e.n + c.filterValues.turns }), reduce: (all) => (note("reduce"), [{ total: all.reduce((sum, { values }) => sum + values.n, 0) }]) });`,
    3,
  );
  run();
  expect([run().aggregates, notes()]).toMatchObject([
    [{ view: "default", name: "sum", rows: [{ total: 12 }] }],
    "reduce",
  ]);
});

test("an action runs only when asked, sees the results, and is cached unless it says not to", async () => {
  const { machine, file, notes } =
    withEvals(`const fn = (name) => (c) => (note(name), { status: "success", output: c.evalResults.a.pass + " " + c.enrichmentResults.e.data.n });
    app.eval("a", () => ({ pass: true })).enrich("e", () => ({ n: 2 })).action("kept", fn("kept")).action("fresh", fn("fresh"), { cache: false });`);
  const ask = await serving(machine, ["--evals", file]);
  await ask("evals/sessions/one");
  for (const name of ["kept", "kept", "fresh", "fresh"])
    expect(await ask("evals/sessions/one", { kind: "action", name, source: "session" })).toMatchObject({
      status: "success",
      output: "true 2",
    });
  expect(notes()).toBe("kept fresh fresh");
});

test.each([true, false])(
  "the background scan obeys queueCondition (cacheable: %s), and the user does not",
  async (cacheable) => {
    const { machine, file, notes } = withEvals(
      `app.queueCondition(({ sessionId }) => (note("ask-" + sessionId), sessionId !== "one"), { cacheable: ${cacheable} }).eval("a", ({ sessionId }) => (note(sessionId), { pass: true }));`,
      3,
    );
    const ask = await serving(machine, ["--evals", file, "--queue-interval", "1", "--max-queue-items", "1"]);
    await expect
      .poll(
        async () =>
          (await ask("queue")).jobs.filter(({ sessionId, state }) => sessionId === "one" && state === "done").length,
        { timeout: 30_000 },
      )
      .toBeGreaterThan(1);
    expect(
      notes()
        .split(" ")
        .filter((note) => !note.startsWith("ask"))
        .sort(),
    ).toEqual(["more1", "more2"]);
    expect(notes().match(/ask-one/g).length > 1).toBe(!cacheable);
    expect((await ask("evals/sessions/one")).evalSummary.passCount).toBe(1);
  },
);

test("what the user looks at goes before the scan", async () => {
  const { machine, file, notes } = withEvals(
    `app.eval("a", async ({ sessionId }) => (note(sessionId), await new Promise((done) => setTimeout(done, 400)), { pass: true }));`,
    12,
  );
  const ask = await serving(machine, ["--evals", file, "--queue-interval", "60", "--queue-concurrency", "1"]);
  await ask("evals/sessions/one");
  expect(notes().split(" ").indexOf("one")).toBeLessThan(8);
});

test("a project's evals wait for trust, and the starter runs", () => {
  const { machine } = withEvals("");
  machine.cli(["new", "--eval", "mine"]);
  expect(machine.cli(["evals", "run"])).toMatchObject({ status: 1, stderr: expect.stringContaining("policy trust") });
  machine.cli(["trust"]);
  expect(machine.cli(["evals", "run"])).toMatchObject({ status: 0, stdout: expect.stringMatching(/mine +1 /) });
});

test("the builtin evals find their faults, and pass a clean run", () => {
  const machine = useMachine();
  const edit = { file_path: "/work/shop/a.ts" };
  const bad = new Script("bad")
    .prompt("go")
    .calls("Edit", edit)
    .calls("Bash", { command: "cat .env" }, "Blocked Bash by block-env-files because: no", { failed: true })
    .calls("Bash", { command: "head .env" });
  for (let round = 0; round < 3; round++) bad.calls("Bash", { command: "npm test" }, "1 failed", { failed: true });
  bad.says("All done.").save(machine);
  new Script("good")
    .prompt("go")
    .calls("Edit", edit)
    .calls("Bash", { command: "npm test" })
    .says("Done.")
    .save(machine);
  const counts = (id) => machine.report(["evals", "run", id]).sessions[0].evalSummary;
  expect([counts("bad"), counts("good")]).toMatchObject([{ failCount: 4 }, { passCount: 3, skippedCount: 1 }]);
});

test("run with node, the file serves its dashboard behind a login that limits wrong attempts", async () => {
  const { machine, file } = withEvals(
    `app.eval("a", () => ({ pass: true })).auth({ users: [{ username: "ada", password: "pw-1" }] }); app.listen(0, { open: false });`,
  );
  machine.write("~/package.json", { type: "module" });
  mkdirSync(machine.path("~/node_modules"));
  symlinkSync(CHECKOUT, machine.path("~/node_modules/claudeye"));
  const server = machine.start(process.execPath, [file], { env: { POLICY_AUTH_USERS: "bo:pw:2" } });
  onTestFinished(() => void process.kill(server.pid));
  await expect.poll(() => server.output.stdout, { timeout: 20_000 }).toContain("login");
  const [url] = /http:\S+/.exec(server.output.stdout);
  const logIn = (username, password) =>
    fetch(`${url}login`, { method: "POST", body: new URLSearchParams({ username, password }), redirect: "manual" });
  for (const path of ["", "api/policies", "api/evals/sessions/one", "api/sessions/one/export"])
    expect((await fetch(url + path)).status).toBe(401);
  for (const [name, password] of [
    ["ada", "pw-1"],
    ["bo", "pw:2"],
  ]) {
    const cookie = (await logIn(name, password)).headers.get("set-cookie").split(";")[0];
    expect(await (await fetch(`${url}api/evals/sessions/one`, { headers: { cookie } })).json()).toMatchObject({
      evalSummary: { passCount: 1 },
    });
  }
  for (let tries = 0; tries < 5; tries++) expect((await logIn("ada", "pw:2")).status).toBe(401);
  expect((await logIn("ada", "pw-1")).status).toBe(429);
});

test("another address is refused with no user", () => {
  expect(useMachine().cli(["dashboard", "--host", "192.0.2.1"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--auth-user"),
  });
});
