/** The entries that register us. */
import { EVERYDAY_EVENTS, timeoutSeconds } from "../../engine/api/events.js";
import { type ResidentAddress, TOKEN_HEADER } from "../../runtime/server/address.js";
import { type Json, unique } from "../../system/data.js";
import { builtFile } from "../../system/package.js";
import { quoteWord } from "../../system/text.js";
import type { World } from "../../services/world.js";
import { MARKER_COMMENT, MARKER_KEY, MARKER_PATH } from "./entries.js";
import { launcherPath, offMessage } from "../../runtime/install/launcher.js";
import type { InstallScope } from "./locations.js";

const TOOL_EVENTS = ["PreToolUse", "PostToolUse", "PostToolUseFailure", "PermissionRequest", "PostToolBatch"];

/** The events on which a missing product is reported: often enough to be seen, and not on every call. */
const REPORTING_EVENTS = ["SessionStart", "UserPromptSubmit", "PreToolUse"];

function commandFor(world: World, scope: InstallScope, event: string, flags: string[]): Json {
  const args = ["--hook", event, ...flags];
  // Windows may have no POSIX shell. A project's entry must name no path, so it relies on Git Bash there.
  if (world.platform === "win32" && scope !== "project")
    return { command: process.execPath, args: [builtFile("policy.cjs"), ...args] };
  const start = `set -- ${args.join(" ")}; h=${scope === "project" ? '"${POLICY_HOME:-$HOME/.policy}/bin/hook"' : quoteWord(launcherPath(world))}`;
  const cause =
    scope === "project"
      ? "this project uses it and it is not installed. Install the hook-policy package as its README says (npm install -g with its git URL or tarball), then run: policy doctor"
      : "its files are gone. Run: policy --install-hooks";
  const onPath = scope === "project" ? 'elif command -v policy >/dev/null; then exec policy "$@"; ' : "";
  const otherwise = REPORTING_EVENTS.includes(event) ? `else ${offMessage(cause)}; ` : "";
  return { command: `${start}; if [ -f "$h" ]; then . "$h"; ${onPath}${otherwise}fi${MARKER_COMMENT}` };
}

export function entriesFor(
  world: World,
  scope: InstallScope,
  rareEvents: readonly string[],
  resident?: ResidentAddress,
): Record<string, Json> {
  const flags = [...(scope === "user" ? [] : ["--trust"]), ...(resident ? ["--resident"] : [])];
  const entryFor = (event: string): Json => {
    if (!resident || !TOOL_EVENTS.includes(event))
      return { type: "command", ...commandFor(world, scope, event, flags) };
    const headers = { [TOKEN_HEADER]: resident.token, ...(scope === "local" && { "X-Policy-Trust": "1" }) };
    return {
      type: "http",
      url: `http://127.0.0.1:${resident.port}${MARKER_PATH}`,
      headers,
      ...(event === "PreToolUse" && { onFailure: "block" }),
    };
  };
  return Object.fromEntries(
    unique([...EVERYDAY_EVENTS, ...rareEvents]).map((event) => [
      event,
      { ...entryFor(event), timeout: timeoutSeconds(event), [MARKER_KEY]: true },
    ]),
  );
}
