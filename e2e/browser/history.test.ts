import { appendFileSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { BROWSERS, launchBrowser, startDashboard } from "../support/browser.js";
import { converse, runs, startsSubagent } from "../support/client.js";
import { bash } from "../support/payloads.js";
import { findProgram } from "../support/programs.js";
import { useMachine } from "../support/testing.js";
import { saveWithSubagent, Script } from "../support/transcripts.js";
import { Agent, textsOf } from "../support/turns.js";

const executable = findProgram(...BROWSERS);

describe.skipIf(!executable)("in Chromium", () => {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser(executable)));
  afterAll(() => browser.close());

  async function open(machine, hash, args = [], env = {}) {
    const { url, stop } = await startDashboard(machine, args, env);
    const page = await browser.newPage();
    const strays = [];
    page
      .on("request", (sent) => !sent.url().startsWith(new URL(url).origin) && strays.push(sent.url()))
      .on("pageerror", (error) => strays.push(error.message));
    onTestFinished(async () => (await page.close(), stop(), expect(strays).toEqual([])));
    await page.goto(url + hash);
    return page;
  }
  const shows = (page, text) => page.getByText(text).first().waitFor({ timeout: 20_000 });
  // An entry is drawn before its text has loaded.
  const targetOf = (page) => expect.poll(() => page.locator(".entry.target").textContent(), { timeout: 20_000 });

  test("a real conversation shows its subagent and its denial in place, and activity links to them", async () => {
    const machine = useMachine();
    machine.cli(["install"]);
    await converse(machine, [startsSubagent, runs("sudo -n true")], { subagent: [runs("echo from-below")] });
    const page = await open(machine, "#activity");
    await page.getByRole("button", { name: /sudo -n/ }).click();
    await page.getByRole("button", { name: "Allow once" }).click();
    await shows(page, "It passes once");
    expect(machine.hook(bash("sudo -n true")).verdict).toBe("allow");
    await page.getByRole("link", { name: "See it in its conversation" }).click();
    await targetOf(page).toMatch(/sudo -n true.*deny.*block-sudo/s);
    await page.getByRole("button", { name: /^Agent/ }).click();
    await page.locator(".entry.nested", { hasText: "echo from-below" }).waitFor();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: "Download" }).click(),
    ]);
    expect(readFileSync(await download.path(), "utf8")).toContain("from-below");
  });

  test("20,000 entries open and scroll with few rows, and appended lines appear unless paused", async () => {
    const machine = useMachine();
    const script = new Script("long");
    for (let step = 0; step < 10_000; step++) script.prompt(`ask ${step}`).says(`reply **${step}**`);
    const path = script.save(machine);
    const append = (text) => appendFileSync(path, `${JSON.stringify(script.says(text).lines.at(-1))}\n`);
    const page = await open(machine, "#session/long/long-10000");
    await shows(page, "ask 5000");
    await expect
      .poll(() => page.locator(".virtual").evaluate((list) => ((list.scrollTop = 1e9), list.textContent)), {
        timeout: 20_000,
      })
      .toContain("reply 9999");
    expect(await page.locator(".entry").count()).toBeLessThan(80);
    append("fresh line");
    await shows(page, "fresh line");
    await page.getByRole("button", { name: "Pause" }).click();
    append("held line");
    await page.waitForTimeout(2500);
    expect(await page.getByText("held line").count()).toBe(0);
    await page.getByRole("button", { name: "Follow" }).click();
    await shows(page, "held line");
  });

  test("markup in every field stays text, on every page", async () => {
    const machine = useMachine();
    const markup =
      '<img src="http://127.0.0.1:9/a" onerror="throw 1"><script>throw 2</script> ![i](http://127.0.0.1:9/b) [l](javascript:1)';
    new Script("evil", {}, new Date(Date.now() - 20_000).toISOString())
      .add({ type: "user", cwd: `/${markup}`, message: { content: markup } })
      .says(markup, markup)
      .says({ type: "thinking", thinking: markup })
      .calls(markup, { command: markup }, markup)
      .calls("Edit", { file_path: markup, old_string: markup, new_string: `${markup}!` })
      .add({ type: "system", subtype: markup, content: markup })
      .save(machine);
    const page = await open(machine, "#session/evil");
    await shows(page, "onerror");
    for (const line of await page.locator("button.line").all()) await line.click();
    await page.locator(".diff .added").waitFor();
    for (const name of ["", "Sessions", "Live", "Usage"]) {
      if (name) await page.getByRole("link", { name, exact: true }).click();
      await shows(page, /onerror|throw 2/);
      expect(await page.locator("main :is(img, script, a[href^=javascript])").count()).toBe(0);
    }
  });

  test("sessions are searched and filtered, lanes tell their state, and pages can be hidden", async () => {
    const machine = useMachine();
    const now = new Date(Date.now() - 20_000).toISOString();
    new Script("busy", {}, now).prompt("Build the importer").save(machine);
    new Script("idle", { cwd: "/work/blog" }, now).prompt("Add tags").says("Which colour?").save(machine);
    const page = await open(machine, "#sessions", [], { POLICY_DISABLE_PAGES: "policies,try" });
    const titles = () => page.getByRole("list", { name: "Sessions" }).locator("a > span").allTextContents();
    await page.getByRole("button", { name: /work\/shop/ }).click();
    await expect.poll(titles).toEqual(["Build the importer"]);
    await page.getByRole("button", { name: /All projects/ }).click();
    await page.getByLabel("Search everything").fill("colour");
    await page.locator("mark").click();
    await targetOf(page).toContain("Which colour?");
    await page.getByRole("link", { name: "Live" }).click();
    await shows(page, "working Build the importer");
    await shows(page, "waiting for you Add tags");
    expect(await page.getByRole("link", { name: "Policies" }).count()).toBe(0);
    expect((await fetch(page.url().replace("/?", "/api/policies?"))).status).toBe(404);
  });

  test("a turn shows its diff and what it leaves alone, and is restored", async () => {
    const machine = useMachine();
    machine.write("notes.md", "draft\n");
    new Agent(machine).turn("echo gone > notes.md; echo new > made.md");
    machine.write("src/app.ts", "by hand\n");
    const page = await open(machine, "#snapshots");
    await page.getByRole("button", { name: /^overwrite.*notes\.md/ }).click();
    await shows(page, "+draft");
    await shows(page, "changed by hand");
    await page.getByRole("button", { name: /Restore all/ }).click();
    await shows(page, "Restored");
    expect(textsOf(machine, "notes.md", "made.md", "src/app.ts")).toEqual(["draft\n", "new\n", "by hand\n"]);
  });

  test("behind a login: results, recompute, an action, each kind of filter, an aggregate and the queue", async () => {
    const machine = useMachine();
    saveWithSubagent(machine, "one");
    new Script("two", { cwd: "/work/blog" }).prompt("Add tags").prompt("And more").save(machine);
    const file = machine.write(
      "~/evals.mjs",
      `import { createApp } from "claudeye"; let runs = 0;
      createApp().eval("counts", ({ sessionId }) => ({ pass: true, score: 0.5, message: "run " + ++runs })).eval("below", () => ({ pass: false, message: "too deep" }), { scope: "subagent" })
        .action("greet", ({ sessionId }) => ({ status: "success", output: "hello " + sessionId }))
        .dashboard.view("all", { label: "Everything" }).filter("delegates", ({ stats }) => stats.subagentCount > 0).filter("turns", ({ stats }) => stats.turnCount).filter("project", ({ projectName }) => projectName)
        .aggregate("sizes", { collect: ({ stats }) => ({ turns: stats.turnCount }), reduce: (all) => all.map(({ sessionId, values }) => ({ sessionId, ...values })) });`,
    );
    const page = await open(machine, "", ["--evals", file, "--auth-user", "ada:pw", "--queue-concurrency", "1"]);
    await page.getByLabel("Username").fill("ada");
    await page.getByLabel("Password").fill("pw");
    await page.getByRole("button", { name: "Log in" }).click();
    await page.getByRole("link", { name: "Sessions" }).click();
    await page.getByRole("link", { name: /Fix the checkout/ }).click();
    await shows(page, "run 1");
    await page.getByRole("button", { name: "Recompute" }).click();
    await shows(page, "run 2");
    await page.getByRole("button", { name: "Run: greet" }).click();
    await shows(page, "hello one");
    await page.getByRole("button", { name: /^Agent/ }).click();
    await shows(page, "too deep");

    await page.getByRole("link", { name: "Evals" }).click();
    const rows = () => page.getByRole("table", { name: "sizes" }).locator("td:first-child").allTextContents();
    await shows(page, "2 sessions");
    await page.getByRole("button", { name: "turns" }).click();
    await expect.poll(rows).toEqual(["one", "two"]);
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    for (const [on, off, expected] of [
      [() => press("no"), () => press("any"), "two"],
      [() => press("-work-shop"), () => press("-work-shop"), "one"],
      [() => page.getByLabel("turns min").fill("2"), () => {}, "two"],
    ]) {
      await on();
      await expect.poll(rows, { timeout: 10_000 }).toEqual([expected]);
      await off();
    }
    await page.getByRole("link", { name: "Queue" }).click();
    await shows(page, "action greet");
  });
});
