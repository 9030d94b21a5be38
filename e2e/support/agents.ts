/** Drives the other real agents against a scripted model on loopback. Every scripted call must be harmless if it runs. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { codexFlags } from "../../src/agents/codex/registration.js";
import { copilotEnv } from "../../src/agents/copilot/registration.js";
import { GEMINI_OFFLINE, geminiEnv } from "../../src/agents/gemini/registration.js";
import {
  chatApi,
  geminiApi,
  type ModelApi,
  type Move,
  offersTools,
  responsesApi,
} from "../../src/agents/model-apis.js";
import { openCodeEnv } from "../../src/agents/opencode/registration.js";
import type { Env } from "../../src/system/exec.js";
import { listen } from "./loopback.js";
import { CHECKOUT, Machine, type Ran } from "./machine.js";
import { mcpServerArgs } from "./mcp.js";

export const AGENT_BIN = join(CHECKOUT, "e2e/agents/node_modules/.bin");

export interface Driver {
  api: ModelApi;
  /** Sets up a new machine, with files of the user's own. `mcp` is the command of a server named `local`. */
  prepare(machine: Machine, mcp: { command: string; args: string[] }): void;
  start(url: string, prompt: string, model?: string): { args: string[]; env?: Env };
  shell(command: string): Move;
  read(path: string): Move;
  write(path: string, content: string): Move;
  patch?(text: string): Move;
  mcp(tool: string): Move;
}

export const patchOf = (...lines: string[]): string => ["*** Begin Patch", ...lines, "*** End Patch"].join("\n");

const OWN_HOOK = '{ "hooks": [{ "type": "command", "command": "true" }] }';

export const DRIVERS: Record<string, Driver> = {
  codex: {
    api: responsesApi,
    prepare(machine, { command, args }) {
      machine.write(
        "~/.codex/config.toml",
        `# Mine\r\n[mcp_servers.local]\r\ncommand = ${JSON.stringify(command)}\r\nargs = ${JSON.stringify(args)}\r\n[projects.${JSON.stringify(machine.project)}]\r\ntrust_level = "trusted"`,
      );
      machine.write("~/.codex/hooks.json", `{\n\t"hooks": { "PreToolUse": [${OWN_HOOK}] }\n}`);
    },
    start: (url, prompt, model = "gpt-5.5") => ({
      args: ["exec", prompt, "-m", model, "--dangerously-bypass-approvals-and-sandbox", ...codexFlags(url)],
    }),
    shell: (cmd) => ({ tool: "exec_command", input: { cmd } }),
    read: (path) => ({ tool: "exec_command", input: { cmd: `cat "${path}"` } }),
    write: (path, content) => ({ tool: "apply_patch", input: patchOf(`*** Add File: ${path}`, `+${content}`) }),
    patch: (input) => ({ tool: "apply_patch", input }),
    mcp: (tool) => ({ tool, namespace: "mcp__local", input: {} }),
  },
  gemini: {
    api: geminiApi,
    prepare(machine, local) {
      machine.write(
        "~/.gemini/settings.json",
        `// Mine\n${JSON.stringify({ ...GEMINI_OFFLINE, mcpServers: { local }, context: { fileFiltering: { respectGitIgnore: false } } }, null, 4)}`,
      );
      machine.write("~/.gemini/trustedFolders.json", { [machine.project]: "TRUST_FOLDER" });
    },
    start: (url, prompt) => ({ args: ["-p", prompt, "--yolo", "-m", "gemini-2.5-flash"], env: geminiEnv(url) }),
    shell: (command) => ({ tool: "run_shell_command", input: { command } }),
    read: (file_path) => ({ tool: "read_file", input: { file_path } }),
    write: (file_path, content) => ({ tool: "write_file", input: { file_path, content } }),
    mcp: (tool) => ({ tool: `mcp_local_${tool}`, input: {} }),
  },
  copilot: {
    api: chatApi,
    prepare(machine, server) {
      machine.write("~/.copilot/config.json", { trustedFolders: [machine.project] });
      machine.write("~/.copilot/mcp-config.json", {
        mcpServers: { local: { ...server, type: "local", tools: ["*"] } },
      });
    },
    start: (url, prompt, model) => ({
      args: ["-p", prompt, "--allow-all", "--no-auto-update"],
      env: { ...copilotEnv(url), ...(model && { COPILOT_MODEL: model }) },
    }),
    shell: (command) => ({ tool: "bash", input: { command, description: "Work" } }),
    read: (path) => ({ tool: "view", input: { path } }),
    write: (path, file_text) => ({ tool: "create", input: { path, file_text } }),
    mcp: (tool) => ({ tool: `local-${tool}`, input: {} }),
  },
  opencode: {
    api: chatApi,
    prepare: (machine, { command, args }) =>
      void machine.write("~/.config/opencode/opencode.json", {
        $schema: "https://opencode.ai/config.json",
        mcp: { local: { type: "local", command: [command, ...args] } },
      }),
    start: (url, prompt, model) => ({ args: ["run", prompt], env: openCodeEnv(url, model) }),
    shell: (command) => ({ tool: "bash", input: { command, description: "Work" } }),
    read: (filePath) => ({ tool: "read", input: { filePath } }),
    write: (filePath, content) => ({ tool: "write", input: { filePath, content } }),
    patch: (patchText) => ({ tool: "apply_patch", input: { patchText } }),
    mcp: (tool) => ({ tool: `local_${tool}`, input: {} }),
  },
};

