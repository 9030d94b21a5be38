import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { policySource } from "../../fixtures/custom.js";
import { converse, runs, startsSubagent } from "../support/client.js";
import { useMachine } from "../support/testing.js";

function installed(...names) {
  const machine = useMachine();
  machine.cli(["--install-hooks", ...names]);
  return machine;
}

const writes = (machine, name, content) => ({ tool: "Write", input: { file_path: machine.path(name), content } });

test.each([[[]], [["--resident"]]])("a gate sends the model back, and passes once satisfied %j", async (flags) => {
  const machine = installed("require-commit-before-stop", ...flags);
  const { requests } = await converse(machine, [
    writes(machine, "new.ts", "1\n"),
    "Done.",
    runs("git add -A && git commit -qm new"),
    "Done.",
  ]);
  expect(requests).toHaveLength(4);
  expect(requests[2]).toContain("Commit your work before you stop");
  expect(machine.sh("git status --porcelain")).toBe("");
});

test("a gate that cannot be satisfied ends by itself", async () => {
  const machine = installed("require-commit-before-stop", "require-tests-before-stop");
  const { requests, stdout, status } = await converse(machine, [writes(machine, "new.ts", "1\n")]);
  expect(status).toBe(0);
  expect(requests).toHaveLength(2 + 3);
  expect(stdout).toContain("gave up after 3 refusals");
});

test("a turn that only reads is never gated", async () => {
  const machine = installed("require-commit-before-stop", "require-tests-before-stop");
  machine.write("src/app.ts", "the user's own edit\n");
  expect((await converse(machine, [runs("cat src/app.ts && git status")])).requests).toHaveLength(2);
  expect((await converse(machine, ["Hello."])).requests).toHaveLength(1);
});

test("failing tests do not satisfy require-tests-before-stop", async () => {
  const machine = installed("require-tests-before-stop");
  machine.standIn("pytest", "test -f fixed");
  const script = [
    writes(machine, "app.py", "1\n"),
    runs("pytest"),
    "Done.",
    runs("touch fixed"),
    runs("pytest"),
    "Done.",
  ];
  const { requests } = await converse(machine, script);
  expect(requests).toHaveLength(6);
  expect(requests[3]).toContain("No test run has passed");
});

test("injected context reaches the model, its commands and a subagent", async () => {
  const machine = installed();
  machine.write("BRIEF.md", "Ship on Tuesdays.");
  const params = {
    files: ["BRIEF.md"],
    env: { STAGE: "it's test" },
    keywords: { invoice: "Amounts are in cents." },
    agents: { "general-purpose": "Report in one line." },
  };
  machine.configure({ enabledPolicies: ["inject-context"], policyParams: { "inject-context": params } });
  const { requests, subagentRequests } = await converse(machine, [runs('echo "<$STAGE>"'), startsSubagent], {
    prompt: "Fix the invoices",
  });
  for (const text of ["Branch: feature", "Ship on Tuesdays.", "Amounts are in cents."])
    expect(requests[0]).toContain(text);
  expect(requests[1]).toContain("<it's test>");
  expect(subagentRequests[0]).toContain("Report in one line.");
});

test("an edit gets formatted, and a failure goes back to the model", async () => {
  const machine = installed("format-on-edit");
  machine.sh(`mkdir -p node_modules/.bin && ln -s '${process.cwd()}/node_modules/.bin/prettier' node_modules/.bin/`);
  machine.cli(["trust"]);
  const name = "a b;$(touch ran).ts";
  const { requests } = await converse(machine, [
    writes(machine, name, "let  a=1"),
    writes(machine, "broken.ts", "let ("),
  ]);
  expect(machine.read(name)).toBe("let a = 1;\n");
  expect(machine.has("ran")).toBe(false);
  expect(requests[2]).toContain("could not format broken.ts");
});

test("the transcript is copied before compaction, which a policy can refuse", async () => {
  const machine = installed("backup-transcript");
  await converse(machine, [runs("echo remember-me")]);
  machine.write(
    "~/.policy/policies/own.mjs",
    policySource("own", 'return deny("Not yet.");', '{ events: ["PreCompact"] }'),
  );
  const { sent } = await converse(machine, [], { prompt: "/compact", args: ["--continue"] });
  const [copy] = readdirSync(machine.path("~/.policy/transcripts"));
  expect(machine.read(`~/.policy/transcripts/${copy}`)).toContain("remember-me");
  expect(sent).not.toContain("remember-me");
});

test("replay reads the client's own transcripts, and counts each call once", async () => {
  const machine = useMachine();
  await converse(machine, [runs("echo one"), startsSubagent, runs("printenv")], { subagent: [runs("echo two")] });
  await converse(machine, [], { args: ["--continue", "--fork-session"] });
  const { toolCalls, policies } = machine.report(["replay"]);
  expect(toolCalls).toBe(4);
  expect(policies).toContainEqual(expect.objectContaining({ name: "protect-env-vars", verdicts: { deny: 1 } }));
});
