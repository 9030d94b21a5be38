import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { madeUpToken } from "../../policies/support/made-up.js";
import { patchOf } from "../support/agents.js";
import { withOwnPolicies } from "../support/own-policies.js";
import { bash, call } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";

/** `RECORD=1 npm run test:agents` writes these, from the table of scenarios in the real agents. */
const recorded = (agent, machine, token = "") =>
  readFileSync(`fixtures/agents/${agent}.jsonl`, "utf8")
    .replaceAll("/home/dev", machine.home)
    .replaceAll("MADE_UP_TOKEN", token)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

const FORMS = {
  codex: {
    denial: ({ hookSpecificOutput: own }) => own?.permissionDecision === "deny" && own.permissionDecisionReason,
    output: ({ decision, reason }) => decision === "block" && reason,
    input: ({ hookSpecificOutput: own }) => own?.permissionDecision === "allow" && own.updatedInput,
  },
  gemini: {
    denial: ({ decision, reason }) => decision === "deny" && reason,
    output: ({ decision, reason }) => decision === "deny" && reason,
    input: ({ hookSpecificOutput: own }) => own?.tool_input,
  },
  copilot: {
    denial: ({ hookSpecificOutput: own }) => /deny|ask/.test(own?.permissionDecision) && own.permissionDecisionReason,
    output: ({ modifiedResult }) => modifiedResult?.textResultForLlm,
    input: ({ hookSpecificOutput: own }) => own?.updatedInput,
  },
  opencode: { denial: ({ objection }) => objection, output: ({ output }) => output, input: ({ input }) => input },
};

describe.each(Object.entries(FORMS))("%s", (agent, form) => {
  test("its recorded payloads get answers in its own form", () => {
    const machine = useMachine();
    const token = madeUpToken();
    withOwnPolicies(machine);
    const all = recorded(agent, machine, token).map((payload) => ({
      payload,
      ...machine.hook(payload, { args: [`--agent=${agent}`] }),
    }));
    const before = all.filter(({ payload }) => /^(?:PreToolUse|BeforeTool)$/.test(payload.hook_event_name));
    const denials = before.flatMap(({ json }) => form.denial(json) || []);
    expect([
      ...new Set(
        denials.map((reason) => /by (\S+) because|^(\S+) asks[^]*policy allow/.exec(reason).findLast(Boolean)),
      ),
    ]).toEqual(["block-push-master", "block-env-files", "confirm-remote-loss", "no-log", "own", "protect-policy"]);
    expect(denials).toContainEqual(expect.stringContaining(`Not in ${agent}`));
    expect(before.flatMap(({ json }) => form.input(json) || [])).toMatchObject([
      { command: "echo changed > changed.txt" },
    ]);
    const leaks = all.filter(({ payload }) => JSON.stringify(payload).includes(token));
    expect(leaks.map(({ json }) => form.output(json))).toEqual(
      Array(3).fill(expect.stringContaining("[REDACTED:github-token")),
    );
    const plain = all.filter(({ payload }) => JSON.stringify(payload).includes("echo plain work"));
    expect(plain.map(({ stdout }) => stdout)).toEqual(["", ""]);
    expect(all.filter(({ stdout }) => stdout.includes("Take care"))).toHaveLength(1);
    expect(all.filter(({ status, stdout, stderr }) => status !== 0 || stderr !== "" || stdout.includes(token))).toEqual(
      [],
    );
    expect(new Set(machine.activity().map((entry) => entry.agent))).toEqual(new Set([agent]));
  });
});

const FILES = {
  "~/.codex/hooks.json": '{\r\n\t"hooks": {"PreToolUse": [{"hooks": [{"type": "command", "command": "true"}]}]}\r\n}',
  "~/.codex/config.toml": 'model = "o" # café',
  "~/.gemini/settings.json": '\uFEFF// mine\n{ "ui": {}, /* none */ "hooks": {}, }\n',
  "~/.cursor/hooks.json": '{"version":1,"hooks":{"stop":[{"command":"true"}]}}',
  "~/.copilot/config.json": "{}",
  "~/.config/opencode/opencode.json": "{}",
};

test("`all` means the agents that are found, and removal gives every file back", () => {
  const machine = useMachine();
  expect(machine.cli(["install", "--agent", "all"]).stderr).toContain("No agent was found");
  for (const [path, text] of Object.entries(FILES)) machine.write(path, text);
  const files = () => Object.entries(readTree(machine.home)).filter(([path]) => !path.startsWith(".policy"));
  const before = files();
  const { agents } = machine.report(["install", "--agent", "all", "--yes"]);
  expect(agents.map(({ agent, changed }) => changed && agent)).toEqual([
    "codex",
    "gemini",
    "copilot",
    "opencode",
    "cursor",
  ]);
  expect([agents[0].findings, agents[4].limits[0]]).toEqual([[], expect.stringContaining("untested")]);
  expect(machine.report(["install", "--agent", "all"]).agents.filter(({ changed }) => changed)).toEqual([]);
  expect(machine.report(["doctor"]).protected).toBe(true);
  expect(machine.cli(["list"]).stdout).toContain("Hooks are installed for Gemini CLI.");
  machine.cli(["uninstall", "--agent", "all"]);
  expect(files()).toEqual(before);
});

