/** Our plugin, whose hooks give way to an install's so that each call is judged once. */

import type { HookEvent } from "../../engine/context/event.js";
import type { State } from "../../services/state.js";
import type { World } from "../../services/world.js";
import { asRecord, tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { INSTALL_SCOPES } from "../scopes.js";
import { findInstallations } from "./entries.js";
import { projectFolder } from "./environment.js";
import { settingsPath } from "./locations.js";

const INSTALL_HEARD = "install-heard";

/** Called by an install's hook when a conversation starts. */
export const noteInstallHeard = (state: State): void => state.set(INSTALL_HEARD, true);

/** The settings must name the event, and past the start the install must have been heard from: the client may have dropped them. */
export const isCoveredByInstall = (world: World, event: HookEvent): boolean =>
  findInstallations(world, projectFolder(world.env) ?? world.cwd).some(({ entries }) =>
    entries.some((entry) => entry.event === event.type && !entry.matcher),
  ) &&
  (event.type === "SessionStart" ||
    event.type === "SessionEnd" ||
    world.state(event.sessionId).get(INSTALL_HEARD) === true);

export const isPluginEnabled = (world: World, root: string): boolean =>
  INSTALL_SCOPES.some((scope) =>
    Object.entries(
      asRecord(asRecord(tryJson(readIfPresent(world.files, settingsPath(world, scope, root)))).enabledPlugins),
    ).some(([name, isOn]) => name.startsWith("hook-policy@") && isOn === true),
  );
