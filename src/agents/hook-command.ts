/** The shell line that an agent runs as its hook. */
import type { World } from "../services/world.js";
import { builtFile } from "../system/package.js";
import { join } from "../system/paths.js";
import { quoteWord } from "../system/text.js";
import type { Wire } from "./adapter.js";
import type { InstallScope } from "./scopes.js";

/** `served`: a thin client of the resident server. `cold`: one process a call. `http`: tool events are HTTP hooks. */
export type Mode = "served" | "cold" | "http";

export const MODE_FLAGS: Record<Mode, string> = { served: "--served", cold: "--no-resident", http: "--resident" };

export const MARKER_COMMENT = " # hook-policy";

export const launcherPath = (world: World): string => join(world.dataDir, "bin/hook");

/** Copilot and Cursor show the user no hook's message, so there the model is told. */
export const offMessage = (cause: string, agent?: string): string =>
  `echo ${quoteWord(JSON.stringify({ [agent === "copilot" ? "additionalContext" : agent === "cursor" ? "additional_context" : "systemMessage"]: `hook-policy is OFF: ${cause}` }))}`;

/** A line that runs the product, or else `fallback`. A project's line names no path of this machine. */
export function launcherCommand(world: World, scope: InstallScope, args: readonly string[], fallback?: string): string {
  const start = `set -- ${args.join(" ")}; h=${scope === "project" ? '"${POLICY_HOME:-$HOME/.policy}/bin/hook"' : quoteWord(launcherPath(world))}`;
  const onPath = scope === "project" ? 'elif command -v policy >/dev/null; then exec policy "$@"; ' : "";
  return `${start}; if [ -f "$h" ]; then . "$h"; ${onPath}${fallback ? `else ${fallback}; ` : ""}fi${MARKER_COMMENT}`;
}

/** `reports`: it tells the user when the product is missing. */
export function hookCommand(
  world: World,
  scope: InstallScope,
  args: readonly string[],
  reports: boolean,
  agent?: string,
): string {
  const cause =
    scope === "project"
      ? "this project uses it and it is not installed. Install the hook-policy package as its README says (npm install -g with its git URL or tarball), then run: policy doctor"
      : "its files are gone. Run: policy --install-hooks";
  return launcherCommand(world, scope, args, reports ? offMessage(cause, agent) : undefined);
}

/** The events on which a missing product is reported: often enough to be seen, and not on every call. */
export const REPORTING_EVENTS = ["SessionStart", "UserPromptSubmit", "PreToolUse"];

/** Marks our entry where a comment cannot. */
export const MARKER_FLAG = "--by=hook-policy";

/** The command for each event of an agent other than Claude Code. On Windows it must suit both cmd and PowerShell. */
export function agentCommands(
  world: World,
  { name, events }: Wire,
  scope: InstallScope,
  mode: Mode,
): Record<string, string> {
  const commandFor = (own: string, event: string): string => {
    const args = ["--hook", ...(name === "opencode" ? [] : [own]), `--agent=${name}`, `--scope=${scope}`];
    if (world.platform !== "win32")
      return hookCommand(world, scope, [...args, MODE_FLAGS[mode]], REPORTING_EVENTS.includes(event), name);
    return [scope === "project" ? "policy" : `node "${builtFile("policy.cjs")}"`, ...args, MARKER_FLAG].join(" ");
  };
  return Object.fromEntries(Object.entries(events).map(([own, event]) => [own, commandFor(own, event)]));
}
