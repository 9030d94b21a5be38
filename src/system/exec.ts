import { rmSync } from "node:fs";
import { codeOf } from "./data.js";
import type { Files } from "./file-view.js";
import { realFiles } from "./files.js";
import { lazy } from "./lazy.js";
import { isAbsolute, join, portable } from "./paths.js";
import { bestEffort, sleepSync, withLock, writeAtomic } from "./store.js";

export type Env = Readonly<Record<string, string | undefined>>;

export interface ExecOptions {
  cwd?: string;
  env?: Env;
  timeoutMs?: number;
  input?: string;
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

/** Starts a program that outlives this one. It shares none of our streams, since the client waits for those to close. */
export function launch(program: string, args: readonly string[], env: Env, input: string): void {
  const child = lazy
    .childProcess()
    .spawn(program, args, { env, cwd: "/", detached: true, stdio: ["pipe", "ignore", "ignore"], windowsHide: true });
  child.on("error", () => {});
  child.stdin.on("error", () => {}).end(input);
  child.unref();
}

/** The program and arguments that run a line in the system's shell. */
export const inShell = (line: string, platform: string): [string, string[]] =>
  platform === "win32" ? ["cmd.exe", ["/d", "/s", "/c", line]] : ["/bin/sh", ["-c", line]];

/** A relative folder on the `PATH` would be looked up in the project, and a clone could put its own `git` there. */
function outsideProject(program: string, env: Env = process.env): string | undefined {
  const { platform } = process;
  const isExposed =
    platform !== "win32" && !program.includes("/") && env.PATH?.split(":").some((folder) => !isAbsolute(folder));
  return isExposed ? findProgram({ env, files: realFiles, platform }, program) : program;
}

/** Runs a program with no shell. At its timeout, all that it started is ended too. */
export const realExec: Exec = (name, args, { cwd, env, input, timeoutMs = 10_000 } = {}) => {
  const program = outsideProject(name, env);
  if (!program) return { outcome: "missing", status: undefined, stdout: "", stderr: "" };
  const ownGroup = { detached: process.platform !== "win32" };
  const result = lazy.childProcess().spawnSync(program, args, {
    ...ownGroup,
    cwd,
    env,
    timeout: Math.max(1, Math.round(timeoutMs)),
    killSignal: "SIGKILL",
    input,
    stdio: [input === undefined ? "ignore" : "pipe", "pipe", "pipe"],
    encoding: "utf8",
    maxBuffer: 256 << 20,
    windowsHide: true,
  });
  const code = codeOf(result.error);
  if (code === "ETIMEDOUT" && result.pid) bestEffort(() => process.kill(-result.pid, "SIGKILL"));
  const outcome =
    result.status === 0 ? "ok" : code === "ENOENT" ? "missing" : code === "ETIMEDOUT" ? "timeout" : "failed";
  return { outcome, status: result.status ?? undefined, stdout: result.stdout ?? "", stderr: result.stderr ?? "" };
};

/** The path of a program on the `PATH`. */
export function findProgram(
  { env, files, platform }: { env: Env; files: Files; platform: string },
  name: string,
): string | undefined {
  return (env.PATH ?? "")
    .split(platform === "win32" ? ";" : ":")
    .map((folder) => join(portable(folder, platform), platform === "win32" ? `${name}.exe` : name))
    .find((path) => isAbsolute(path) && files.info(files.real(path))?.kind === "file");
}

/** For long work: waits until no living process holds the lock, and returns the function that frees it. */
export function takeLock(path: string): () => void {
  for (; ; sleepSync(5)) {
    try {
      writeAtomic(path, String(process.pid), { exclusive: true });
      return () => rmSync(path, { force: true });
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
    }
    withLock(path, () => {
      const holder = realFiles.read(path);
      if (holder !== undefined && (Number(holder) === process.pid || !isAlive(Number(holder))))
        rmSync(path, { force: true });
    });
  }
}

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}
