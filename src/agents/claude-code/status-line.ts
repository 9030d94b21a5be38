/** Claude Code's `statusLine` setting, and what it pipes to that command. */

import type { World } from "../../services/world.js";
import { asRecord, asString, tryJson, UserError } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { append, remove, replaceValue } from "../../system/splice.js";
import { quoteWord } from "../../system/text.js";
import { launchScript, MARKER_COMMENT } from "../hook-command.js";
import type { InstallScope } from "../scopes.js";
import { settingsPath } from "./locations.js";

export interface StatusInput {
  session?: string;
  transcript?: string;
  /** Where the conversation started. */
  folder?: string;

  figures: { context?: number; fiveHour?: number; costUsd?: number };
}

/** Any field may be missing or null. */
export function readStatusInput(text: string): StatusInput {
  const input = asRecord(tryJson(text));
  const numberOf = (value: unknown): number | undefined =>
    typeof value === "number" && value >= 0 ? value : undefined;
  const percentOf = (part: unknown): number | undefined => {
    const used = numberOf(asRecord(part).used_percentage);
    return used && Math.round(used);
  };
  return {
    session: asString(input.session_id) || undefined,
    transcript: asString(input.transcript_path),
    folder: asString(asRecord(input.workspace).project_dir),

    figures: {
      context: percentOf(input.context_window),
      fiveHour: percentOf(asRecord(input.rate_limits).five_hour),
      costUsd: numberOf(asRecord(input.cost).total_cost_usd),
    },
  };
}

const commandIn = (text: string | undefined): string | undefined =>
  asString(asRecord(asRecord(tryJson(text)).statusLine).command);

export const hasOurStatusLine = (text: string): boolean => commandIn(text)?.endsWith(MARKER_COMMENT) === true;

/** The user's own command in their global settings, which a project's status line would hide. */
export function usersStatusCommand(world: World): string | undefined {
  const text = readIfPresent(world.files, settingsPath(world, "user", "")) ?? "";
  return commandIn(withoutOurStatusLine(text));
}

/** The user's own command becomes an argument of ours, so the file alone is enough to restore it. */
export function withOurStatusLine(text: string, world: World, scope: InstallScope): string {
  const own = commandIn(text);
  const args = ["statusline", ...(own ? ["--beside", quoteWord(own)] : scope === "user" ? [] : ["--beside-global"])];
  const script = launchScript(world, scope, "echo 'guard OFF: hook-policy is not installed'");
  const command = `set -- ${args.join(" ")}; ${script}${MARKER_COMMENT}`;
  if (own !== undefined) return replaceValue(text, ["statusLine", "command"], command);
  if (asRecord(tryJson(text)).statusLine !== undefined)
    throw new UserError("The statusLine in these settings has no command. Mend or remove it. Nothing was changed.");
  return append(text, [], { type: "command", command }, "statusLine");
}

export function withoutOurStatusLine(text: string): string {
  if (!hasOurStatusLine(text)) return text;
  const quoted = /^set -- statusline --beside ((?:'[^']*'|\\'|[^\s';])+); h=/.exec(commandIn(text)!)?.[1];
  const own = quoted?.replace(/'([^']*)'|\\(')/g, "$1$2");
  return own === undefined ? remove(text, ["statusLine"]) : replaceValue(text, ["statusLine", "command"], own);
}
