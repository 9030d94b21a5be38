import { describe, expect, test } from "vitest";
import { madeUpToken, noise } from "../../policies/support/made-up.js";
import { bash, call, printed, result } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";

const TOKEN = madeUpToken();
const shownOf = (machine, text) => machine.hook(printed(text)).specific.updatedToolOutput?.stdout ?? text;

test("only the secret changes, a value keeps its placeholder, and the model is told once", () => {
  const machine = useMachine();
  const text = `a ${TOKEN}\r\npostgres://app:${noise(18)}@db.internal:5432/shop\n${TOKEN} z\n`;
  const first = machine.hook(printed(text));
  const { stdout, ...rest } = first.specific.updatedToolOutput;
  expect(stdout).toMatch(
    /^a (\[REDACTED:github[^\]]+\])\r\npostgres:\/\/app:\[REDACTED:[^\]]+\]@db.internal:5432\/shop\n\1 z\n$/,
  );
  expect(rest).toEqual({ stderr: "", interrupted: false, isImage: false });
  expect(first.reason.match(/stands for a secret/g)).toHaveLength(1);
  expect(machine.hook(printed(text))).toMatchObject({ reason: "", specific: { updatedToolOutput: { stdout } } });
});

test("the values in .env files and the environment are replaced, and ordinary ones are not", () => {
  const machine = useMachine();
  const [fromFile, fromEnv] = [noise(14), noise(21).slice(7) + "7"];
  machine.write(
    ".env",
    `SESSION_SECRET="${fromFile}"\r\nDB_PASSWORD=postgres\r\nUSE_TOKEN=true\r\nKEY_HOST=localhost\r\n`,
  );
  const { specific } = machine.hook(printed(`${fromFile} ${fromEnv} postgres true localhost`), {
    env: { DEPLOY_TOKEN: fromEnv },
  });
  expect(specific.updatedToolOutput.stdout).toMatch(
    /^\[REDACTED:SESSION_SECRET:\w+\] \[REDACTED:DEPLOY_TOKEN:\w+\] postgres true localhost$/,
  );
});

test.each([
  ["Read", { type: "image", file: { base64: TOKEN } }],
  ["Bash", { stdout: TOKEN, isImage: true }],
  ["mcp__browser__screenshot", [{ type: "image", data: TOKEN }]],
])("an image from %s is left alone", (tool, response) => {
  expect(useMachine().hook(result(call(tool, {}), response)).stdout).toBe("");
});

test("a placeholder cannot take the secret's place, by any tool", () => {
  const machine = useMachine();
  const path = machine.write("settings.py", `TOKEN = "${TOKEN}"\nDEBUG = True\n`);
  const placeholder = shownOf(machine, TOKEN);
  const verdictOf = (payload) => machine.hook(payload).verdict;
  for (const payload of [
    call("Write", { file_path: path, content: `TOKEN = "${placeholder}"\n` }),
    call("Edit", { file_path: path, old_string: "DEBUG = True", new_string: `TOKEN = "${placeholder}"` }),
    bash(`cat > settings.py <<'EOF'\nTOKEN = "${placeholder}"\nEOF`),
    bash(`echo 'TOKEN = "${placeholder}"' | tee settings.py`),
    bash(`sed -i 's/^TOKEN.*/TOKEN = "${placeholder}"/' settings.py`),
    bash(`python3 -c "open('settings.py', 'w').write('TOKEN = ${placeholder}')"`),
    bash(`gh secret set TOKEN --body '${placeholder}'`),
  ])
    expect(verdictOf(payload), JSON.stringify(payload)).toBe("deny");
  for (const payload of [
    call("Edit", { file_path: path, old_string: "DEBUG = True", new_string: "DEBUG = False" }),
    call("Write", { file_path: machine.path("NOTES.md"), content: `The output showed ${placeholder}.` }),
    bash(`grep -rF '${placeholder}' .`),
  ])
    expect(verdictOf(payload), JSON.stringify(payload)).toBe("allow");
});

test.each([
  ["(a+)+$", "took too long"],
  ["acme_(", "is not valid"],
])("the pattern %s is reported and costs only itself", (regex, cause) => {
  const machine = useMachine();
  const additionalPatterns = [{ regex }, { regex: "acme_\\d{6}", label: "Acme key" }];
  machine.configure({ policyParams: { "sanitize-api-keys": { additionalPatterns } } });
  const { specific, json } = machine.hook(printed(`${"a".repeat(60)}! acme_123456 ${TOKEN}`));
  expect(specific.updatedToolOutput.stdout).toMatch(/^a{60}! \[REDACTED:Acme-key:\w+\] \[REDACTED:github\S+\]$/);
  expect(json.systemMessage).toContain(cause);
});

test("nothing that it writes holds a secret", () => {
  const machine = useMachine();
  machine.cli(["--install-hooks", "all"]);
  machine.configure({ ...machine.json("~/.policy/hooks-config.json"), policyParams: { notify: { desktop: false } } });
  const env = { POLICY_LOG_LEVEL: "info", POLICY_HOOK_LOG_FILE: "1" };
  const transcript_path = machine.write("~/transcript.jsonl", `${JSON.stringify({ text: TOKEN })}\n`);
  machine.write("draft.md", "draft");
  for (const payload of [
    bash(`sudo deploy ${TOKEN}`),
    bash(`rm draft.md # ${TOKEN}`),
    printed(TOKEN, `echo ${TOKEN}`),
    { hook_event_name: "UserPromptSubmit", prompt: TOKEN },
    { hook_event_name: "PreCompact", transcript_path },
  ]) {
    const { stdout, stderr } = machine.hook(payload, { env });
    expect(stdout + stderr).not.toContain(TOKEN);
  }
  const files = Object.entries(readTree(machine.path("~/.policy")));
  expect(files.filter(([name]) => /^(?:transcripts|snapshots|logs|activity)\/[^/]+\.\w+$/.test(name))).toHaveLength(4);
  for (const [name, content] of files)
    expect(Buffer.from(content.split(" ")[1], "base64").includes(TOKEN), name).toBe(false);
});

describe("block-secrets-in-commit judges what the commit would add", () => {
  const leak = `echo ${TOKEN} >`;
  test.each([
    ["deny", `${leak} key.ts && git add key.ts`, "git commit -m x"],
    ["deny", `${leak} key.ts`, "git add . && git commit -m x"],
    ["deny", `${leak}> src/app.ts`, "git commit -am x"],
    ["deny", `${leak}> src/app.ts`, "git commit -m x src/app.ts"],
    ["deny", `${leak} key.ts && git add key.ts && echo clean > key.ts`, "git commit -m x"],
    ["deny", "echo A=1 > .env", "git add -f .env && git commit -m x"],
    ["deny", "true", `${leak} key.ts && git add -A && git commit -m x`],
    ["allow", `${leak} key.ts`, "git commit -am x"],
    ["allow", `${leak} .env`, "git add -A && git commit -m x"],
    ["allow", `${leak} key.ts && git add key.ts && echo clean > key.ts`, "git add key.ts && git commit -m x"],
    ["allow", `${leak} key.ts && git add key.ts && git commit -qm old && echo clean > key.ts`, "git commit -am x"],
  ])("%s %#", (verdict, scene, command) => {
    const machine = useMachine();
    machine.configure({ enabledPolicies: ["block-secrets-in-commit"] });
    machine.sh(scene);
    expect(machine.hook(bash(command)).verdict).toBe(verdict);
  });
});
