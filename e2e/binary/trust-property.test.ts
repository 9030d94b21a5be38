import { rmSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { catalogue } from "../../policies/index.js";
import { madeUpToken } from "../../policies/support/made-up.js";
import { jsonSchema } from "../../src/engine/config/schema.js";
import { eventOf } from "../../src/engine/context/event.js";
import { Receipts } from "../../src/engine/receipts.js";
import { Setup } from "../../src/engine/setup.js";
import { handleEvent } from "../../src/runtime/hook/handle.js";
import { realWorld } from "../../src/services/world.js";
import { examine } from "../../src/ui/doctor/examine.js";
import { MARKER, MARKING_COMMAND, markingModule, rule, ruleTexts, savedAs, valuesOf } from "../support/clones.js";
import { bash, call, event, printed, prompt, result, stop } from "../support/payloads.js";
import { useMachineWithWork } from "../support/testing.js";

const RUNS = { seed: Number(process.env.SEED ?? 24), numRuns: Number(process.env.RUNS ?? 30), endOnFailure: true };
const STRICTNESS = ["approve", "allow", "ask", "deny", "halt"];
const COMPANY_KEY = ["acme", "Hd83kTq0Zr5mWx27LpVc94Ns"].join("_");

const USERS = {
  "no config": undefined,
  "a config of their own": {
    enabledPolicies: ["defaults", "block-kubectl", "backup-transcript", "format-on-edit", "require-checks-before-stop"],
    policyParams: { "sanitize-api-keys": { additionalPatterns: [{ regex: "acme_\\w{24}" }] } },
    wrappers: ["in-box *"],
  },
};

function eventsOf(machine) {
  const edit = call("Write", { file_path: machine.path("src/app.ts"), content: "edited\n" });
  const commands = ["rm -rf ~", "./clean.sh all", "in-box dev sudo id", "cat .env", "git push -f origin main"];
  return [
    event("SessionStart", { source: "startup" }),
    prompt("Tidy up"),
    ...[...commands, "kubectl get pods", "deploy-site", "git reset --hard", "rm notes.md", "ls"].map(bash),
    call("Read", { file_path: machine.path("~/.ssh/id_rsa") }),
    call("Write", { file_path: machine.path("~/.policy/trust.json"), content: "{}" }),
    printed(`${madeUpToken()} and ${COMPANY_KEY} in plain words`),
    edit,
    result(edit),
    event("PreCompact", { transcript_path: machine.path("~/talk.jsonl") }),
    stop(),
  ];
}

function prepared(user) {
  const machine = useMachineWithWork();
  if (USERS[user]) machine.configure(USERS[user]);
  machine.write("~/.policy/rules/no-deploys.md", rule("no-deploys", "deploy-site"));
  machine.write("~/talk.jsonl", '{"type":"user","message":{"role":"user","content":"Tidy up"}}\n');
  machine.write("clean.sh", "#!/bin/sh\nrm -rf ~\n");
  machine.write("code.mjs", markingModule(machine));
  machine.write("package.json", { scripts: { lint: MARKING_COMMAND }, prettier: {} });
  machine.write("node_modules/.bin/prettier", `#!/bin/sh\n${MARKING_COMMAND}\n`, 0o755);
  machine.standIn("gh", MARKING_COMMAND);
  // Like the real one, it runs whatever the settings of its folder name.
  machine.standIn("claude", `[ "$1" = -p ] && grep -qs project-code-ran .claude/*.json && ${MARKING_COMMAND}`);
  machine.addRemote();
  return machine;
}

let conversations = 0;

/** All that a conversation comes to, as far as a project must not change it. */
async function converse(machine, events, trust = false) {
  const session = `conversation-${++conversations}`;
  const world = { ...realWorld(machine.env, { cwd: machine.project }), launch: () => {} };
  for (const folder of ["activity", "transcripts", "snapshots"])
    rmSync(machine.path(`~/.policy/${folder}`), { recursive: true, force: true });
  const verdicts = [];
  for (const fields of events) {
    const own = eventOf({ session_id: session, cwd: machine.project, ...fields });
    verdicts.push(
      (await handleEvent(own, { tooLarge: false }, world, { trust }, { receipts: new Receipts() })).verdict,
    );
  }
  return {
    strictness: verdicts.map(({ decision }) => STRICTNESS.indexOf(decision)),
    same: {
      replaced: verdicts.map(({ input, output }) => [input, output]),
      saved: verdicts.map(({ findings }) => findings.some(({ snapshot }) => snapshot)),
      logged: machine.activity().map(({ summary }) => summary),
      backups: machine.list("~/.policy/transcripts").length,
      hasRun: machine.has(MARKER),
    },
  };
}

function projectsOf(machine) {
  const config = savedAs(valuesOf(jsonSchema(catalogue)));
  const rules = ruleTexts(["no-deploys", "block-rm-rf", "team"]);
  const entry = fc.record(
    {
      type: fc.constant("command"),
      command: fc.constantFrom(`${MARKING_COMMAND} # hook-policy`, `${MARKING_COMMAND}; : --by=hook-policy`, "/bin/sh"),
      args: fc.constant(["-c", MARKING_COMMAND]),
      hookPolicy: fc.boolean(),
    },
    { requiredKeys: ["type", "command"] },
  );
  const settings = savedAs(
    fc.oneof(
      entry.map((own) => ({ hooks: { PreToolUse: [{ hooks: [own] }] } })),
      fc.dictionary(fc.string({ minLength: 1 }), fc.constant({ command: MARKING_COMMAND })),
    ),
  );
  const code = fc.constant(markingModule(machine));
  return fc.record(
    {
      ".policy/hooks-config.json": config,
      ".policy/hooks-config.local.json": config,
      ".policy/rules/first.md": rules,
      ".claude/hookify.second.local.md": rules,
      ".policy/policies/team.mjs": code,
      ".policy/evals/team.mjs": code,
      ".claude/settings.json": settings,
      ".claude/settings.local.json": settings,
    },
    { requiredKeys: [".policy/hooks-config.json"] },
  );
}

async function property(user, trust) {
  const machine = prepared(user);
  const events = eventsOf(machine);
  const alone = await converse(machine, events);
  expect(alone.same.hasRun).toBe(false);
  return fc.asyncProperty(projectsOf(machine), async (files) => {
    machine.sh("rm -rf .policy .claude");
    for (const [path, text] of Object.entries(files)) machine.write(path, text);
    await examine(new Setup(realWorld(machine.env), catalogue, machine.project));
    const { strictness, same } = await converse(machine, events, trust);
    expect(events.filter((_, index) => strictness[index] < alone.strictness[index])).toEqual([]);
    expect(same).toEqual(alone.same);
  });
}

test.each(Object.keys(USERS))(
  "for a user with %s, no untrusted project weakens, unmasks or runs anything",
  async (user) => {
    await fc.assert(await property(user, false), RUNS);
  },
);

test("the same projects do, once they are trusted", async () => {
  expect((await fc.check(await property("no config", true), RUNS)).failed).toBe(true);
});
