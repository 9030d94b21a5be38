import { request } from "node:http";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { policySource, ruleSource } from "../../fixtures/custom.js";
import { BROWSERS, launchBrowser, startDashboard } from "../support/browser.js";
import { bash } from "../support/payloads.js";
import { findProgram } from "../support/programs.js";
import { useMachine } from "../support/testing.js";

const executable = findProgram(...BROWSERS);

async function useDashboard() {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  const { url, stop } = await startDashboard(machine);
  onTestFinished(stop);
  return { machine, url };
}

test("it answers only on loopback, to its token, its Host and its Origin", async () => {
  const { url } = await useDashboard();
  const statusOf = (address, headers) =>
    new Promise((resolve) => request(address, { headers }, (response) => resolve(response.resume().statusCode)).end());
  const api = url.replace("/?", "/api/policies?");
  expect(new URL(url).hostname).toBe("127.0.0.1");
  for (const address of [url, api]) {
    expect(await statusOf(address)).toBe(200);
    expect(await statusOf(address.split("?")[0])).toBe(401);
    expect(await statusOf(`${address.slice(0, -1)}x`)).toBe(401);
    expect(await statusOf(address, { host: "example.com" })).toBe(403);
    expect(await statusOf(address, { origin: "https://example.com" })).toBe(403);
  }
});

describe.skipIf(!executable)("in Chromium", () => {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser(executable)));
  afterAll(() => browser.close());

  async function open(hash, prepare = () => {}) {
    const { machine, url } = await useDashboard();
    prepare(machine);
    const page = await browser.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    onTestFinished(() => page.close().then(() => expect(errors).toEqual([])));
    await page.goto(url + hash);
    return { machine, page, rows: page.getByRole("list", { name: "Events" }).getByRole("button") };
  }

  const soon = (read) => expect.poll(read, { timeout: 20_000 });

  test.each([
    ["block-sudo", "sudo id", "deny", "allow"],
    ["block-helm", "helm list", "allow", "deny"],
    ["own-rule", "make deploy", "instruct", "allow"],
    ["own-code", "make clean", "ask", "allow"],
  ])("toggling %s by keyboard changes the next verdict", async (name, command, before, after) => {
    const { machine, page } = await open("#policies", (machine) => {
      machine.write("~/.policy/rules/own-rule.md", ruleSource("event: bash\npattern: deploy"));
      const body = 'if (ctx.toolInput.command === "make clean") return ask("Sure?");';
      machine.write("~/.policy/policies/own.mjs", policySource("own-code", body));
    });
    const toggle = page.getByRole("switch", { name, exact: true });
    expect(machine.hook(bash(command)).verdict).toBe(before);
    const was = await toggle.getAttribute("aria-checked");
    await toggle.press("Space");
    await soon(() => toggle.getAttribute("aria-checked")).not.toBe(was);
    expect(machine.hook(bash(command)).verdict).toBe(after);
  });

  test("a parameter form saves to the chosen scope, and refuses a bad value", async () => {
    const { machine, page } = await open("#policies");
    await page.getByLabel("Save changes to").selectOption("project");
    await page.getByRole("button", { name: /^block-push-master/ }).click();
    await page.getByLabel(/^protectedBranches/).fill("main\nrelease/*");
    await page.getByRole("button", { name: "Save", exact: true }).click();
    await page.getByLabel(/^protectedBranches project/).waitFor();
    expect(machine.hook(bash("git push origin release/1")).verdict).toBe("deny");

    const saved = machine.read(".policy/hooks-config.json");
    await page.getByLabel("Search").fill("sanitize-api");
    await page.getByRole("button", { name: /^sanitize-api-keys/ }).click();
    await page.getByLabel(/^additionalPatterns/).fill("[1]");
    await page.getByRole("button", { name: "Save", exact: true }).click();
    expect(await page.locator("form").getByRole("alert").textContent()).toContain("additionalPatterns");
    expect(machine.read(".policy/hooks-config.json")).toBe(saved);
  });

  test("a new denial appears without a reload, and its markup stays text", async () => {
    const { machine, page, rows } = await open("#activity");
    await page.getByText("No activity yet").waitFor();
    const command = `sudo echo '<img src=x onerror="document.title=1"><b>bold</b>'`;
    machine.hook(bash(command));
    await rows.click();
    expect(await page.getByRole("dialog").textContent()).toContain(command);
    expect([await page.locator("main img, main b").count(), await page.title()]).toEqual([0, "hook-policy"]);
  });

  test("activity has filters and pages, and links to the snapshot", async () => {
    const { page, rows } = await open("#activity", (machine) => {
      machine.write("notes.md", "draft");
      machine.hook(bash("rm notes.md"));
      const [entry] = machine.activity();
      const lines = Array.from({ length: 60 }, () => ({ ...entry, policies: [], summary: "ls", snapshot: undefined }));
      machine.write(
        `~/.policy/activity/${entry.time.slice(0, 10)}.jsonl`,
        [entry, ...lines].map((line) => `${JSON.stringify(line)}\n`).join(""),
      );
    });
    await page.getByRole("img", { name: "Verdicts over time" }).waitFor();
    expect(await rows.allTextContents()).not.toContainEqual(expect.stringContaining("notes.md"));
    await page.getByRole("button", { name: "Older" }).click();
    await soon(() => rows.last().textContent()).toContain("rm notes.md");
    await page.getByLabel("Policy", { exact: true }).fill("protect-uncommitted-work");
    await soon(() => rows.count()).toBe(1);
    await rows.click();
    await page.getByRole("link", { name: /snapshot/ }).click();
    await page.getByText(/^policy undo \w+$/).waitFor();
    expect(await page.getByText("notes.md", { exact: true }).first().isVisible()).toBe(true);
  });

  test("Try explains a command, and does not run it", async () => {
    const { machine, page } = await open("#try");
    await page.getByLabel(/A command to judge/).fill("touch ran && git push origin main");
    expect(await page.getByRole("heading", { level: 1 }).textContent()).toBe("deny block-push-master");
    expect([machine.has("ran"), machine.activity()]).toEqual([false, []]);
  });
});
