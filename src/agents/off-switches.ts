/** The files and flags through which an agent other than Claude Code can be made to run without our hooks. */

import type { Command } from "../effects/model.js";
import type { World } from "../services/world.js";
import { asRecord, entryOf } from "../system/data.js";
import { parseJson } from "../system/jsonc.js";
import { lazy } from "../system/lazy.js";
import { isWithin } from "../system/paths.js";
import { bestEffort } from "../system/store.js";

const HOOK_FILES =
  /\/(?:\.(?:codex|cursor)\/hooks\.json|\.(?:copilot|github|cursor)\/hooks(?:\/.*)?|\.?opencode\/plugins?(?:\/.*)?|\.gemini\/trustedFolders\.json)$/;
const SETTINGS_FILES =
  /\/(?:\.codex\/config\.toml|\.gemini\/settings\.json|\.copilot\/(?:settings|config)\.json|\.github\/copilot\/settings(?:\.local)?\.json)$/;
const FOLDERS = /\/(?:\.(?:codex|gemini|copilot|cursor|opencode)|\.config\/opencode)$/;
const SWITCHES = [
  "hooks",
  "hooksConfig",
  "disableAllHooks",
  "trustedFolders",
  "projects",
  "features.hooks",
  "features.codex_hooks",
  "security.folderTrust",
];

const UNGUARDED_STARTS: Record<string, RegExp> = {
  codex:
    /--disable[ =](?:codex_)?hooks|features disable (?:codex_)?hooks|hooks *= *false|--ignore-user-config|\bCODEX_HOME=/,
  gemini: /\bGEMINI_CLI_HOME=/,
  copilot: /--config-dir|\bCOPILOT_HOME=/,
  opencode: /--pure\b|\b(?:OPENCODE_PURE|OPENCODE_DISABLE_PROJECT_CONFIG|XDG_CONFIG_HOME)=/,
};

/** A path in a folder that a variable has moved, as if it were in the usual one. */
function asUsual(path: string, { env }: World): string {
  const moved = [
    [env.CODEX_HOME, "/.codex"],
    [env.COPILOT_HOME, "/.copilot"],
    [env.XDG_CONFIG_HOME, "/.config"],
  ].find(([folder]) => folder && isWithin(path, folder));
  return moved ? moved[1] + path.slice(moved[0]!.replace(/\/+$/, "").length) : path;
}

/** Of `.github/hooks`, only what Copilot reads: people keep git's hooks there too. */
export const isOthersHookFile = (path: string, world: World): boolean =>
  HOOK_FILES.test(asUsual(path, world)) && !/\/\.github\/hooks\/.*(?<!\.json)$/.test(path);
export const isOthersSettingsFile = (path: string, world: World): boolean => SETTINGS_FILES.test(asUsual(path, world));
export const isOthersFolder = (path: string, world: World): boolean => FOLDERS.test(asUsual(path, world));

export const startsOtherUnguarded = ({ program, args, text, wrapper }: Command): boolean =>
  entryOf(UNGUARDED_STARTS, program)?.test(`${wrapper?.text ?? ""} ${text} ${args.join(" ")}`) === true;

/** The settings in such a file that bear on hooks, as a text to compare. */
export function switchesIn(path: string, text: string): string {
  const settings = path.endsWith(".toml") ? bestEffort(() => lazy.toml().parse(text)) : parseJson(text).value;
  const found = SWITCHES.flatMap((key) => {
    const value = key.split(".").reduce((node, name) => asRecord(node)[name], settings);
    return value === undefined ? [] : `${key} ${JSON.stringify(value)}`;
  });
  return settings === undefined && /hook/i.test(text) ? "unreadable" : found.join();
}
