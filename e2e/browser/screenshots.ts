/** `npm run screenshots -- <folder>`: pictures of every page of the dashboard, light and dark, with made-up activity. */
import { madeUpToken } from "../../policies/support/made-up.js";
import { BROWSERS, launchBrowser, startDashboard } from "../support/browser.js";
import { Machine } from "../support/machine.js";
import { bash, printed } from "../support/payloads.js";
import { findProgram } from "../support/programs.js";

const [folder = "."] = process.argv.slice(2);
const executable = findProgram(...BROWSERS) ?? process.exit(1);

const ORDINARY = ["npm test", "git status --short", "rg -n 'invoice' src", "npm run lint", "git diff --stat"].map(bash);
const NOTABLE = [
  bash("git push origin main"),
  bash("git commit -m 'Never rm -rf the cache'"),
  printed(madeUpToken(), "cat deploy/settings.yml"),
  bash("rm -rf src/drafts"),
  bash("npx prisma migrate reset --force"),
  bash("cd ~/Documents; rm -rf ./*"),
];

/** Has the hook judge each call, then spreads the log's entries over the last hour. */
function fillLog(machine: Machine): void {
  machine.write("src/drafts/plan.md", "draft");
  for (const payload of [...ORDINARY, ...NOTABLE]) machine.hook(payload);
  const judged = machine.activity();
  const earlier = Array.from({ length: 240 }, (_, index) => judged[index % 13 === 0 ? index % 11 : index % 5]!);
  const lines = [...earlier, ...judged.slice(2)].map((entry, index, all) => {
    const minutes = (all.length - index) / 4 + Math.sin(index / 9) * 2 - Math.sin(all.length / 9) * 2;
    const time = new Date(Date.now() - minutes * 60_000).toISOString();
    return `${JSON.stringify({ ...entry, time, session: index % 7 < 4 ? "3f9c21ab" : "b07e44d2" })}\n`;
  });
  machine.write(`~/.policy/activity/${judged[0]!.time.slice(0, 10)}.jsonl`, lines.join(""));
}

const machine = new Machine({ homeName: "dev" });
machine.cli(["--install-hooks"]);
fillLog(machine);
const dashboard = await startDashboard(machine);
const browser = await launchBrowser(executable);
try {
  for (const colorScheme of ["light", "dark"] as const) {
    const page = await browser.newPage({ colorScheme, viewport: { width: 1180, height: 720 } });
    const shoot = async (name: string): Promise<void> => {
      await page.waitForTimeout(600);
      await page.screenshot({ path: `${folder}/${name}-${colorScheme}.png` });
    };
    await page.goto(dashboard.url);
    await page.getByRole("button", { name: /^block-rm-rf/ }).click();
    await shoot("policies");
    await page.getByRole("link", { name: "Try" }).click();
    await shoot("try-empty");
    await page.getByRole("button", { name: /Documents/ }).click();
    await shoot("try");
    await page.getByRole("link", { name: "Activity" }).click();
    await shoot("activity");
    await page
      .getByRole("button", { name: /drafts/ })
      .first()
      .click();
    await shoot("detail");
    await page.getByRole("link", { name: /snapshot/ }).click();
    await shoot("snapshot");
  }
} finally {
  await browser.close();
  dashboard.stop();
  machine.dispose();
}
