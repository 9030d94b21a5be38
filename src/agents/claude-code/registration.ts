/** The entries that register us. */
import { EVERYDAY_EVENTS, timeoutSeconds } from "../../engine/api/events.js";
import type { World } from "../../services/world.js";
import { type Json, unique } from "../../system/data.js";
import { builtFile } from "../../system/package.js";
import { hookCommand, MARKER_FLAG, type Mode, MODE_FLAGS, REPORTING_EVENTS } from "../hook-command.js";
import { MARKER_KEY, MARKER_PATH } from "../hook-entries.js";
import type { InstallScope } from "../scopes.js";
import { understands } from "./client.js";

export interface ResidentAddress {
  port: number;
  token: string;
}

export const TOKEN_HEADER = "X-Policy-Token";
export const TRUST_HEADER = "X-Policy-Trust";

const TOOL_EVENTS = ["PreToolUse", "PostToolUse", "PostToolUseFailure", "PermissionRequest", "PostToolBatch"];

function commandFor(
  world: World,
  scope: InstallScope,
  event: string,
  flags: string[],
  version: string | undefined,
): Json {
  const args = ["--hook", event, ...flags];
  // Windows may have no POSIX shell. A project's entries rely on Git Bash there: Copilot reads them too, drops `args`, and would then deny every call.
  if (world.platform === "win32" && scope === "user" && understands(version, "args"))
    return { command: process.execPath, args: [builtFile("policy.cjs"), ...args, MARKER_FLAG] };
  return { command: hookCommand(world, scope, args, REPORTING_EVENTS.includes(event)) };
}

/** The events that a version of the client can be given. */
export const eventsFor = (version: string | undefined, rareEvents: Iterable<string>): string[] =>
  understands(version, "unknownEvents")
    ? unique([...EVERYDAY_EVENTS, ...rareEvents])
    : EVERYDAY_EVENTS.filter((event) => event !== "ConfigChange");

export function entriesFor(
  world: World,
  scope: InstallScope,
  rareEvents: readonly string[],
  mode: Mode | undefined,
  { address, version }: { address?: ResidentAddress; version?: string } = {},
): Record<string, Json> {
  const flags = [...(scope === "user" ? [] : ["--trust"]), ...(mode ? [MODE_FLAGS[mode]] : [])];
  const entryFor = (event: string): Json => {
    if (!address || !TOOL_EVENTS.includes(event))
      return { type: "command", ...commandFor(world, scope, event, flags, version) };
    const headers = { [TOKEN_HEADER]: address.token, ...(scope === "local" && { [TRUST_HEADER]: "1" }) };
    return {
      type: "http",
      url: `http://127.0.0.1:${address.port}${MARKER_PATH}`,
      headers,
      ...(event === "PreToolUse" && understands(version, "onFailure") && { onFailure: "block" }),
    };
  };
  return Object.fromEntries(
    eventsFor(version, rareEvents).map((event) => [
      event,
      { ...entryFor(event), timeout: timeoutSeconds(event), [MARKER_KEY]: true },
    ]),
  );
}
