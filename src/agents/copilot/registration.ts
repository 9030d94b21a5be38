import type { World } from "../../services/world.js";
import { asArray } from "../../system/data.js";
import type { Env } from "../../system/exec.js";
import { isWithin, join } from "../../system/paths.js";
import { writeAtomic } from "../../system/store.js";
import type { Adapter, Installed } from "../adapter.js";
import { type Diagnosis, error, NEEDS_TRUST } from "../diagnosis.js";
import { editHooksFile, jsonAt, switchedOff } from "../hooks-file.js";
import { answersWith, chatApi } from "../model-apis.js";
import { rehearse, TEST_COMMAND, withStandInFolder } from "../scripted-model.js";
import { copilotHome, copilotWire } from "./wire.js";

export const copilotEnv = (url: string): Env => ({
  COPILOT_OFFLINE: "true",
  COPILOT_PROVIDER_BASE_URL: `${url}/v1`,
  COPILOT_MODEL: "scripted",
});

function checkCopilot(world: World, installed: readonly Installed[], root: string): Diagnosis[] {
  const folders = asArray(jsonAt(world, join(copilotHome(world), "config.json")).trustedFolders);
  const isTrusted = world.env.COPILOT_ALLOW_ALL === "true" || folders.some((folder) => isWithin(root, String(folder)));
  const inProject = [".github/copilot", ".claude"].flatMap((folder) =>
    ["settings.json", "settings.local.json"].map((name) => join(root, `${folder}/${name}`)),
  );
  return [
    ...[...installed.map(({ path }) => path), ...(isTrusted ? inProject : [])].flatMap((path) =>
      jsonAt(world, path).disableAllHooks === true ? switchedOff(path, "disableAllHooks", "Copilot CLI") : [],
    ),
    ...(isTrusted || installed.some(({ scope }) => scope === "user")
      ? []
      : [
          error(
            NEEDS_TRUST,
            `Copilot CLI skips a project's hooks until you trust ${root}, so it is NOT guarded.`,
            "Start it there, and say yes when it asks.",
          ),
        ]),
  ];
}

export const copilot: Adapter = {
  wire: copilotWire,
  program: "copilot",
  tested: "1.0.102",
  gaps: ["Its transcript on disk keeps the original of a replaced output."],
  home: copilotHome,
  projectFiles: [
    ".github/hooks",
    ".github/copilot",
    ".github/extensions",
    ".github/mcp.json",
    ".github/lsp.json",
    ".mcp.json",
    ".vscode/mcp.json",
    ".claude/settings.json",
    ".claude/settings.local.json",
  ],
  hooksPath: (world, scope, root) =>
    join(scope === "user" ? copilotHome(world) : join(root, ".github"), "hooks/hook-policy.json"),
  edit: (world, path, commands) =>
    editHooksFile(world, path, commands, copilotWire, {
      isFlat: true,
      empty: '{\n  "version": 1\n}\n',
      entry: (command, timeoutSec) => ({ type: "command", command, timeoutSec }),
    }),
  check: checkCopilot,
  prove: (world, program, cwd) =>
    withStandInFolder(world, copilotHome(world), ["hooks"], (folder) => {
      const { trustedFolders } = jsonAt(world, join(copilotHome(world), "config.json"));
      writeAtomic(join(folder, "config.json"), JSON.stringify({ trustedFolders }));
      const others = Object.entries(world.env).filter(([name]) => !name.startsWith("COPILOT_PROVIDER_"));
      return rehearse({
        program,
        cwd,
        answer: answersWith(chatApi, { tool: "bash", input: { command: TEST_COMMAND, description: "Test" } }),
        launch: (url) => ({
          args: ["-p", "Run the test call.", "--allow-all-tools", "--no-auto-update", "--disable-builtin-mcps"],
          env: { ...Object.fromEntries(others), ...copilotEnv(url), COPILOT_HOME: folder },
        }),
      });
    }),
};
