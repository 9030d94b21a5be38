/** Our plugin, whose hooks give way to an install's so that each call is judged once. */

import type { HookEvent } from "../../engine/context/event.js";
import type { World } from "../../services/world.js";
import { asRecord, tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { INSTALL_SCOPES } from "../scopes.js";
import { findInstallations } from "./entries.js";
import { clientPid, projectFolder } from "./environment.js";
import { settingsPath } from "./locations.js";

/** What has been heard of a conversation's latest start. A resumed one may lack the settings that hold the install. */
interface Start {
  /** Its cause and its client. */
  mark: string;
  time: number;
  heardBy: ("install" | "plugin")[];
}

const KEY = "start";
/** Both hooks of one start come within this time. */
const SAME_START_MS = 30_000;

/** Called by each of the two when a conversation starts, in any order. */
export function noteStart(world: World, event: HookEvent, by: Start["heardBy"][number]): void {
  const mark = `${String(event.payload.source)} ${clientPid(world.env)}`;
  const time = world.now();
  world.state(event.sessionId).update<Start>(KEY, (latest) => {
    const isSame = latest?.mark === mark && time - latest.time < SAME_START_MS && !latest.heardBy.includes(by);
    return { mark, time, heardBy: isSame ? [...latest.heardBy, by] : [by] };
  });
}

/** The settings must name the event, and past the start the install must have been heard from: the client may have dropped them. */
export const isCoveredByInstall = (world: World, event: HookEvent): boolean =>
  findInstallations(world, projectFolder(world.env) ?? world.cwd).some(({ entries }) =>
    entries.some((entry) => entry.event === event.type && !entry.matcher),
  ) &&
  (event.type === "SessionStart" ||
    event.type === "SessionEnd" ||
    world.state(event.sessionId).get<Start>(KEY)?.heardBy.includes("install") === true);

export const isPluginEnabled = (world: World, root: string): boolean =>
  INSTALL_SCOPES.some((scope) =>
    Object.entries(
      asRecord(asRecord(tryJson(readIfPresent(world.files, settingsPath(world, scope, root)))).enabledPlugins),
    ).some(([name, isOn]) => name.startsWith("hook-policy@") && isOn === true),
  );
