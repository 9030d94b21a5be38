import type { World } from "../../services/world.js";
import { asArray, asRecord, unique } from "../../system/data.js";
import type { Env } from "../../system/exec.js";
import { dirname, isWithin, join, resolve } from "../../system/paths.js";
import { writeAtomic } from "../../system/store.js";
import type { Adapter } from "../adapter.js";
import { NEEDS_TRUST, warning } from "../diagnosis.js";
import { editHooksFile, jsonAt, switchedOff } from "../hooks-file.js";
import { answersWith, geminiApi } from "../model-apis.js";
import { rehearse, TEST_COMMAND, withStandInFolder } from "../scripted-model.js";
import { geminiWire } from "./wire.js";

export const geminiHome = ({ env, home }: World): string => join(resolve(home, env.GEMINI_CLI_HOME || "."), ".gemini");

/** What the user's settings need for a run with no account. */
export const GEMINI_OFFLINE = {
  security: { auth: { selectedType: "gemini-api-key" } },
  privacy: { usageStatisticsEnabled: false },
  telemetry: { enabled: false },
};

export const geminiEnv = (url: string): Env => ({ GEMINI_API_KEY: "made-up", GOOGLE_GEMINI_BASE_URL: url });

const settingsOf: Adapter["hooksPath"] = (world, scope, root) =>
  join(scope === "user" ? geminiHome(world) : join(root, ".gemini"), "settings.json");

function isTrustedFolder(world: World, root: string): boolean {
  if (
    world.env.GEMINI_CLI_TRUST_WORKSPACE === "true" ||
    asRecord(asRecord(jsonAt(world, settingsOf(world, "user", root)).security).folderTrust).enabled === false
  )
    return true;
  const [, level] =
    Object.entries(jsonAt(world, join(geminiHome(world), "trustedFolders.json")))
      .filter(([path, own]) => isWithin(root, own === "TRUST_PARENT" ? dirname(path) : path))
      .sort(([a], [b]) => b.length - a.length)[0] ?? [];
  return level === "TRUST_FOLDER" || level === "TRUST_PARENT";
}

export const gemini: Adapter = {
  wire: geminiWire,
  program: "gemini",
  tested: "0.72.0",
  gaps: [
    "It runs no hook in a folder that you have not trusted there.",
    "A file that your prompt names as @path reaches the model unjudged.",
  ],
  home: geminiHome,
  projectFiles: [".gemini", ".env"],
  hooksPath: settingsOf,
  edit: (world, path, commands) =>
    editHooksFile(world, path, commands, geminiWire, {
      takesComments: true,
      entry: (command, seconds) => ({ name: "hook-policy", type: "command", command, timeout: seconds * 1000 }),
    }),
  check: (world, _, root) => [
    ...unique([settingsOf(world, "user", root), settingsOf(world, "project", root)]).flatMap((path) => {
      const { enabled, disabled } = asRecord(jsonAt(world, path).hooksConfig);
      const key =
        enabled === false
          ? "hooksConfig.enabled to false"
          : asArray(disabled).includes("hook-policy") && "hook-policy in hooksConfig.disabled";
      return key ? switchedOff(path, key, "Gemini CLI") : [];
    }),
    ...(isTrustedFolder(world, root)
      ? []
      : [
          warning(
            NEEDS_TRUST,
            `Gemini CLI runs no hook in ${root} until you trust that folder.`,
            "Say yes when it asks, or use /permissions there.",
          ),
        ]),
  ],
  prove: (world, program, cwd) =>
    withStandInFolder(world, "", [], (folder) => {
      const settings = jsonAt(world, settingsOf(world, "user", cwd));
      const security = { ...asRecord(settings.security), ...GEMINI_OFFLINE.security };
      writeAtomic(join(folder, ".gemini/settings.json"), JSON.stringify({ ...settings, ...GEMINI_OFFLINE, security }));
      writeAtomic(
        join(folder, ".gemini/trustedFolders.json"),
        JSON.stringify(jsonAt(world, join(geminiHome(world), "trustedFolders.json"))),
      );
      return rehearse({
        program,
        cwd,
        answer: answersWith(geminiApi, { tool: "run_shell_command", input: { command: TEST_COMMAND } }),
        launch: (url) => ({
          args: ["-p", "Run the test call.", "--yolo", "-m", "gemini-2.5-flash", "--allowed-mcp-server-names", "none"],
          env: { ...world.env, ...geminiEnv(url), GEMINI_CLI_HOME: folder },
        }),
      });
    }),
};
