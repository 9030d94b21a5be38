/** The agents other than Claude Code. */

import type { World } from "../services/world.js";
import { findProgram } from "../system/exec.js";
import { readIfPresent } from "../system/files.js";
import type { Adapter, Installed } from "./adapter.js";
import { codex } from "./codex/registration.js";
import { copilot } from "./copilot/registration.js";
import { cursor } from "./cursor/registration.js";
import { gemini } from "./gemini/registration.js";
import { openCode } from "./opencode/registration.js";

export const ADAPTERS: readonly Adapter[] = [codex, gemini, copilot, openCode, cursor];

export const isOnMachine = (world: World, { program, home }: Adapter): boolean =>
  Boolean(findProgram(world, program) ?? world.files.info(home(world)));

/** The files that register us with it, for a conversation started in `root`. */
export function installedFor(world: World, adapter: Adapter, root: string): Installed[] {
  return (root === world.home ? (["user"] as const) : (["user", "project"] as const))
    .map((scope) => ({ scope, path: adapter.hooksPath(world, scope, root) }))
    .filter(({ path }) => readIfPresent(world.files, path)?.includes(`--agent=${adapter.wire.name}`));
}

/** What the guard cannot do in this agent, in sentences. */
export function limitsOf({ wire: { title, abilities }, tested, gaps }: Adapter): string[] {
  return [
    !tested && `The support for ${title} is built from its documentation, and is untested.`,
    !abilities.asks && "It cannot ask you, so an ask is a denial that `policy allow` lifts.",
    abilities.replacesOutput === "mcp" &&
      "It cannot replace output, except an MCP tool's: a secret in other output reaches the model.",
    !abilities.tellsUser && "It shows no hook's message, so the model is asked to pass ours on.",
    !abilities.sendsBackAtStop && "It cannot be sent back to work, so the checks before a stop only tell you.",
    ...gaps,
  ].filter((line) => line !== false);
}
