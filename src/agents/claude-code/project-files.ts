/** What doctor may start in a project that is not trusted. The client would run whatever a clone's files name, without asking. */
import type { World } from "../../services/world.js";
import { isRecord, type Json, tryJson } from "../../system/data.js";
import { join } from "../../system/paths.js";
import { type Mode, withCurrentLines } from "../hook-command.js";
import { type HookEntry, hookEntries, MARKER_KEY } from "../hook-entries.js";
import type { InstallScope } from "../scopes.js";
import { modeOf } from "./entries.js";
import { settingsPath } from "./locations.js";
import { entriesFor } from "./registration.js";

/** The keys of a project's settings that start nothing. */
const INERT_KEYS = [
  "$schema",
  "hooks",
  "disableAllHooks",
  "allowedHttpHookUrls",
  "permissions",
  "model",
  "outputStyle",
  "language",
  "attribution",
  "includeCoAuthoredBy",
  "cleanupPeriodDays",
  "alwaysThinkingEnabled",
  "effortLevel",
  "respectGitignore",
];

/** What `.claude` may hold. Commands and agents run only when they are called. */
const INERT_FILES = /^(?:settings(?:\.local)?\.json|\.gitignore|.*\.md|commands|agents|rules|hooks|plans|worktrees)$/;

/** Whether an entry is just what we would register, its timeout apart. Anybody can put our marker on another. */
export function isOurVeryEntry(world: World, scope: InstallScope, { event, entry }: HookEntry, mode?: Mode): boolean {
  const written = (own: Json = {}): string =>
    withCurrentLines(JSON.stringify(Object.entries({ ...own, timeout: 0, [MARKER_KEY]: true }).sort()));
  return written(entry) === written(entriesFor(world, scope, [event], mode)[event]);
}

function hasInertSettings(world: World, scope: InstallScope, root: string): boolean {
  const path = settingsPath(world, scope, root);
  if (!world.files.info(path)) return true;
  const settings = tryJson(world.files.read(path));
  const entries = hookEntries(settings);
  return (
    isRecord(settings) &&
    Object.keys(settings).every((key) => INERT_KEYS.includes(key)) &&
    entries.every((entry) => isOurVeryEntry(world, scope, entry, modeOf(entries)))
  );
}

/** Whether the client, started in this folder, would run nothing of the project's. What we do not know counts against it. */
export const startsNothing = (world: World, folder: string): boolean =>
  world.files.list(join(folder, ".claude")).every((name) => INERT_FILES.test(name)) &&
  hasInertSettings(world, "project", folder) &&
  hasInertSettings(world, "local", folder);
