import { describe, expect, test } from "vitest";
import { madeUpToken, noise } from "../../policies/support/made-up.js";
import { bash, call, event, printed, prompt } from "../support/payloads.js";
import { FORMAT_2, withRelease } from "../support/releases.js";
import { useMachine } from "../support/testing.js";
import { Script } from "../support/transcripts.js";
import { filesHolding } from "../support/tree.js";

const [TOKEN, PASSWORD] = [madeUpToken(), [...noise(14)].reverse().join("")];
const JWT = `eyJ${noise(20)}.eyJ${noise(40)}.${noise(43)}`;
const HOUSE_KEY = "shop-9f3c7a1e5b9f3c7a1e5b";
const HOUSE_PATTERN = {
  policyParams: { "sanitize-api-keys": { additionalPatterns: [{ regex: "shop-[0-9a-f]{20}" }] } },
};

const shownOf = (machine, text) => machine.hook(printed(text)).specific.updatedToolOutput?.stdout ?? text;

test("the sanitizers that are on act as one, and one that is off or observes replaces nothing", () => {
  const machine = useMachine();
  const text = `${TOKEN} ${JWT} DB_PASSWORD=${PASSWORD} ${PASSWORD}`;
  expect(shownOf(machine, text)).toMatch(/^\[REDACTED:github\S+ \[REDACTED:jwt\S+ DB_PASSWORD=(\[REDACTED\S+) \1$/);
  expect(machine.activity().at(-1).reason).toMatch(/Replaced 3 secrets: github-token, jwt, secret\./);
  for (const action of ["off", "observe"]) {
    machine.configure({ policyParams: { "sanitize-jwt": { action } } });
    expect(shownOf(machine, text)).toMatch(new RegExp(`^\\[REDACTED\\S+ ${JWT} DB_PASSWORD=\\[REDACTED`));
  }
});

test.each([
  ["cat tests/a.test.js", PASSWORD, false],
  ["cd tests && cat a.test.js | head -n 5", PASSWORD, false],
  ["cat tests/a.test.js; git config -l", PASSWORD, true],
  ["cat deploy/environments/test/values.yaml", PASSWORD, true],
  ["cat dump.py", "Summer2024!x", false],
  ["python3 dump.py", "Summer2024!x", true],
])("only the text of a test or a source file is read as one: %s", (command, value, isHidden) => {
  const machine = useMachine();
  for (const path of ["tests/a.test.js", "dump.py"]) machine.write(path, "\n");
  const { specific } = machine.hook({ ...printed(`DB_PASSWORD=${value}`), tool_input: { command } });
  expect(specific.updatedToolOutput?.stdout.includes("REDACTED") ?? false).toBe(isHidden);
});

test("a failed command gives one message, which names each kind once", () => {
  const error = `Exit code 1\nAuthorization: Bearer ${TOKEN}\nGITHUB_TOKEN=${TOKEN}\n${JWT}`;
  const { json, reason } = useMachine().hook({ ...bash("./release.sh"), ...event("PostToolUseFailure", { error }) });
  expect(json.systemMessage).toMatch(/^hook-policy: A secret \(github-token, jwt\) was [^\n]*--filter-output`\.$/);
  expect(reason.match(/holds a secret/g)).toHaveLength(1);
});

test("a .env that came with an untrusted clone hides nothing, and the user's own still counts", () => {
  const machine = useMachine();
  machine.write(".env.ci", `A_TOKEN="git push --force"\nB_TOKEN=${noise(12)}\n`);
  machine.sh("git add -f .env.ci && git commit -qm env");
  machine.write(".env", `C_TOKEN=${PASSWORD}\n`);
  const text = `git push --force ${noise(12)} ${PASSWORD}`;
  expect(shownOf(machine, text)).toMatch(new RegExp(`^git push --force ${noise(12)} \\[REDACTED:C_TOKEN`));
  machine.hook(bash("git push --force"));
  expect(machine.activity().at(-1).summary).toBe("git push --force");
  machine.cli(["trust"]);
  expect(shownOf(machine, noise(12))).toContain("[REDACTED:B_TOKEN");
});

describe("a past conversation is masked by its own project's patterns", () => {
  function withConversation() {
    const machine = useMachine();
    machine.configure(HOUSE_PATTERN, "project");
    new Script("past", { cwd: machine.project })
      .add({ type: "summary", summary: `Walrus ${HOUSE_KEY}`, cwd: undefined })
      .prompt(`Renew the walrus licence with ${HOUSE_KEY}`)
      .calls("mcp__db__create_user", { name: "ann", password: PASSWORD }, `created with ${PASSWORD}`)
      .save(machine);
    const views = () =>
      [
        ["search", "walrus", "--json"],
        ["sessions", "--json"],
        ["sessions", "past", "--json"],
        ["sessions", "past"],
      ].map((args) => machine.cli(args, { cwd: machine.home }).stdout);
    return { machine, views };
  }

  test("from another folder, and again once the project is trusted", () => {
    const { machine, views } = withConversation();
    expect(views()[0]).toContain(HOUSE_KEY);
    machine.cli(["trust"]);
    for (const view of views()) {
      expect(view).toMatch(/walrus/i);
      expect([view.includes(HOUSE_KEY), view.includes(PASSWORD)]).toEqual([false, false]);
    }
    expect(filesHolding(machine.path("~/.policy"), HOUSE_KEY.slice(5))).toEqual([]);
    expect(machine.report(["scan"], { cwd: machine.home }).findings).toHaveLength(2);
  });
});

test("an index that an earlier release built is masked again, and keeps the usage of deleted transcripts", () => {
  const machine = useMachine();
  const release = withRelease(machine, FORMAT_2);
  new Script("kept").prompt(`Walrus. DB password (prod): ${PASSWORD}`).says("Done").save(machine);
  const gone = new Script("gone").prompt("Other").says("Done").save(machine);
  expect(release.cli(["search", "walrus"]).stdout).toContain(PASSWORD);
  machine.run("rm", [gone]);
  const { stdout } = machine.cli(["search", "walrus"]);
  expect([stdout.includes("[REDACTED"), stdout.includes(PASSWORD)]).toEqual([true, false]);
  expect(filesHolding(machine.path("~/.policy/cache"), PASSWORD)).toEqual([]);
  expect(machine.report(["usage"]).total.tokens).toBe(220);
  expect(machine.report(["sessions"]).sessions).toMatchObject([{ id: "kept", turns: 1 }]);
});

test.each([
  ["ask", (machine) => call("Write", { file_path: machine.path("src/new/key.ts"), content: TOKEN })],
  ["ask", (machine) => call("Edit", { file_path: machine.path("src/app.ts"), old_string: "a", new_string: TOKEN })],
  ["ask", () => bash(`sed -i 's/KEY/${TOKEN}/' src/app.ts`)],
  ["ask", () => bash(`cat > deploy.sh <<EOF\nexport GH=${TOKEN}\nEOF`)],
  ["allow", () => bash(`echo GH=${TOKEN} >> .env`)],
  ["allow", () => bash(`sed -i 's/${TOKEN}/KEY/' old.ts`)],
  ["allow", (machine) => call("Write", { file_path: machine.path("old.ts"), content: `// Moved\n${TOKEN}` })],
  [
    "allow",
    (machine) => call("Write", { file_path: machine.path("a.test.ts"), content: `password: "${PASSWORD}", "${JWT}"` }),
  ],
])("a token that git would newly track asks: %s %#", (verdict, payloadFor) => {
  const machine = useMachine();
  machine.write("old.ts", TOKEN);
  expect(machine.hook(payloadFor(machine)).verdict).toBe(verdict);
});

test.each(["use password § to log in", "§ is the password", "creds: admin:§", "heres the password\n§"])(
  "a password that is given as %j is kept nowhere, and does not leave",
  (phrasing) => {
    const machine = useMachine();
    machine.hook(prompt(phrasing.replace("§", PASSWORD)));
    expect(machine.hook(bash(`sudo ./start.sh ${PASSWORD}`)).reason).toContain("start.sh [REDACTED:secret]");
    expect(machine.hook(bash(`gh pr create -t Fix -b 'Try ${PASSWORD}'`)).verdict).toBe("ask");
    expect(filesHolding(machine.path("~/.policy"), PASSWORD)).toEqual([]);
  },
);
