/** The variables that Claude Code gives its hooks. */
import { asString, type Json } from "../../system/data.js";
import type { Env } from "../../system/exec.js";

/** Where the conversation started. Unlike the payload's folder, it does not follow a `cd`. */
export const projectFolder = (env: Env): string | undefined => env.CLAUDE_PROJECT_DIR || undefined;

export const inProjectFolder = (env: Env, folder: string | undefined): Env => ({ ...env, CLAUDE_PROJECT_DIR: folder });

export const clientPid = (env: Env): number => Number(env.CLAUDE_PID);

/** Those that belong to one conversation. */
export const conversationVariables = ({ CLAUDE_PROJECT_DIR, CLAUDE_PID }: Env): Env => ({
  CLAUDE_PROJECT_DIR,
  CLAUDE_PID,
});

/** For a command that runs inside the client, as one that the user types after `!` does. It has no terminal there. */
export const enclosingClient = (env: Env): { session?: string } | undefined =>
  env.CLAUDECODE ? { session: env.CLAUDE_CODE_SESSION_ID || undefined } : undefined;

/** For a hook: its client is a `claude -p` that another conversation's command started. Only commands are given the first variable. */
export const isStartedByAgent = (env: Env): boolean =>
  Boolean(env.CLAUDE_CODE_EXECPATH) && env.CLAUDE_CODE_SESSION_ATTENDED === "0";

/** What an MCP server is told of the call and the conversation that it serves. */
export const mcpCaller = (env: Env, meta: Json): { call?: string; session?: string } => ({
  call: asString(meta["claudecode/toolUseId"]),
  session: env.CLAUDE_CODE_SESSION_ID || undefined,
});
