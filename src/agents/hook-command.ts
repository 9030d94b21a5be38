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

/** Marks our status line, and the entries of formats 1 and 2. */
export const MARKER_COMMENT = " # hook-policy";

export const launcherPath = (world: World): string => join(world.dataDir, "bin/hook");

/** Copilot and Cursor show the user no hook's message, so there the model is told. */
export const offMessage = (cause: string, agent?: string): string =>
  `echo ${quoteWord(JSON.stringify({ [agent === "copilot" ? "additionalContext" : agent === "cursor" ? "additional_context" : "systemMessage"]: `hook-policy is OFF: ${cause}` }))}`;

/** Marks our entries. */
export const MARKER_FLAG = "--by=hook-policy";

/** Runs the product with the shell's arguments, or else `fallback`. A project's names no path of this machine. */
export function launchScript(world: World, scope: InstallScope, fallback?: string): string {
  const launcher = scope === "project" ? '"${POLICY_HOME:-$HOME/.policy}/bin/hook"' : quoteWord(launcherPath(world));
  const onPath = scope === "project" ? 'elif command -v policy >/dev/null; then exec policy "$@"; ' : "";
  return `h=${launcher}; if [ -f "$h" ]; then . "$h"; ${onPath}${fallback ? `else ${fallback}; ` : ""}fi`;
}

/** It ends in a plain command, so that whatever an agent appends is that command's: Cursor adds a here-document. */
const lineOf = (script: string, args: string): string =>
  `hook_policy() { ${script}; }; hook_policy ${args} ${MARKER_FLAG}`;

/** A JSON string that holds a line of formats 1 and 2, which ended in a comment. */
const OLD_LINE = /"set -- (--hook [^;"]*); (h=(?:[^"\\]|\\.){1,4000}?fi) # hook-policy"/g;

/** A file's text, with our old lines as they are written now. */
export const withCurrentLines = (text: string): string =>
  text.replace(OLD_LINE, (_, args: string, script: string) => `"${lineOf(script, args)}"`);

export const hasOldLines = (text: string): boolean => withCurrentLines(text) !== text;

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
  return lineOf(launchScript(world, scope, reports ? offMessage(cause, agent) : undefined), args.join(" "));
}

/** The events on which a missing product is reported: often enough to be seen, and not on every call. */
export const REPORTING_EVENTS = ["SessionStart", "UserPromptSubmit", "PreToolUse"];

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
