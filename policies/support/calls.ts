/** What most policies share: when they run, and how they pick among a call's commands. */
import { type Command, type Context, isAllowed, SHELL_TOOLS } from "../../src/index.js";

/** A permission request is judged too, since another hook may have changed the call by then. */
export const ANY_CALL = { events: ["PreToolUse", "PermissionRequest"] };
/** An MCP tool's arguments may hold a command or SQL. */
const toolNames = [...SHELL_TOOLS, "mcp__*"];
export const SHELL_CALL = { ...ANY_CALL, toolNames };

/** For policies that ask or warn, which a permission request has no way to do. */
export const BEFORE_CALL = { events: ["PreToolUse"] };
export const BEFORE_SHELL = { ...BEFORE_CALL, toolNames };

export const allowPatterns = {
  type: "strings" as const,
  default: [],
  description: "Commands that pass, by their first words; * stands for any one word",
};

/** The commands that would really act, less those that the user allows. */
export const liveCommands = (ctx: Context<{ allowPatterns: string[] }>): Command[] =>
  ctx.commands.filter((command) => !command.inert && !isAllowed(command, ctx.params.allowPatterns));

export const notAllowed =
  (ctx: Context<{ allowPatterns: string[] }>) =>
  ({ command }: { command: Command }): boolean =>
    !isAllowed(command, ctx.params.allowPatterns);

/** Whether an earlier policy has refused this event. */
export const isStopped = ({ findings }: Context<unknown>): boolean =>
  findings.some(({ decision, observed }) => (decision === "deny" || decision === "halt") && !observed);
