import { expect, test } from "vitest";
import { policySource } from "../../fixtures/custom.js";
import { bash, call, event, printed } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";

const add = (reason) => `customPolicies.add({ name: "own", fn: () => deny(${reason}) });`;
const importing = (name = "hook-policy") => `import { customPolicies, deny } from "${name}";`;
const PACKAGE = {
  "node_modules/pkg/package.json": '{"type":"module","exports":"./i.js"}',
  "node_modules/pkg/i.js": 'export default "Loaded.";',
};

test.each([
  ["an ES module", { "own.mjs": importing() + add('"Loaded."') }],
  [
    "an ES module in a CommonJS package",
    { "own.js": importing() + add('"Loaded."'), "package.json": '{"type":"commonjs"}' },
  ],
  [
    "CommonJS",
    {
      "own.cjs": `const { customPolicies, deny } = require("hook-policy");${add('require("./r.json")')}`,
      "r.json": '"Loaded."',
    },
  ],
  [
    "TypeScript with an import",
    {
      "own.ts": `${importing()}import { R } from "./lib/r.js";${add("R.Text as string")}`,
      "lib/r.ts": 'export enum R { Text = "Loaded." }',
    },
  ],
  [
    "TypeScript with a package",
    { "own.ts": `${importing()}import text from "pkg";const r: string = text;${add("r")}`, ...PACKAGE },
  ],
  [
    "top-level await",
    { "own.mjs": `${importing()}const { default: text } = await import("pkg");${add("text")}`, ...PACKAGE },
  ],
  [
    "a file that only imports others",
    {
      "own.mjs": 'import "./lib/a.cjs"; import "node:child_process";',
      "lib/a.cjs": `const { customPolicies, deny } = require("hook-policy");${add('"Loaded."')}`,
    },
  ],
  ["claudeye's import", { "own.js": importing("claudeye") + add('"Loaded."') }],
  [
    "failproofai's import",
    {
      "own.mjs": `${importing("failproofai")}import { execSync } from "node:child_process";${add('String(execSync("echo Loaded."))')}`,
    },
  ],
  ["UTF-16", { "own.mjs": Buffer.from(`\ufeff${importing()}\r\n${add('"Loaded."')}`, "utf16le") }],
])("%s loads, and nothing is written beside it", (_, files) => {
  const machine = useMachine();
  for (const [name, content] of Object.entries(files)) machine.write(`~/my code/${name}`, content);
  const before = readTree(machine.path("~/my code"));
  expect(machine.cli(["--install-hooks", "custom", machine.path(`~/my code/${Object.keys(files)[0]}`)]).stderr).toBe(
    "",
  );
  for (let run = 0; run < 2; run++) expect(machine.hook(bash("ls")).reason).toContain("by own because: Loaded.");
  expect(readTree(machine.path("~/my code"))).toEqual(before);
});

test.each([
  ["throws", 'throw new Error("boom");', "boom"],
  ["never settles", "await new Promise(() => {});", "failed and was skipped"],
  ["spins", "for (;;);", "timed out"],
  ["spins after an await", "await new Promise((done) => setTimeout(done, 5)); for (;;);", "timed out"],
  ["spins through promises", "for (;;) await 0;", "timed out"],
  ["blocks in a subprocess", '(await import("node:child_process")).execSync("sleep 60");', "timed out"],
  ["exits", "process.exit(2);", "exit"],
  ["returns no result", 'return "deny";', "no result"],
  ["leaves a timer", "setInterval(() => { for (;;); }, 1);", undefined],
  ["leaves a rejected promise", 'Promise.reject(new Error("late"));', undefined],
  [
    "prints",
    'console.log("noise"); process.stdout.write("{"); (await import("node:fs")).writeSync(1, "x");',
    undefined,
  ],
  ["changes its input", 'ctx.toolInput.command = "changed";', undefined],
])("a policy that %s costs no other its verdict", (_, body, reported) => {
  const machine = useMachine();
  machine.configure({ customPolicyTimeoutMs: 2000 });
  const good = 'customPolicies.add({ name: "good", fn: (ctx) => deny("Saw " + ctx.toolInput.command) });';
  machine.write("~/.policy/policies/a.mjs", policySource("bad", body) + good);
  machine.write("~/.policy/policies/b.mjs", policySource("other", 'return instruct("Also.");'));
  const { status, specific, json } = machine.hook(bash("ls"));
  expect(status).toBe(0);
  expect(specific).toMatchObject({
    permissionDecisionReason: "Blocked Bash by good because: Saw ls",
    additionalContext: "Instruction from other: Also.",
  });
  expect(json.systemMessage.replace(/.*policy allow.*\n?/, "") || undefined).toEqual(
    reported && expect.stringContaining(reported),
  );
});

