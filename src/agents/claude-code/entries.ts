/** Hook entries in Claude Code's settings, and which of them are ours. */
import type { World } from "../../services/world.js";
import { asArray, asRecord, asString, isRecord, type Json, tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { MARKER_COMMENT, type Mode, MODE_FLAGS } from "../hook-command.js";
import { INSTALL_SCOPES, type InstallScope } from "../scopes.js";
import { settingsPath } from "./locations.js";

/** Our entries carry this key, and a mark in their text too, in case a tool that rewrites the file drops unknown keys. */
export const MARKER_KEY = "hookPolicy";

export const MARKER_PATH = "/hook-policy/hook";

export interface HookEntry {
  event: string;
  matcher: string | undefined;
  entry: Json;
  /** Its place: `hooks[event][group].hooks[index]`. */
  group: number;
  index: number;
}

export const isOurs = (entry: Json): boolean =>
  entry[MARKER_KEY] === true ||
  asString(entry.command)?.endsWith(MARKER_COMMENT) === true ||
  asString(entry.url)?.endsWith(MARKER_PATH) === true ||
  (/[\\/]policy\.cjs$/.test(String(asArray(entry.args)[0])) && asArray(entry.args)[1] === "--hook");

export function hookEntries(settings: unknown): HookEntry[] {
  return Object.entries(asRecord(asRecord(settings).hooks)).flatMap(([event, groups]) =>
    asArray(groups)
      .map(asRecord)
      .flatMap(({ matcher, hooks }, group) =>
        asArray(hooks).flatMap((entry, index) =>
          isRecord(entry) ? [{ event, matcher: asString(matcher), entry, group, index }] : [],
        ),
      ),
  );
}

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
      entries: hookEntries(tryJson(readIfPresent(world.files, path))).filter(({ entry }) => isOurs(entry)),
    };
  });
  // In the home folder, the project's settings are the user's.
  return all.filter(
    ({ path, entries }, index) => entries.length > 0 && all.findIndex((other) => other.path === path) === index,
  );
}