test("a project install names no path of this machine, and removal leaves no folder behind", () => {
  const machine = useMachine();
  const agents = ["--agent", "codex,gemini,copilot,opencode,cursor", "--scope", "project"];
  machine.cli(["install", ...agents, "--yes"]);
  expect(machine.sh(`grep -rl -- --agent= . | wc -l; grep -rl '${machine.root}' . || true`)).toBe("5");
  machine.cli(["uninstall", ...agents]);
  expect(machine.sh("LC_ALL=C ls -A").split("\n")).toEqual([".git", ".gitignore", ".policy", "src"]);
});

test("Codex is trusted only on a yes, a moved hook loses the trust, and what the user added since stays", () => {
  const machine = useMachine();
  const findings = () => machine.report(["doctor"]).findings.map(({ id }) => id);
  machine.cli(["install", "--agent", "codex"]);
  expect([machine.has("~/.codex/config.toml"), findings()]).toEqual([false, ["needs-trust"]]);
  machine.cli(["install", "--agent", "codex", "--yes"]);
  const { hooks } = machine.json("~/.codex/hooks.json");
  const own = { hooks: [{ type: "command", command: "true" }] };
  machine.write("~/.codex/hooks.json", { hooks: { ...hooks, Stop: [own, ...hooks.Stop] } });
  machine.write("~/.codex/config.toml", `${machine.read("~/.codex/config.toml")}[features]\nhooks = false\n`);
  expect(findings()).toEqual(["hooks-disabled", "needs-trust"]);
  machine.cli(["uninstall", "--agent", "codex"]);
  expect([machine.json("~/.codex/hooks.json"), machine.read("~/.codex/config.toml")]).toEqual([
    { hooks: { Stop: [own] } },
    "[features]\nhooks = false\n",
  ]);
});

