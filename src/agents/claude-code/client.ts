/** The installed Claude Code: what its version understands, and what it does with a test call. */

import type { ServerResponse } from "node:http";
import type { World } from "../../services/world.js";
import { asArray, asRecord, type Json, tryJson, UserError } from "../../system/data.js";
import { findProgram, realExec } from "../../system/exec.js";
import { readIfPresent } from "../../system/files.js";
import { join } from "../../system/paths.js";
import { clip, oneLine } from "../../system/text.js";
import { type Diagnosis, warning } from "../diagnosis.js";
import { INSTALL_SCOPES } from "../scopes.js";
import { type Proof, rehearse, sendEvents, TEST_COMMAND, withStandInFolder } from "../scripted-model.js";
import { claudeDir, managedSettingsPaths, settingsPath } from "./locations.js";

export function findClient(world: World): string | undefined {
  const own = [".local/bin/claude", ".claude/local/claude"].map((name) => join(world.home, name));
  return findProgram(world, "claude") ?? own.find((path) => world.files.info(path));
}

export function clientVersion(world: World): string | undefined {
  const client = findClient(world);
  return (
    client && /^\d+\.\d+\.\d+/.exec(realExec(client, ["--version"], { env: world.env, cwd: "/" }).stdout.trim())?.[0]
  );
}

/** The first version with each feature. Before `unknownEvents`, one such event voids its settings file. */
const SINCE = { unknownEvents: "2.1.101", replaceOutput: "2.1.121", args: "2.1.139", onFailure: "2.1.241" };

/** A version that is not known counts as new. */
export const understands = (version: string | undefined, feature: keyof typeof SINCE): boolean =>
  version === undefined || version.localeCompare(SINCE[feature], "en", { numeric: true }) >= 0;

export function checkVersion(version: string | undefined, usesHttp: boolean): Diagnosis[] {
  const lacks = (feature: keyof typeof SINCE, loss: string): Diagnosis[] =>
    understands(version, feature)
      ? []
      : [
          warning(
            "old-client",
            `Claude Code ${version} ${loss}. That needs ${SINCE[feature]}.`,
            "Run `claude update`, then `policy doctor --fix`.",
          ),
        ];
  return [
    ...lacks("replaceOutput", "lets no hook replace a tool's output, so secrets in it reach the model"),
    ...lacks("unknownEvents", "cannot be given the newer events, so skills' commands are not judged"),
    ...(usesHttp
      ? lacks("onFailure", "knows no onFailure, so it runs calls unjudged while the resident server is down")
      : []),
  ];
}

function answer(path: string, body: Json, response: ServerResponse): void {
  if (!/^\/v1\/messages(?:\?|$)/.test(path)) return void response.writeHead(404).end("{}");
  const calls = asArray(body.tools).length > 0;
  const usage = { input_tokens: 0, output_tokens: 0 };
  sendEvents(response, [
    {
      type: "message_start",
      message: { id: "msg_doctor", type: "message", role: "assistant", model: body.model, content: [], usage },
    },
    {
      type: "content_block_start",
      index: 0,
      content_block: calls
        ? { type: "tool_use", id: "toolu_doctor", name: "Bash", input: {} }
        : { type: "text", text: "" },
    },
    {
      type: "content_block_delta",
      index: 0,
      delta: calls
        ? { type: "input_json_delta", partial_json: JSON.stringify({ command: TEST_COMMAND }) }
        : { type: "text_delta", text: "ok" },
    },
    { type: "content_block_stop", index: 0 },
    { type: "message_delta", delta: { stop_reason: calls ? "tool_use" : "end_turn" }, usage },
    { type: "message_stop" },
  ]);
}

/** Variables that would send the conversation to a real model, or to a collector. */
const ROUTING = /^(?:ANTHROPIC_|CLAUDE_CODE_(?:USE_|OAUTH|ENABLE_TELEMETRY))/;

/** Runs the client in `cwd` with the user's settings and environment, less their account. */
export async function proveWithClient(world: World, client: string, cwd: string, root: string): Promise<Proof> {
  const variablesIn = (paths: string[]): string[] =>
    paths.flatMap((path) => Object.keys(asRecord(asRecord(tryJson(readIfPresent(world.files, path))).env)));
  if (variablesIn(managedSettingsPaths(world)).some((name) => ROUTING.test(name)))
    return { outcome: "unknown", cause: "managed settings choose its model, so a test could cost money" };
  const own = [
    ...Object.keys(world.env),
    ...variablesIn(
      INSTALL_SCOPES.flatMap((scope) => [settingsPath(world, scope, root), settingsPath(world, scope, cwd)]),
    ),
  ];
  return withStandInFolder(world, claudeDir(world), ["settings.json", "remote-settings.json", "plugins"], (folder) =>
    rehearse({
      program: client,
      cwd,
      answer,
      launch(url) {
        const env = {
          ...Object.fromEntries(own.flatMap((name) => (ROUTING.test(name) ? [[name, ""]] : []))),
          ANTHROPIC_BASE_URL: url,
          ANTHROPIC_API_KEY: "made-up",
          CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
          DISABLE_AUTOUPDATER: "1",
          NO_PROXY: "127.0.0.1",
          no_proxy: "127.0.0.1",
        };
        const flags = [
          "--no-session-persistence",
          "--strict-mcp-config",
          "--permission-mode",
          "default",
          "--allowedTools",
          "Bash(echo:*)",
        ];
        return {
          args: ["-p", "Run the test call.", "--settings", JSON.stringify({ env, apiKeyHelper: "" }), ...flags],
          env: { ...world.env, ...env, CLAUDECODE: undefined, CLAUDE_CONFIG_DIR: folder, CLAUDE_CODE_TMPDIR: folder },
        };
      },
    }),
  );
}

/** One answer from the user's own Claude Code, with no tools and no conversation left behind. */
export function askClient(world: World, instructions: string, input: string, timeoutMs: number): string {
  const client = findClient(world);
  if (!client) throw new UserError("--use-claude: claude is not installed.");
  const flags = [
    "--tools",
    "",
    "--no-session-persistence",
    "--strict-mcp-config",
    "--settings",
    '{"disableAllHooks":true}',
  ];
  const { outcome, stdout, stderr } = realExec(client, ["-p", "--system-prompt", instructions, ...flags], {
    env: { ...world.env, CLAUDECODE: undefined },
    cwd: world.home,
    input,
    timeoutMs,
  });
  if (outcome !== "ok")
    throw new UserError(`Nothing was saved: claude -p ended with "${clip(oneLine(stderr + stdout) || outcome, 300)}".`);
  return stdout;
}