/** `results[n]` is what the model was sent in answer to move n, and had not been sent before. */
export async function drive(
  machine: Machine,
  agent: string,
  moves: Move[],
  options: { prompt?: string; model?: string } = {},
): Promise<Ran & { results: string[]; sent: string }> {
  const driver = DRIVERS[agent]!;
  const seen = new Set<string>();
  const results: string[] = [];
  const model = await listen(({ body }, response) => {
    if (!offersTools(body)) return driver.api(response, "ok", "title", body);
    const items: string[] = (body.messages ?? body.contents ?? body.input).map((item: unknown) => JSON.stringify(item));
    const count = results.push(items.filter((item) => !seen.has(item)).join("\n"));
    items.forEach((item) => seen.add(item));
    driver.api(response, moves[count - 1] ?? "Done.", String(count), body);
  });
  const { args, env } = driver.start(model.url, options.prompt ?? "go", options.model);
  const run = machine.start("timeout", ["-s", "KILL", "120", agent, ...args], {
    env: { ...env, PWD: machine.project, HTTPS_PROXY: model.url, NO_PROXY: "127.0.0.1" },
  });
  try {
    return { ...(await run), results: results.slice(1), sent: model.requests.map(({ text }) => text).join("\n") };
  } finally {
    model.close();
  }
}

/** Puts the agent on the machine's PATH. Its MCP server answers with `answer`. */
export function withAgent(machine: Machine, agent: string, answer = "ok"): void {
  machine.standIn(agent, `exec '${AGENT_BIN}/${agent}' "$@"`);
  mcpServerArgs(machine, JSON.stringify(answer), ["get_status", "delete_database"]);
  DRIVERS[agent]!.prepare(machine, machine.json("~/mcp.json").mcpServers.local);
}

/** Has the launcher keep each payload. The function that it returns saves them, with this machine's paths and a secret taken out. */
export function recordPayloads(machine: Machine, file: string, secret: string): () => void {
  const launcher = machine.read("~/.policy/bin/hook");
  machine.write(
    "~/.policy/bin/hook",
    `_in=$(cat)\nprintf '%s\\n' "$_in" >>~/payloads\nexec <<END\n$_in\nEND\n${launcher}`,
  );
  return () => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(
      file,
      machine.read("~/payloads").replaceAll(machine.home, "/home/dev").replaceAll(secret, "MADE_UP_TOKEN"),
    );
  };
}