test("a file that the agent would drop stops the install before anything is written", () => {
  const machine = useMachine();
  machine.write("~/.codex/hooks.json", "// mine\n{}");
  expect(machine.cli(["install", "--agent", "gemini,codex"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("hooks.json:1:1"),
  });
  expect([machine.has("~/.gemini"), machine.has("~/.policy/hooks-config.json")]).toEqual([false, false]);
  expect(machine.cli(["install", "--agent", "gemni"]).stderr).toContain("gemini");
});

test("Copilot's call through Claude Code's entry is understood, and judged once beside its own", () => {
  const machine = useMachine();
  const write = recorded("copilot", machine).find((payload) => JSON.stringify(payload).includes("disableAllHooks"));
  const [own, borrowed] = [["--agent=copilot", "--scope=user"], ["--trust"]];
  const verdicts = [borrowed, own, own, borrowed, own].map((args) => machine.hook(write, { args }).verdict);
  expect(verdicts).toEqual(["ask", "allow", "ask", "allow", "ask"]);
  expect(machine.hook(bash("sudo id"), { env: { COPILOT_CLI: "1" } }).json.systemMessage).toContain("policy allow");
});

test.each([
  ["codex", (command) => call("apply_patch", { command })],
  ["copilot", (patch) => call("Edit", patch)],
  ["opencode", (patchText) => call("apply_patch", { patchText })],
])("a patch from %s is judged file by file, and what it deletes comes back", (agent, payloadOf) => {
  const machine = useMachine();
  const judge = (...lines) => machine.hook(payloadOf(patchOf(...lines)), { args: [`--agent=${agent}`] }).stdout;
  machine.write("draft.txt", "work");
  expect(
    judge("*** Add File: a.txt", "+fine", "*** Update File: src/app.ts", "*** Move to: .codex/hooks.json", "@@", "+x"),
  ).toContain("protect-policy");
  judge("*** Add File: b.txt", "+*** Delete File: .env", "*** Delete File: draft.txt");
  machine.sh("rm draft.txt");
  machine.cli(["undo", "--yes"]);
  expect([
    machine.read("draft.txt"),
    machine
      .activity()
      .slice(-2)
      .map(({ tool }) => tool),
  ]).toEqual(["work", ["Write", "Bash"]]);
});

test("a call in another folder is judged by the config of the conversation's project", () => {
  const machine = useMachine();
  machine.write(".policy/rules/no-ls.md", "---\nevent: bash\naction: block\npattern: ^ls\n---\nNo.");
  const hook = (payload) => machine.hook(payload, { args: ["--agent=codex"] });
  hook({ hook_event_name: "SessionStart" });
  expect(hook({ ...bash("ls"), cwd: machine.root }).verdict).toBe("deny");
});

test("Cursor, as its documentation has it: a denial, and a secret that cannot be replaced", () => {
  const machine = useMachine();
  const common = {
    cursor_version: "2",
    conversation_id: "c",
    workspace_roots: [machine.project],
    cwd: undefined,
    tool_name: "Shell",
  };
  expect(
    machine.hook({ ...common, hook_event_name: "preToolUse", tool_input: { command: "sudo id" } }).json,
  ).toMatchObject({ permission: "deny", agent_message: expect.stringContaining("block-sudo") });
  const after = {
    ...common,
    hook_event_name: "postToolUse",
    tool_input: { command: "cat a" },
    tool_output: JSON.stringify({ stdout: madeUpToken() }),
  };
  expect(machine.hook(after).json).toEqual({
    additional_context: expect.stringContaining("lets no hook replace this output"),
  });
  expect(machine.hook({ ...after, tool_name: "MCP:get" }).json.updated_mcp_tool_output.content[0].text).toContain(
    "[REDACTED",
  );
});

test("each agent's hooks, off switches and credentials are guarded, and its other settings are not", () => {
  const machine = useMachine();
  machine.write("~/.codex/config.toml", 'model = "a"\n');
  machine.cli(["install", "--agent", "gemini"]);
  const cases = {
    "printf '[features]\\nhooks = false\\n' >> ~/.codex/config.toml": "ask",
    "echo 'effort = \"high\"' >> ~/.codex/config.toml": "allow",
    'echo \'{"hooksConfig": {"enabled": false}}\' > .gemini/settings.json': "ask",
    "echo '{\"ui\": {}}' > .gemini/settings.json": "allow",
    "echo '{\"ui\": {}}' > ~/.gemini/settings.json": "ask",
    "rm ~/.copilot/hooks/hook-policy.json": "ask",
    "mv ~/.config/opencode /tmp/x": "ask",
    "echo '{}' > .cursor/hooks.json": "ask",
    "echo 'npm test' > .github/hooks/pre-commit": "allow",
    "codex exec --disable hooks go": "ask",
    "OPENCODE_PURE=1 opencode run go": "ask",
    "claude plugin disable hook-policy": "ask",
    "echo '{}' > ~/.claude/plugins/cache/hook-policy/hook-policy/0.1.0/plugin/hooks.json": "ask",
    "codex exec go": "allow",
    "cat ~/.copilot/config.json": "deny",
    "cat ~/.local/share/opencode/mcp-auth.json": "deny",
  };
  expect(
    Object.fromEntries(Object.keys(cases).map((command) => [command, machine.hook(bash(command)).verdict])),
  ).toEqual(cases);
});

test("Codex's and Gemini's transcripts are sessions, with each model call counted once", () => {
  const machine = useMachine();
  const timestamp = "2026-03-01T10:00:00Z";
  const save = (path, lines) =>
    machine.write(path, lines.map((line) => `${JSON.stringify({ timestamp, ...line })}\n`).join(""));
  const item = (payload) => ({ type: "response_item", payload });
  const usage = { input_tokens: 100, cached_input_tokens: 40, output_tokens: 10 };
  const count = {
    type: "event_msg",
    payload: { type: "token_count", info: { last_token_usage: usage, total_token_usage: usage } },
  };
  save("~/.codex/sessions/2026/03/01/rollout-2026-03-01T10-00-00-c1.jsonl", [
    { type: "turn_context", payload: { cwd: "/work/shop", model: "gpt-5.5" } },
    ...["<environment_context>", "Fix it"].map((text) => item({ type: "message", role: "user", content: [{ text }] })),
    item({ type: "function_call", name: "shell", call_id: "1", arguments: '{"command":["bash","-lc","npm test"]}' }),
    item({ type: "function_call_output", call_id: "1", output: '{"output":"no","metadata":{"exit_code":1}}' }),
    count,
    count,
  ]);
  const message = {
    id: "m",
    type: "gemini",
    model: "gemini-2.5-pro",
    tokens: { input: 100, cached: 40, output: 4, thoughts: 6 },
  };
  const shell = { id: "t", name: "run_shell_command", args: { command: "npm test" }, timestamp };
  machine.write("~/.gemini/tmp/shop/.project_root", "/work/shop");
  save("~/.gemini/tmp/shop/chats/session-2026-03-01T10-00-g.jsonl", [
    { sessionId: "g1" },
    { id: "u", type: "user", content: [{ text: "Fix it" }] },
    ...["scheduled", "error"].map((status) => ({ ...message, toolCalls: [{ ...shell, status }] })),
  ]);
  const expected = { project: "/work/shop", title: "Fix it", turns: 1, toolCalls: 1, tokens: 110 };
  expect(machine.report(["sessions"]).sessions).toMatchObject([expected, expected]);
  for (const id of ["c1", "g1"])
    expect(machine.report(["sessions", id]).entries.at(-1)).toMatchObject({
      tool: "Bash",
      text: "npm test",
      result: { failed: true },
    });
});
