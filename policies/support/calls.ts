/** What most policies share: when they run, and how they pick among a call's commands. */
import {
  type Act,
  type ActKind,
  type Command,
  type Context,
  isAllowed,
  matchesWildcard,
  type Result,
  SHELL_TOOLS,
  unlessRequested,
} from "../../src/index.js";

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

export const allowTools = {
  type: "strings" as const,
  default: [],
  description: "MCP tools that pass, by their whole names; * stands for any text",
};

export const isAllowedTool = ({ toolName = "", params }: Context<{ allowTools: string[] }>): boolean =>
  toolName.startsWith("mcp__") && params.allowTools.some((pattern) => matchesWildcard(pattern, toolName));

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

export const actsOf = (ctx: Context<unknown>, command: Command, ...kinds: ActKind[]): Act[] =>
  ctx.acts.filter((act) => act.command === command && kinds.includes(act.kind));

export const strictestOf = (results: readonly Result[]): Result | undefined =>
  results.find(({ decision }) => decision === "deny") ??
  results.find(({ decision }) => decision === "ask") ??
  results[0];

/** Objects to the first of the acts that the user has neither allowed in the config nor asked for. */
export function objectUnlessRequested(
  ctx: Context<{ allowPatterns: string[]; allowTools: string[] }>,
  acts: readonly Act[],
  objectionTo: (act: Act) => Result,
): Result | undefined {
  const open = isAllowedTool(ctx) ? [] : acts.filter(notAllowed(ctx));
  const act = open.find((candidate) => !ctx.conversation?.requestFor(candidate)) ?? open[0];
  return act && unlessRequested(ctx, [act], objectionTo(act));
}
