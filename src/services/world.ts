import { openRepo, type Repo } from "../system/git.js";
import { diskState, memoryState, type State } from "./state.js";
import { type Env, type Exec, launch, realExec, skipExec } from "../system/exec.js";
import type { Files } from "../system/file-view.js";
import { realFiles } from "../system/files.js";
import { lazy } from "../system/lazy.js";
import { portable, resolve } from "../system/paths.js";

/** Everything outside the engine. The hook passes the real one; tests and dry runs pass their own. */
export interface World {
  home: string;
  /** `~/.policy`, or `POLICY_HOME`. */
  dataDir: string;
  env: Env;
  platform: string;
  /** Nothing may be written, sent or started, apart from read-only git queries. */
  dryRun: boolean;
  files: Files;
  exec: Exec;
  /** Starts a program with this input and does not wait for it. */
  launch(program: string, args: readonly string[], input?: string): void;
  now(): number;
  git(folder: string): Repo | undefined;
  state(sessionId: string | undefined): State;
}

export function realWorld(env: Env, { dryRun = false } = {}): World {
  const { platform } = process;
  const homeVariable = platform === "win32" ? env.USERPROFILE : env.HOME;
  const home = realFiles.real(portable(homeVariable || lazy.os().homedir(), platform));
  const unsaved = memoryState();
  const dataDir = env.POLICY_HOME
    ? resolve(portable(process.cwd()), portable(env.POLICY_HOME, platform))
    : resolve(home, ".policy");
  return {
    home,
    dataDir,
    env,
    platform,
    dryRun,
    files: realFiles,
    exec: dryRun ? skipExec : realExec,
    launch: (program, args, input = "") => (dryRun ? undefined : launch(program, args, env, input)),
    now: Date.now,
    git: (folder) => openRepo(folder, realFiles, realExec, env),
    state: (sessionId) => (dryRun || !sessionId ? unsaved : diskState(dataDir, sessionId)),
  };
}

/** Claude Code's own folder for this user. */
export const claudeDir = ({ env, home }: Pick<World, "env" | "home">): string =>
  resolve(home, env.CLAUDE_CONFIG_DIR || ".claude");
