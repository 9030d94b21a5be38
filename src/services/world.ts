import { type Env, type Exec, launch, realExec, skipExec } from "../system/exec.js";
import type { Files } from "../system/file-view.js";
import { realFiles } from "../system/files.js";
import { openRepo, type Repo } from "../system/git.js";
import { lazy } from "../system/lazy.js";
import { portable, resolve } from "../system/paths.js";
import { bestEffort } from "../system/store.js";
import { diskState, memoryState, type State } from "./state.js";

/** Everything outside the engine. The hook passes the real one; tests and dry runs pass their own. */
export interface World {
  home: string;
  /** `~/.policy`, or `POLICY_HOME`. */
  dataDir: string;
  env: Env;
  /** The folder that the hook or the command was started in. */
  cwd: string;
  platform: string;
  /** Nothing may be written, sent or started, apart from read-only git queries. */
  dryRun: boolean;
  files: Files;
  exec: Exec;
  /** Starts a program with this input and does not wait for it. */
  launch(program: string, args: readonly string[], input?: string): void;
  /** Runs work once the answer has gone out. Only the resident server has this, since a hook's process ends with its answer. */
  afterAnswer?(work: () => void): void;
  now(): number;
  git(folder: string): Repo | undefined;
  state(sessionId: string | undefined): State;
}

export function realWorld(
  env: Env,
  { dryRun = false, cwd = portable(bestEffort(() => process.cwd()) ?? "/") } = {},
): World {
  const { platform } = process;
  const homeVariable = platform === "win32" ? env.USERPROFILE : env.HOME;
  const home = realFiles.real(portable(homeVariable || lazy.os().homedir(), platform));
  const unsaved = memoryState();
  const dataDir = env.POLICY_HOME ? resolve(cwd, portable(env.POLICY_HOME, platform)) : resolve(home, ".policy");
  return {
    home,
    dataDir,
    env,
    cwd,
    platform,
    dryRun,
    files: realFiles,
    exec: dryRun
      ? skipExec
      : (program, args, options) =>
          realExec(program, args, { ...options, cwd: options?.cwd ?? cwd, env: options?.env ?? env }),
    launch: (program, args, input = "") => (dryRun ? undefined : launch(program, args, env, input)),
    now: Date.now,
    git: (folder) => openRepo(folder, realFiles, realExec, env),
    state: (sessionId) => (dryRun || !sessionId ? unsaved : diskState(dataDir, sessionId)),
  };
}
