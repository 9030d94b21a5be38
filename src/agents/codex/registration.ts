import type { World } from "../../services/world.js";
import { asRecord } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { join } from "../../system/paths.js";
import { writeAtomic } from "../../system/store.js";
import type { Adapter, Installed } from "../adapter.js";
import { type Diagnosis, error, NEEDS_TRUST } from "../diagnosis.js";
import { editHooksFile, jsonAt, switchedOff } from "../hooks-file.js";
import { answersWith, responsesApi } from "../model-apis.js";
import { rehearse, TEST_COMMAND, withStandInFolder } from "../scripted-model.js";
import { codexConfigPath, codexHome, codexTrust, hashesOf, stateOf, tomlAt, trustLevelOf } from "./trust.js";
import { codexWire } from "./wire.js";

/** Flags that point Codex at a scripted model, and keep it off the network. */
export const codexFlags = (url: string): string[] =>
  [
    'model_provider="scripted"',
    `model_providers.scripted={name="scripted",base_url="${url}/v1",wire_api="responses"}`,
    "analytics.enabled=false",
    "check_for_update_on_startup=false",
    ...["plugins", "apps", "daemon_auto_start"].map((feature) => `features.${feature}=false`),
  ].flatMap((setting) => ["-c", setting]);

function checkCodex(world: World, installed: readonly Installed[], root: string): Diagnosis[] {
  const config = tomlAt(world, codexConfigPath(world));
  const paths = [
    codexConfigPath(world),
    ...(trustLevelOf(config, root) === "trusted" ? [join(root, ".codex/config.toml")] : []),
  ];
  const switches = paths.flatMap((path) =>
    ["hooks", "codex_hooks"].flatMap((key) =>
      asRecord(tomlAt(world, path).features)[key] === false
        ? switchedOff(path, `features.${key} = false`, "Codex")
        : [],
    ),
  );
  const entries = installed.flatMap(({ scope, path }) => {
    const hashes = hashesOf(world, path);
    const unknown = Object.keys(jsonAt(world, path)).find((key) => key !== "hooks" && key !== "description");
    if (unknown)
      return error(
        "settings-dropped",
        `${path} has the key "${unknown}", so Codex runs no hook from it.`,
        "Remove that key.",
      );
    if (hashes.some(([key]) => stateOf(config, key).enabled === false))
      return switchedOff(codexConfigPath(world), "enabled = false for a hook of ours", "Codex");
    const isTrusted =
      hashes.every(([key, hash]) => stateOf(config, key).trusted_hash === hash) &&
      (scope === "user" || trustLevelOf(config, root) === "trusted");
    return isTrusted
      ? []
      : error(
          NEEDS_TRUST,
          `Codex skips the hooks in ${path} until you trust them, so it is NOT guarded.`,
          `Use /hooks in Codex, or run \`policy --install-hooks --agent codex --scope ${scope} --yes\`.`,
        );
  });
  return [...switches, ...entries];
}

export const codex: Adapter = {
  wire: codexWire,
  program: "codex",
  tested: "0.177.3",
  gaps: [
    "The output of a command that is still running when its call returns is not replaced, and text sent to a running shell is not judged.",
    "Its transcript on disk keeps the original of a replaced output.",
  ],
  home: codexHome,
  projectFiles: [".codex"],
  hooksPath: (world, scope, root) =>
    join(scope === "user" ? world.files.real(codexHome(world)) : join(root, ".codex"), "hooks.json"),
  // Codex allows the last event of a conversation three seconds at most.
  edit: (world, path, commands) =>
    editHooksFile(world, path, commands, codexWire, {
      entry: (command, timeout) => ({
        type: "command",
        command,
        timeout: command.includes("--hook SessionEnd") ? 3 : timeout,
      }),
    }),
  check: checkCodex,
  trust: codexTrust,
  prove: (world, program, cwd) =>
    withStandInFolder(world, "", [], (folder) => {
      // Trust goes by a hook's path, so the copy of the config must name the copy of the hooks.
      const home = world.files.real(codexHome(world));
      for (const name of ["hooks.json", "config.toml"]) {
        const text = readIfPresent(world.files, join(home, name));
        if (text)
          writeAtomic(
            join(folder, name),
            text.replaceAll(`${home}/hooks.json:`, () => `${world.files.real(folder)}/hooks.json:`),
          );
      }
      const servers = Object.keys(asRecord(tomlAt(world, codexConfigPath(world)).mcp_servers)).flatMap((name) => [
        "-c",
        `mcp_servers.${name}.enabled=false`,
      ]);
      return rehearse({
        program,
        cwd,
        answer: answersWith(responsesApi, { tool: "exec_command", input: { cmd: TEST_COMMAND } }),
        launch: (url) => ({
          args: [
            "exec",
            "Run the test call.",
            "-m",
            "gpt-5.5",
            "--skip-git-repo-check",
            "-s",
            "danger-full-access",
            ...codexFlags(url),
            ...servers,
          ],
          env: { ...world.env, CODEX_HOME: folder },
        }),
      });
    }),
};
