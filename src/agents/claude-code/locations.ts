import type { World } from "../../services/world.js";
import { dirname, join, resolve } from "../../system/paths.js";
import type { InstallScope } from "../scopes.js";

/** Claude Code's own folder for this user. */
export const claudeDir = ({ env, home }: Pick<World, "env" | "home">): string =>
  resolve(home, env.CLAUDE_CONFIG_DIR || ".claude");

/** Where it keeps its transcripts. */
export const projectsFolder = (world: World): string => join(claudeDir(world), "projects");

export function settingsPath(world: World, scope: InstallScope, root: string): string {
  if (scope === "user") return join(claudeDir(world), "settings.json");
  return join(root, scope === "project" ? ".claude/settings.json" : ".claude/settings.local.json");
}

/** An organisation's settings, which outrank the user's. */
export function managedSettingsPaths({ platform, files }: World): string[] {
  const folder =
    { darwin: "/Library/Application Support/ClaudeCode", win32: "C:/Program Files/ClaudeCode" }[platform] ??
    "/etc/claude-code";
  const parts = files.list(`${folder}/managed-settings.d`).filter((name) => name.endsWith(".json"));
  return [`${folder}/managed-settings.json`, ...parts.map((name) => `${folder}/managed-settings.d/${name}`)];
}

export const isClaudeSettingsFile = (path: string, world: World): boolean =>
  /\/(?:\.claude\/settings(?:\.local)?|managed-settings)\.json$/.test(path) ||
  (path.endsWith("settings.json") &&
    (dirname(path) === claudeDir(world) || path === world.files.real(settingsPath(world, "user", ""))));
