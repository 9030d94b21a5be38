/** What in Claude Code's settings would keep our hooks from running. */
import type { World } from "../../services/world.js";
import { asRecord, asString, type Json, messageOf, tryJson, unique } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { matchesWildcard } from "../../system/globs.js";
import { positionOf } from "../../system/jsonc.js";
import { join } from "../../system/paths.js";
import { type Diagnosis, error, warning } from "../diagnosis.js";
import { hookEntries, isOurs } from "../hook-entries.js";
import { INSTALL_SCOPES } from "../scopes.js";
import type { Installation } from "./entries.js";
import { managedSettingsPaths, settingsPath } from "./locations.js";
import { checkOtherHooks } from "./other-hooks.js";
import { readSettings } from "./settings-file.js";
import { voidingValue } from "./value-types.js";

const checkVariables = (variables: Json, source: string): Diagnosis[] =>
  ["CLAUDE_CODE_SAFE_MODE", "CLAUDE_CODE_SIMPLE"].flatMap((name) =>
    /^(?:1|true|yes|on)$/i.test(String(variables[name]))
      ? [error("hooks-skipped", `${source} ${name}, so Claude Code runs no hook.`, "Unset it.")]
      : [],
  );

/** How and where the client is started. */
export function checkLaunch(
  world: World,
  installations: readonly Installation[],
  root: string,
  start: string,
): Diagnosis[] {
  const found = checkVariables(world.env, "The environment has");
  for (const path of [".bashrc", ".bash_aliases", ".bash_profile", ".zshrc", ".config/fish/config.fish"].map((name) =>
    join(world.home, name),
  )) {
    const flag = /^\s*alias claude[= ].*(--bare|--safe-mode)/m.exec(readIfPresent(world.files, path) ?? "")?.[1];
    if (flag)
      found.push(
        error("bare-alias", `${path} makes claude an alias with ${flag}, which runs no hook.`, "Take that flag out."),
      );
  }
  if (start !== root && installations.length > 0 && installations.every(({ scope }) => scope !== "user"))
    found.push(
      error(
        "subfolder",
        `The hooks are installed for ${root}, and Claude Code does not read those settings when it starts in a subfolder.`,
        "Start it there, or install for every folder: `policy --install-hooks`.",
      ),
    );
  const urls = installations.flatMap(({ entries }) => entries.flatMap(({ entry }) => asString(entry.url) ?? []));
  const lists = INSTALL_SCOPES.map(
    (scope) => asRecord(tryJson(readIfPresent(world.files, settingsPath(world, scope, root)))).allowedHttpHookUrls,
  ).filter(Array.isArray);
  if (lists.length > 0 && urls.some((url) => !lists.flat().some((pattern) => matchesWildcard(String(pattern), url))))
    found.push(
      error(
        "url-not-allowed",
        `allowedHttpHookUrls does not list ${urls[0]}, so the resident hooks do not run: calls are all refused, or on an older client all pass.`,
        "Add it, or run `policy --install-hooks --served`.",
      ),
    );
  return found;
}

export function checkSettingsFiles(world: World, root: string): Diagnosis[] {
  return unique(INSTALL_SCOPES.map((scope) => settingsPath(world, scope, root))).flatMap((path) => {
    try {
      const { settings, text } = readSettings(world, path);
      const wrong = voidingValue(settings);
      const holdsOurs = hookEntries(settings).some(({ entry }) => isOurs(entry));
      if (wrong) {
        const message = `${path}:${positionOf(text, wrong.key.split("."))}: ${wrong.key} must be ${wrong.wanted}, so Claude Code drops the whole file${holdsOurs ? ", our hooks included" : ""}.`;
        return [(holdsOurs ? error : warning)("settings-voided", message, "Correct that value, or remove it.")];
      }
      return [
        ...checkVariables(asRecord(settings.env), `${path} sets`),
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
