import { expect, onTestFinished, test } from "vitest";
import { BROWSERS, launchBrowser, startDashboard } from "../support/browser.js";
import { findProgram } from "../support/programs.js";
import { useMachine } from "../support/testing.js";
import { saveWithSubagent } from "../support/transcripts.js";

const executable = findProgram(...BROWSERS);

test.skipIf(!executable)("a session is previewed, saved, found, edited and regenerated", async () => {
  const machine = useMachine();
  saveWithSubagent(machine, "one");
  const [dashboard, browser] = [await startDashboard(machine), await launchBrowser(executable)];
  onTestFinished(async () => (dashboard.stop(), await browser.close()));
  const page = await browser.newPage();
  const click = (name) => page.getByRole("button", { name, exact: true }).click();
  const stored = () => machine.json("~/.policy/workflows/one.json");
  const hostile = "<img src=x onerror=document.title='hit'>";

  await page.goto(`${dashboard.url}#sessions/one`);
  await page.getByText("Keep in the library").click();
  await page.getByLabel("Approach").fill(`Use cents ${hostile}`);
  await page.getByLabel("Tags").fill("money, bug");
  await click("Preview");
  await page.locator(".workflow p", { hasText: "Use cents" }).waitFor();
  expect(machine.has("~/.policy/workflows")).toBe(false);
  await click("Save");
  await page.getByText(/^Saved .* generated$/).waitFor();
  expect(stored().tags).toEqual(["money", "bug"]);

  await page.getByRole("link", { name: "Library" }).click();
  await page.getByLabel("Describe a task").fill("zebra");
  await page.getByText("No workflows").waitFor();
  await page.getByLabel("Describe a task").fill("how do I count money");
  await page.getByRole("link", { name: /Fix the checkout total/ }).click();
  await click("Edit snapshot");
  await page.getByLabel("Snapshot: next steps").fill("Ship\nRest");
  await click("Save");
  await page.getByText(/^Saved .* edited by hand$/).waitFor();
  expect(stored().context).toContain("- Ship\n- Rest");
  await click("Regenerate");
  await page.getByText("Not saved · generated").waitFor();
  expect(stored().edited).toEqual(["snapshot"]);
  await click("Save");
  await expect.poll(() => stored().edited).toEqual([]);
  expect([await page.locator("main img").count(), await page.title()]).toEqual([0, expect.not.stringContaining("hit")]);
});
