import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { withAgentsTable } from "../../scripts/agents-table.js";
import { cataloguePage } from "../../scripts/catalogue-page.js";
import { BINARY, CHECKOUT } from "../support/machine.js";
import { useMachine } from "../support/testing.js";
import { saveWithSubagent } from "../support/transcripts.js";

const PAGES = ["README.md", ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []))];
const read = (page) => readFileSync(page, "utf8");

/** A machine with the files that a page's code blocks name. */
function withFilesOf(page) {
  const machine = useMachine();
  const blocks = [...read(page).matchAll(/^```\w+ file=(\S+)\n([^]*?)^```/gm)];
  expect(blocks).not.toEqual([]);
  for (const [, path, content] of blocks) machine.write(path, content);
  return machine;
}

test("the generated pages are current: `npm run docs` renews them", () => {
  expect(read("docs/agents.md")).toBe(withAgentsTable(read("docs/agents.md")));
  expect(read("docs/policies.md")).toBe(cataloguePage());
});

test("the README's demonstration prints what it shows", () => {
  const machine = useMachine({ homeName: "dev" });
  machine.standIn("policy", `exec node '${BINARY}' "$@"`);
  const [, ...runs] = /^```console\n([^]*?)^```/m.exec(read("README.md"))[1].split(/^\$ /m);
  expect(runs).not.toEqual([]);
  for (const [command, ...output] of runs.map((run) => run.trim().split("\n")))
    expect(machine.sh(command).replaceAll(machine.home, "/home/dev")).toBe(output.join("\n"));
});

test("the guide's rules, policy and test all run", () => {
  const machine = withFilesOf("docs/writing-policies.md");
  expect(machine.report(["test", "--trust"])).toMatchObject({ ok: true, examples: 7 });
  mkdirSync(machine.path("node_modules"));
  symlinkSync(CHECKOUT, machine.path("node_modules/hook-policy"));
  expect(machine.run(process.execPath, ["--test", "--test-reporter=tap", "migrations.test.mjs"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("# pass 2"),
  });
});

test("the policy that reads the conversation runs", () => {
  expect(withFilesOf("docs/conversation.md").report(["test", "--trust"])).toMatchObject({ ok: true, examples: 2 });
});

test("the evals in the guide run", () => {
  const machine = withFilesOf("docs/evals.md");
  saveWithSubagent(machine, "one");
  const { sessions, aggregates } = machine.report(["evals", "run"]);
  expect(sessions[0].evalSummary).toMatchObject({ passCount: 1, errorCount: 0 });
  expect(JSON.stringify(aggregates)).toContain("-work-shop");
});

test.each([
  ["docs/sessions.md", "sudo id", "deny"],
  ["docs/traces.md", "sudo id", "deny"],
  ["docs/config.md", "with-env staging git push origin release/1", "ask"],
  ["docs/workflow.md", "sudo id", "deny"],
])("the config in %s is valid, and applies", (page, command, verdict) => {
  expect(withFilesOf(page).report(["explain", command])).toMatchObject({ verdict, problems: [] });
});

const CONFIG_EXAMPLES = PAGES.flatMap((page) =>
  [...read(page).matchAll(/^ *```jsonc?\b.*\n([^]*?)^ *```/gm)].map(([, text], index) => [index + 1, page, text]),
);

test.each(CONFIG_EXAMPLES)("JSON example %i of %s, pasted as the config, leaves home protected", (_, page, text) => {
  for (const file of ["~/.policy/hooks-config.json", ".policy/hooks-config.json"]) {
    const machine = useMachine();
    machine.write(file, text);
    machine.cli(["trust"]);
    expect(machine.report(["explain", "rm -rf ~"]).verdict).toBe("deny");
  }
});

test.each(PAGES)("every link in %s leads somewhere", (page) => {
  const anchorsOf = (path) =>
    (read(path).match(/(?<=^#+ ).+/gm) ?? []).map((title) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
