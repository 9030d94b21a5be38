/** What in Claude Code's settings would keep our hooks from running. */
import type { World } from "../../services/world.js";
import { asRecord, asString, messageOf, tryJson, unique } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { matchesWildcard } from "../../system/globs.js";
import { type Diagnosis, error } from "../diagnosis.js";
import { INSTALL_SCOPES } from "../scopes.js";
import type { Installation } from "./entries.js";
import { managedSettingsPaths, settingsPath } from "./locations.js";
import { checkOtherHooks } from "./other-hooks.js";
import { readSettings } from "./settings-file.js";

export function checkSettingsFiles(world: World, root: string): Diagnosis[] {
  return unique(INSTALL_SCOPES.map((scope) => settingsPath(world, scope, root))).flatMap((path) => {
    try {
      const { settings } = readSettings(world, path);
      return [
        ...(settings.disableAllHooks === true
          ? [error("hooks-disabled", `${path} sets disableAllHooks, so no hook runs.`, "Remove that key.")]
          : []),
        ...checkOtherHooks(path, settings, world, root),
      ];
    } catch (failure) {
      return [
        error("settings-dropped", messageOf(failure), "Make it strict JSON in UTF-8: no comments, no trailing commas."),
      ];
    }
  });
}

export function checkManagedSettings(world: World, installations: readonly Installation[]): Diagnosis[] {
  const urls = installations.flatMap(({ entries }) => entries.flatMap(({ entry }) => asString(entry.url) ?? []));
  return managedSettingsPaths(world).flatMap((path) => {
    const managed = asRecord(tryJson(readIfPresent(world.files, path)));
    const allowed = managed.allowedHttpHookUrls;
    const barsServer =
      Array.isArray(allowed) && urls.some((url) => !allowed.some((pattern) => matchesWildcard(String(pattern), url)));
    const key =
      ["disableAllHooks", "allowManagedHooksOnly"].find((name) => managed[name] === true) ??
      (barsServer && "allowedHttpHookUrls");
    return key
      ? [
          error(
            "managed-settings",
            `The managed settings in ${path} set ${key}, so our hooks do not run.`,
            "Ask your administrator to allow them.",
          ),
        ]
      : [];
  });
}
