import type { World } from "../../services/world.js";
import { type Json, UserError } from "../../system/data.js";
import type { Env } from "../../system/exec.js";
import { readIfPresent } from "../../system/files.js";
import { join, resolve } from "../../system/paths.js";
import { writeAtomic } from "../../system/store.js";
import type { Adapter } from "../adapter.js";
import { withCurrentLines } from "../hook-command.js";
import { switchedOff } from "../hooks-file.js";
import { answersWith, chatApi } from "../model-apis.js";
import { readAgentFile } from "../our-part.js";
import { rehearse, TEST_COMMAND, withStandInFolder } from "../scripted-model.js";
import { PLUGIN_MARK, pluginSource } from "./plugin.js";
import { openCodeWire } from "./wire.js";

export const openCodeHome = ({ env, home }: World): string =>
  join(resolve(home, env.XDG_CONFIG_HOME || ".config"), "opencode");

export const openCodeEnv = (url: string, model = "scripted", more: Json = {}): Env => ({
  OPENCODE_CONFIG_CONTENT: JSON.stringify({
    provider: {
      scripted: { npm: "@ai-sdk/openai-compatible", options: { baseURL: `${url}/v1` }, models: { [model]: {} } },
    },
    enabled_providers: ["scripted"],
    model: `scripted/${model}`,
    small_model: `scripted/${model}`,
    permission: "allow",
    share: "disabled",
    ...more,
  }),
  ...Object.fromEntries(
    ["AUTOUPDATE", "MODELS_FETCH", "LSP_DOWNLOAD", "DEFAULT_PLUGINS"].map((name) => [`OPENCODE_DISABLE_${name}`, "1"]),
  ),
  npm_config_offline: "true",
});

export const openCode: Adapter = {
  wire: openCodeWire,
  program: "opencode",
  tested: "1.19.5",
  gaps: ["The text of a tool's own error is not replaced. A refused prompt is withheld, but still starts a turn."],
  home: openCodeHome,
  projectFiles: [".opencode", "opencode.json", "opencode.jsonc"],
  hooksPath: (world, scope, root) =>
    join(scope === "user" ? openCodeHome(world) : join(root, ".opencode"), "plugins/hook-policy.js"),
  edit(world, path, { PreToolUse: command }) {
    const { bytes, text } = readAgentFile(world, path);
    const isOurs = text.startsWith(PLUGIN_MARK);
    if (command && text.trim() && !isOurs) throw new UserError(`${path} is not ours. Nothing was changed.`);
    const source = command && pluginSource(command);
    return {
      bytes,
      text,
      isCurrent: source ? withCurrentLines(text) === source : !isOurs,
      stripped: isOurs ? "" : text,
      add: source ? () => source : undefined,
    };
  },
  check: ({ env }, installed) =>
    [
      "OPENCODE_PURE",
      ...(installed.some(({ scope }) => scope === "user") ? [] : ["OPENCODE_DISABLE_PROJECT_CONFIG"]),
    ].flatMap((name) =>
      /^(?:1|true)$/i.test(env[name] ?? "") ? switchedOff("The environment", name, "OpenCode") : [],
    ),
  prove: (world, program, cwd) =>
    withStandInFolder(world, "", [], (folder) => {
      const plugin = readIfPresent(world.files, openCode.hooksPath(world, "user", cwd));
      if (plugin) writeAtomic(join(folder, "opencode/plugins/hook-policy.js"), plugin);
      const homes = Object.fromEntries(
        ["CONFIG", "DATA", "STATE", "CACHE"].map((kind) => [
          `XDG_${kind}_HOME`,
          kind === "CONFIG" ? folder : join(folder, kind),
        ]),
      );
      return rehearse({
        program,
        cwd,
        answer: answersWith(chatApi, { tool: "bash", input: { command: TEST_COMMAND, description: "Test" } }),
        launch: (url) => ({
          args: ["run", "Run the test call."],
          env: { ...world.env, ...openCodeEnv(url), ...homes, PWD: cwd },
        }),
      });
    }),
};
