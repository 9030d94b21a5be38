/** Checks one settings file's entries, and calls the hook through them. */
import { isOnMachine } from "../../agents/adapters.js";
import { type Installation, modeOf } from "../../agents/claude-code/entries.js";
import { isOurVeryEntry } from "../../agents/claude-code/project-files.js";
import { cursor } from "../../agents/cursor/registration.js";
import { type Diagnosis, error, REPAIR, warning } from "../../agents/diagnosis.js";
import { hasOldLines } from "../../agents/hook-command.js";
import type { Config } from "../../engine/config/config.js";
import { settingsRoot } from "../../runtime/install/install.js";
import { findBash } from "../../runtime/install/launcher.js";
import type { World } from "../../services/world.js";
import { testCall } from "./test-call.js";

export interface Tried {
  scope: string;
  path: string;
  answer?: string;
  ms?: number;
}

function checkAge(world: World, { scope, path, entries }: Installation): Diagnosis[] {
  if (!modeOf(entries) && findBash(world))
    return [
      warning("slow-install", `${path} starts Node for every call, where a resident server is far quicker.`, REPAIR),
    ];
  // A teammate may use Cursor, which can be set to run these hooks too.
  if ((scope === "project" || isOnMachine(world, cursor)) && hasOldLines(JSON.stringify(entries)))
    return [
      warning("stale-entries", `Our lines in ${path} work in Claude Code, but not where Cursor runs them.`, REPAIR),
    ];
  return [];
}

export async function tryInstallation(
  config: Config,
  installation: Installation,
): Promise<Tried & { faults: Diagnosis[] }> {
  const { world } = config;
  const { scope, path, entries } = installation;
  const faults = checkAge(world, installation);
  const hook = entries.find(({ event }) => event === "PreToolUse");
  if (!hook) return { scope, path, faults };
  // An HTTP entry starts nothing, and is called only if it has our server's address.
  const mayRun =
    scope === "user" ||
    config.trusted ||
    hook.entry.type === "http" ||
    isOurVeryEntry(world, scope, hook, modeOf(entries));
  if (!mayRun) {
    const message = `${path} registers a command that is not ours under our marker. It was not run.`;
    return { scope, path, faults: [...faults, error("foreign-command", message, REPAIR)] };
  }
  const { answer, ms, fault } = await testCall(hook.entry, world, settingsRoot(config));
  return { scope, path, answer, ms, faults: fault ? [...faults, fault] : faults };
}
