/** Where Claude Code's settings register us. */
import type { World } from "../../services/world.js";
import { tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { type Mode, MODE_FLAGS } from "../hook-command.js";
import { type HookEntry, hookEntries, isOurs, ourEntries } from "../hook-entries.js";
import { INSTALL_SCOPES, type InstallScope } from "../scopes.js";
import { settingsPath } from "./locations.js";

/** Undefined for entries from before there was a choice, which are cold. */
export function modeOf(entries: readonly HookEntry[]): Mode | undefined {
  const text = JSON.stringify(entries.map(({ entry }) => [entry.command, entry.args]));
  if (entries.some(({ entry }) => entry.type === "http")) return "http";
  return (["served", "cold"] as const).find((mode) => text.includes(MODE_FLAGS[mode]));
}

export interface Installation {
  scope: InstallScope;
  path: string;
  entries: HookEntry[];
}

/** The settings files that register us, for a conversation started in `root`. */
export function findInstallations(world: World, root: string): Installation[] {
  const all = INSTALL_SCOPES.map((scope) => {
    const path = settingsPath(world, scope, root);
    return {
      scope,
      path,
      entries: ourEntries(tryJson(readIfPresent(world.files, path))),
    };
  });
  // In the home folder, the project's settings are the user's.
  return all.filter(
    ({ path, entries }, index) => entries.length > 0 && all.findIndex((other) => other.path === path) === index,
  );
}

/** Whether the settings run another program's hook on an event. */
export const hasOtherHooks = (world: World, root: string, event: string): boolean =>
  INSTALL_SCOPES.flatMap((scope) =>
    hookEntries(tryJson(readIfPresent(world.files, settingsPath(world, scope, root)))),
  ).some((hook) => hook.event === event && !isOurs(hook.entry));
