/** A throwaway home with a git project in it, and an environment built from nothing. */
import { spawn, spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { sleepSync } from "../../src/system/store.js";
import { endProcessesAtHome } from "./processes.js";

export const CHECKOUT = process.cwd();
export const BINARY = join(CHECKOUT, "dist/policy.cjs");

/* eslint-disable @typescript-eslint/no-explicit-any -- tests reach into answers freely */
export type Loose = Record<string, any>;

export interface RunOptions {
  input?: string | Buffer;
  cwd?: string;
  env?: Record<string, string | undefined>;
}

/** `cold`: the test is about a hook's own process. */
type HookOptions = RunOptions & { args?: string[]; cold?: boolean };

export interface Ran {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Answered extends Ran {
  json: Loose;
  /** `hookSpecificOutput`. */
  specific: Loose;
  /** The permission decision, `instruct` for context alone, or `allow` for neither. */
  verdict: string;
  reason: string;
}

export function answered(ran: Ran): Answered {
  const json: Loose = ran.stdout ? JSON.parse(ran.stdout) : {};
  const specific: Loose = json.hookSpecificOutput ?? {};
  const verdict = specific.permissionDecision ?? (specific.additionalContext ? "instruct" : "allow");
  return {
    ...ran,
    json,
    specific,
    verdict,
    reason: specific.permissionDecisionReason ?? specific.additionalContext ?? "",
  };
}

export class Machine {
  readonly root = realpathSync(mkdtempSync(join(tmpdir(), "policy-e2e-")));
  readonly home: string;
  readonly project: string;
  readonly env: Record<string, string>;

  /** The default home has a space and a quote in its name, as people's do. */
  constructor({ homeName = "d'Arcy Dev", git = true } = {}) {
    this.home = join(this.root, homeName);
    this.project = join(this.home, "project");
    this.env = {
      HOME: this.home,
      PATH: `${join(this.root, "bin")}:${dirname(process.execPath)}:/usr/bin:/bin`,
      GIT_CONFIG_NOSYSTEM: "1",
    };
    mkdirSync(this.project, { recursive: true });
    this.write("~/.gitconfig", "[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n");
    if (!git) return;
    this.write(".gitignore", ".env\nnode_modules/\n");
    this.write("src/app.ts", "export {};\n");
    this.sh("git init -q && git add -A && git commit -qm start && git switch -qc feature");
  }

  /** `~/` is home; any other relative path starts at the project. */
  path(name: string): string {
    return name.startsWith("~/") ? join(this.home, name.slice(2)) : resolve(this.project, name);
  }

  write(name: string, content: string | Buffer | object, mode?: number): string {
    const path = this.path(name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
      { mode },
    );
    return path;
  }

  read(name: string): string {
    return readFileSync(this.path(name), "utf8");
  }

  bytes(name: string): Buffer {
    return readFileSync(this.path(name));
  }

  json(name: string): Loose {
    return JSON.parse(this.read(name));
  }

  has(name: string): boolean {
    return existsSync(this.path(name));
  }

  list(name: string): string[] {
    return this.has(name) ? readdirSync(this.path(name)) : [];
  }

  configure(config: object, scope: "global" | "project" | "local" = "global"): void {
    this.write(
      {
        global: "~/.policy/hooks-config.json",
        project: ".policy/hooks-config.json",
        local: ".policy/hooks-config.local.json",
      }[scope],
      config,
    );
  }

  /** Puts a shell script on the PATH in place of a real program. */
  standIn(program: string, script: string): void {
    this.write(join(this.root, "bin", program), `#!/bin/sh\n${script}\n`, 0o755);
  }

  /** A bare remote named origin, which has main. */
  addRemote(): string {
    const remote = join(this.root, "remote.git");
    this.sh(`git init -q --bare '${remote}' && git remote add origin '${remote}' && git push -q origin main`);
    return remote;
  }

  run(program: string, args: string[], { input = "", cwd = this.project, env }: RunOptions = {}): Ran {
    const { status, stdout, stderr } = spawnSync(program, args, {
      input,
      cwd,
      env: { ...this.env, ...env },
      encoding: "utf8",
      maxBuffer: 1 << 30,
    });
    return { status, stdout, stderr };
  }

  /** Like `run`, but lets this process go on serving meanwhile. */
  start(
    program: string,
    args: string[],
    { input = "", cwd = this.project, env }: RunOptions = {},
  ): Promise<Ran> & { pid: number; output: Ran } {
    const child = spawn(program, args, { cwd, env: { ...this.env, ...env } });
    const output: Ran = { status: null, stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (text: string) => (output.stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text: string) => (output.stderr += text));
    child.stdin.on("error", () => {}).end(input);
    const ended = new Promise<Ran>((done) => child.on("close", (status) => done(Object.assign(output, { status }))));
    return Object.assign(ended, { pid: child.pid ?? 0, output });
  }

  /** Sets the scene. Throws if the script fails. */
  sh(script: string, cwd = this.project): string {
    const { status, stdout, stderr } = this.run("/bin/sh", ["-ec", script], { cwd });
    if (status !== 0) throw new Error(`${script}: ${stderr}`);
    return stdout.trim();
  }

  cli(args: string[], options?: RunOptions): Ran {
    return this.run(process.execPath, [BINARY, ...args], options);
  }

  cliAsync(args: string[], options?: RunOptions): ReturnType<Machine["start"]> {
    return this.start(process.execPath, [BINARY, ...args], options);
  }

  report(args: string[], options?: RunOptions): Loose {
    return JSON.parse(this.cli([...args, "--json"], options).stdout);
  }

  payload(fields: Loose): string {
    return JSON.stringify({ session_id: "session-1", cwd: this.project, ...fields });
  }

  /** The program and arguments of a hook call. Under `HOOK_PATH=served` it goes through the thin client, which fails if no server answers. */
  private hookCommand(args: string[], options: HookOptions): [string, string[]] {
    if (process.env.HOOK_PATH !== "served" || options.cold || options.env?.POLICY_HOME)
      return [process.execPath, [BINARY, "--hook", ...args]];
    if (!this.has("~/.policy/server/address")) this.startServer();
    return ["/bin/bash", ["--norc", "-p", join(CHECKOUT, "dist/client.bash"), "/bin/false", BINARY, "--hook", ...args]];
  }

  /** Returns once it answers. */
  startServer(binary = BINARY): { pid: number; port: number } {
    spawn(process.execPath, [binary, "serve"], { env: this.env, cwd: "/", stdio: "ignore" }).unref();
    for (let tries = 0; tries < 2000 && !this.has("~/.policy/server/address"); tries++) sleepSync(10);
    const [, pid, port] = this.read("~/.policy/server/address").split(" ");
    return { pid: Number(pid), port: Number(port) };
  }

  hook(fields: Loose, { args = [], ...options }: HookOptions = {}): Answered {
    return answered(this.run(...this.hookCommand(args, options), { input: this.payload(fields), ...options }));
  }

  async hookAsync(fields: Loose, { args = [], ...options }: HookOptions = {}): Promise<Answered> {
    return answered(await this.start(...this.hookCommand(args, options), { input: this.payload(fields), ...options }));
  }

  /** Runs the command that a settings file registers, as the client does. */
  async registered(
    fields: Loose,
    { file = "~/.claude/settings.json", ...options }: RunOptions & { file?: string } = {},
  ): Promise<Answered> {
    const { command } = this.json(file).hooks[fields.hook_event_name].at(-1).hooks[0];
    return answered(await this.start("/bin/sh", ["-c", command], { input: this.payload(fields), ...options }));
  }

  activity(): Loose[] {
    const folder = this.path("~/.policy/activity");
    const text = existsSync(folder)
      ? readdirSync(folder)
          .map((name) => readFileSync(join(folder, name), "utf8"))
          .join("")
      : "";
    return text
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }

  /** A process that went on writing would fail the removal, or bring the folder back. */
  dispose(): void {
    endProcessesAtHome(this.root);
    rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }
}
