import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { policySource } from "../../fixtures/custom.js";
import { bash, call, event, prompt, result } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";

function withPolicy(name, params = {}) {
  const machine = useMachine();
  machine.configure({ enabledPolicies: [name], policyParams: { [name]: params } });
  return machine;
}

test("a conversation's state survives parallel hooks, and goes when it ends", async () => {
  const machine = withPolicy("warn-many-edits");
  const edit = (index) => call("Edit", { file_path: machine.path(`src/${index}.ts`) });
  const answers = await Promise.all(
    Array.from({ length: 20 }, (_, index) => [edit(index), result(edit(index))])
      .flat()
      .map((payload) => machine.hookAsync(payload)),
  );
  expect(answers.filter(({ verdict }) => verdict === "instruct")).toHaveLength(4);
  machine.hook(event("SessionEnd"));
  expect(readdirSync(machine.path("~/.policy/sessions"))).toEqual([]);
});

test("the state of a conversation that never ended is cleared after a week", () => {
  const machine = useMachine();
  machine.write("~/.policy/policies/own.mjs", policySource("own", 'ctx.state.set("seen", true);'));
  for (const session_id of ["old", "recent"]) machine.hook({ ...bash("ls"), session_id });
  machine.sh("touch -t 202001010000 ~/.policy/sessions/old");
  machine.hook(event("SessionStart", { session_id: "recent" }));
  expect(readdirSync(machine.path("~/.policy/sessions"))).toEqual(["recent"]);
});

test("inject-context keeps to its budget, and repeats a text only after compaction", () => {
  const machine = withPolicy("inject-context", { keywords: { billing: "docs/billing.md" }, maxChars: 200 });
  machine.write("docs/billing.md", "Amounts are in cents. ".repeat(100));
  const added = () => machine.hook(prompt("Fix billing")).reason;
  expect(added()).toMatch(/^Instruction from inject-context: docs\/billing.md:\nAmounts.{100,180}…$/);
  expect(added()).toBe("");
  expect(machine.hook(event("SessionStart", { source: "compact" })).reason).toContain("Branch: feature");
  expect(added()).toContain("in cents");
});

test("format-on-edit passes the path as one argument", () => {
  const machine = withPolicy("format-on-edit", { commands: { "*.ts": "tidy --write {file}" } });
  machine.standIn("tidy", 'printf "%s\\n" "$@" > "$HOME/arguments"');
  const path = machine.write("src/$(touch ran); it's.ts", "");
  machine.hook(result(call("Write", { file_path: path })));
  expect([machine.read("~/arguments"), machine.has("ran")]).toEqual([`--write\n${path}\n`, false]);
});

test("backup-transcript keeps only the newest copies", () => {
  const machine = withPolicy("backup-transcript", { keep: 2 });
  for (const turn of [1, 2, 3])
    machine.hook(event("PreCompact", { transcript_path: machine.write("~/talk.jsonl", `{"turn":${turn}}\n`) }));
  expect(machine.sh("cat ~/.policy/transcripts/*")).toBe('{"turn":2}\n{"turn":3}');
});
