/** `npm run screenshots -- <folder>`: pictures of every page of the dashboard, light and dark, wide and narrow, with made-up activity. */
import { madeUpToken } from "../../policies/support/made-up.js";
import { BROWSERS, launchBrowser, startDashboard } from "../support/browser.js";
import { Machine } from "../support/machine.js";
import { bash, printed } from "../support/payloads.js";
import { findProgram } from "../support/programs.js";
import { Script } from "../support/transcripts.js";

const [folder = "."] = process.argv.slice(2);
const executable = findProgram(...BROWSERS) ?? process.exit(1);

const SESSION = "7d41c0de";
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

/** A conversation that is still going on, judged call by call. */
function addConversation(machine: Machine): void {
  const start = new Date(Date.now() - 60_000).toISOString();
  const common = { cwd: "/home/dev/shop" };
  new Script(SESSION, { ...common, agentId: "a1", isSidechain: true }, start)
    .prompt("Find where totals are rounded")
    .calls("Grep", { pattern: "toFixed" }, "src/cart.ts:14")
    .says("In `src/cart.ts`, after the sum.")
    .save(machine);
  const script = new Script(SESSION, common, start)
    .prompt("The checkout total is off by a cent. Fix it and ship it.")
    .calls(
      "Agent",
      { subagent_type: "Explore", description: "Find the rounding", prompt: "Find where totals are rounded" },
      "In src/cart.ts",
      { response: { agentId: "a1" } },
    )
    .says("The root cause is rounding **after** the sum, so I will use cents throughout.")
    .calls("Edit", {
      file_path: "src/cart.ts",
      old_string: "sum(prices).toFixed(2)",
      new_string: "sum(prices.map(toCents)) / 100",
    });
  for (const command of ["npm test", "rm -rf src/drafts", "git push origin main", "git push -u origin fix-total"]) {
    machine.write("src/drafts/plan.md", "draft");
    const { reason } = machine.hook({
      ...bash(command),
      session_id: SESSION,
      tool_use_id: `call-${SESSION}-${script.lines.length}`,
    });
    script.calls("Bash", { command }, reason || "ok", { failed: reason !== "" });
  }
  script.says("Fixed, and pushed to `fix-total`, since `main` is protected.");
  script.lines.forEach(({ message: { usage } }, at) => usage && (usage.cache_read_input_tokens = 14_000 + 1900 * at));
  script.save(machine);
  machine.cli(["workflows", "save", SESSION, "--rating", "good", "--tags", "billing,bug"]);
}

const machine = new Machine({ homeName: "dev" });
machine.cli(["--install-hooks"]);
fillLog(machine);
addConversation(machine);
const dashboard = await startDashboard(
  machine,
  process.env.TRANSCRIPTS ? ["--projects-path", process.env.TRANSCRIPTS] : [],
);
const browser = await launchBrowser(executable);
try {
  for (const [colorScheme, width] of [
    ["light", 1180],
    ["dark", 1180],
    ["light", 420],
    ["dark", 420],
  ] as const) {
    const page = await browser.newPage({ colorScheme, viewport: { width, height: 760 } });
    const shoot = async (name: string): Promise<void> => {
      await page.waitForTimeout(600);
      await page.screenshot({ path: `${folder}/${name}-${colorScheme}-${width}.png` });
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
    for (const name of ["Usage", "Live", "Evals", "Queue", "Library", "Sessions"]) {
      await page.getByRole("link", { name, exact: true }).click();
      await page.waitForTimeout(300);
      await page.locator("progress").waitFor({ state: "detached", timeout: 120_000 });
      await shoot(name.toLowerCase());
    }
    await page.locator(".links a").first().click();
    await shoot("session");
    await page.getByText(/^Evals:/).click();
    await page
      .getByRole("button", { name: process.env.TRANSCRIPTS ? /^(?:Bash|Read)/ : /^Edit/ })
      .first()
      .click();
    await shoot("trace");
    await page.getByText("Keep in the library").click();
    await shoot("workflow");
  }
} finally {
  await browser.close();
  dashboard.stop();
  machine.dispose();
}
