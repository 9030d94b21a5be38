/** The shell line that an agent runs as its hook. */
import type { World } from "../services/world.js";
import { join } from "../system/paths.js";
import { quoteWord } from "../system/text.js";
import type { InstallScope } from "./scopes.js";

/** `served`: a thin client of the resident server. `cold`: one process a call. `http`: tool events are HTTP hooks. */
export type Mode = "served" | "cold" | "http";

export const MODE_FLAGS: Record<Mode, string> = { served: "--served", cold: "--no-resident", http: "--resident" };

export const MARKER_COMMENT = " # hook-policy";

export const launcherPath = (world: World): string => join(world.dataDir, "bin/hook");

export const offMessage = (cause: string): string =>
  `echo ${quoteWord(JSON.stringify({ systemMessage: `hook-policy is OFF: ${cause}` }))}`;

/** A line that runs the product, or else `fallback`. A project's line names no path of this machine. */
export function launcherCommand(world: World, scope: InstallScope, args: readonly string[], fallback?: string): string {
  const start = `set -- ${args.join(" ")}; h=${scope === "project" ? '"${POLICY_HOME:-$HOME/.policy}/bin/hook"' : quoteWord(launcherPath(world))}`;
  const onPath = scope === "project" ? 'elif command -v policy >/dev/null; then exec policy "$@"; ' : "";
  return `${start}; if [ -f "$h" ]; then . "$h"; ${onPath}${fallback ? `else ${fallback}; ` : ""}fi${MARKER_COMMENT}`;
}

/** `reports`: it tells the user when the product is missing. */
export function hookCommand(world: World, scope: InstallScope, args: readonly string[], reports: boolean): string {
  const cause =
    scope === "project"
      ? "this project uses it and it is not installed. Install the hook-policy package as its README says (npm install -g with its git URL or tarball), then run: policy doctor"
      : "its files are gone. Run: policy --install-hooks";
  return launcherCommand(world, scope, args, reports ? offMessage(cause) : undefined);
}