test("a failure is logged each time, and told once in each conversation", () => {
  const machine = useMachine();
  machine.write("~/.policy/policies/own.mjs", "this is not code");
  const told = ["one", "one", "two"].map(
    (session_id) => "systemMessage" in machine.hook({ ...bash("ls"), session_id }).json,
  );
  expect(told).toEqual([true, false, true]);
  expect(machine.activity().map(({ failures }) => failures.length)).toEqual([1, 1, 1]);
});

test("a builtin's denial is final without loading users' code", () => {
  const machine = useMachine();
  machine.write(
    "~/.policy/policies/own.cjs",
    `require("fs").writeFileSync(${JSON.stringify(machine.path("ran"))}, "");`,
  );
  machine.hook(bash("sudo id"));
  expect(machine.has("ran")).toBe(false);
  machine.hook(bash("id"));
  expect(machine.has("ran")).toBe(true);
});

test("replacements chain, and a replaced input is judged again", () => {
  const machine = useMachine();
  const appending = (name) =>
    policySource(
      name,
      `const r = ctx.payload.tool_response; return replaceOutput({ ...r, stdout: r.stdout + " ${name}" });`,
      '{ events: ["PostToolUse"] }',
    );
  for (const name of ["a", "b"]) machine.write(`~/.policy/policies/${name}.mjs`, appending(name));
  machine.write("~/.policy/policies/c.mjs", policySource("c", 'return replaceInput({ command: "sudo id" });'));
  expect(machine.hook(printed("x")).specific.updatedToolOutput.stdout).toBe("x a b");
  expect(machine.hook(bash("id")).reason).toContain("block-sudo");
});

test("ctx has the effects, git, parameters, lasting state and the transcript", () => {
  const machine = useMachine();
  const transcript_path = machine.write("~/t.jsonl", JSON.stringify({ type: "user", message: { content: "Hello" } }));
  const body = `const count = ctx.state.update("n", (n = 0) => n + 1);
    return deny([count, ctx.git.branch, ctx.params.word, ctx.effectsOf("delete")[0].path, ctx.session.sessionId, ctx.transcript.items()[0].text].join("|"));`;
  machine.write("~/.policy/policies/own.mjs", policySource("own", body));
  machine.configure({ policyParams: { own: { word: "set", action: "ask" } } });
  machine.hook({ ...bash("rm x"), transcript_path });
  expect(machine.hook({ ...bash("cd src && rm x"), transcript_path }).reason).toBe(
    `own asks for approval: 2|feature|set|${machine.path("src/x")}|session-1|Hello`,
  );
});

test("an edit to a file, or to what it imports, applies to the next call", () => {
  const machine = useMachine();
  machine.write(
    "~/.policy/policies/own.mjs",
    `import tools from "./lib/tools.mjs";\n${policySource("own", 'return deny("No.");', "{ toolNames: tools }")}`,
  );
  for (const [tool, verdict] of [
    ["Write", "allow"],
    ["Grep", "deny"],
  ]) {
    machine.write("~/.policy/policies/lib/tools.mjs", `export default ["${tool}"];`);
    expect(machine.hook(call("Grep", { pattern: "x" })).verdict).toBe(verdict);
  }
});

test.each([
  ["throw new Error('boom')", "boom"],
  ["export {};", "registers no policy"],
  [undefined, "no such file"],
])("installing %j changes nothing", (source, cause) => {
  const machine = useMachine();
  if (source) machine.write("own.mjs", source);
  const before = readTree(machine.home);
  expect(machine.cli(["--install-hooks", "custom", "own.mjs"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(cause),
  });
  expect(readTree(machine.home)).toEqual(before);
});

test("a rarer event is registered only when a policy wants it, and its absence is told", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks"]);
  machine.write("~/.policy/policies/own.mjs", policySource("own", "", '{ events: ["CwdChanged", "WorktreeCreate"] }'));
  expect(machine.hook(event("SessionStart")).json.systemMessage).toContain("needs the CwdChanged event");
  machine.cli(["doctor", "--fix"]);
  const events = Object.keys(machine.json("~/.claude/settings.json").hooks);
  expect([events.includes("CwdChanged"), events.includes("WorktreeCreate")]).toEqual([true, false]);
});
