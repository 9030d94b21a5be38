/** Registers the hooks with an agent other than Claude Code, and takes them out. */

import type { Adapter, Installed } from "../../agents/adapter.js";
import { agentCommands, type Mode, MODE_FLAGS } from "../../agents/hook-command.js";
import { type Edit, type Edited, editOurPart } from "../../agents/our-part.js";
import type { InstallScope } from "../../agents/scopes.js";
import { checkProjectFile } from "../../engine/config/boundary.js";
import type { Config } from "../../engine/config/config.js";
import { projectConfigRoot } from "../../engine/config/switches.js";
import type { World } from "../../services/world.js";
import { UserError } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { releaseServer, settingsRoot } from "./install.js";
import { writeLauncher } from "./launcher.js";

export function placeFor(config: Config, adapter: Adapter, scope: InstallScope): Installed {
  if (scope === "local")
    throw new UserError(`${adapter.wire.title} has no local scope. Use --scope user or project.`, 2);
  const path = adapter.hooksPath(config.world, scope, settingsRoot(config));
  if (scope === "project") {
    projectConfigRoot(config);
    checkProjectFile(config, path);
  }
  return { scope, path };
}

/** Throws for a file that must not be touched. With no mode given, the file keeps its own. */
export function planFor(world: World, adapter: Adapter, { scope, path }: Installed, mode?: Mode): Edit {
  const kept = readIfPresent(world.files, path)?.includes(`--scope=${scope} ${MODE_FLAGS.cold}`) ? "cold" : "served";
  return adapter.edit(
    world,
    path,
    agentCommands(world, adapter.wire, scope, mode === "cold" || mode === "served" ? mode : kept),
  );
}

export function registerAgent(config: Config, adapter: Adapter, scope: InstallScope, mode?: Mode): Edited {
  const { world } = config;
  const place = placeFor(config, adapter, scope);
  writeLauncher(world);
  return editOurPart(world, place.path, place.scope, () => planFor(world, adapter, place, mode));
}

export async function unregisterAgent(config: Config, adapter: Adapter, scope: InstallScope): Promise<Edited> {
  const { world } = config;
  const place = placeFor(config, adapter, scope);
  // The trust goes only if the hooks can, and first, so that a folder made for both is left empty.
  const plan = (): Edit => adapter.edit(world, place.path, {});
  if (!plan().isCurrent) adapter.trust?.revoke(world, place);
  const result = editOurPart(world, place.path, place.scope, plan);
  if (result.changed) await releaseServer(config);
  return result;
}
