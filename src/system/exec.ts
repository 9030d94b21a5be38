import { codeOf } from "./data.js";
import { lazy } from "./lazy.js";
import { bestEffort } from "./store.js";

export type Env = Readonly<Record<string, string | undefined>>;

export interface ExecOptions {
  cwd?: string;
  env?: Env;
  timeoutMs?: number;
}

export interface ExecResult {
  /** `missing`: no such program. `skipped`: a dry run, in which nothing is started. */
  outcome: "ok" | "failed" | "missing" | "timeout" | "skipped";
  status: number | undefined;
  stdout: string;
  stderr: string;
}

export type Exec = (program: string, args: readonly string[], options?: ExecOptions) => ExecResult;

export const skipExec: Exec = () => ({ outcome: "skipped", status: undefined, stdout: "", stderr: "" });

/** Runs a program with no shell and no input. At its timeout, all that it started is ended too. */
export const realExec: Exec = (program, args, { cwd, env, timeoutMs = 10_000 } = {}) => {
  const ownGroup = { detached: process.platform !== "win32" };
  const result = lazy.childProcess().spawnSync(program, args, {
    ...ownGroup,
    cwd,
    env,
    timeout: Math.max(1, Math.round(timeoutMs)),
    killSignal: "SIGKILL",
    stdio: ["ignore", "pipe", "pipe"],
    encoding: "utf8",
    maxBuffer: 256 << 20,
    windowsHide: true,
  });
  const code = codeOf(result.error);
  if (code === "ETIMEDOUT" && result.pid) bestEffort(() => process.kill(-result.pid, "SIGKILL"));
  const outcome = result.status === 0 ? "ok" : code === "ENOENT" ? "missing" : code === "ETIMEDOUT" ? "timeout" : "failed";
  return { outcome, status: result.status ?? undefined, stdout: result.stdout ?? "", stderr: result.stderr ?? "" };
};
