/** The variables that Claude Code gives its hooks. */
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
