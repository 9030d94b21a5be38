import type { Env, Exec, ExecOptions, ExecResult } from "./exec.js";
import type { Files } from "./file-view.js";
import { readIfPresent } from "./files.js";
import { ancestors, join, relativeTo, resolve } from "./paths.js";
import { oneLine } from "./text.js";

export interface Change {
  /** Absolute. An ignored folder or a nested repository is one entry. */
  path: string;
  state: "modified" | "staged" | "deleted" | "untracked" | "ignored";
  /** Set when the index holds a version of it that HEAD does not. */
  staged?: true;
}

export interface TrackedFile {
  path: string;
  mode: string;
  blob: string;
  /** Marked assume-unchanged or skip-worktree, so that `changes` never reports it. */
  unwatched: boolean;
}

/** Read-only facts about a git work tree. `root`, `commonDir` and `branch` start no process. */
export interface Repo {
  root: string;
  /** The `.git` folder that all worktrees share. */
  commonDir: string;
  /** Undefined when HEAD is detached. */
  branch: string | undefined;
  /** What differs from HEAD at or below the given absolute paths (default: everywhere). Throws if git fails. */
  changes(options?: { paths?: readonly string[]; ignored?: boolean }): Change[];
  tracked(paths: readonly string[]): TrackedFile[];
  /** The output of a git command that changes nothing, or undefined if it fails. */
  query(...args: string[]): string | undefined;
}

const GIT_TIMEOUT_MS = 15_000;
const MOST_PATHSPECS = 200;

function locate(folder: string, files: Files): { root: string; gitDir: string } | undefined {
  for (const root of ancestors(folder)) {
    const dotGit = join(root, ".git");
    const kind = files.info(dotGit)?.kind;
    if (!kind) continue;
    const pointer = kind === "file" ? /^gitdir: *(.+)/.exec(files.read(dotGit) ?? "")?.[1] : undefined;
    return { root, gitDir: pointer ? resolve(root, pointer.trim()) : dotGit };
  }
  return undefined;
}

/** Where the repository is whose work tree starts at this very folder. */
export function gitDirOf(files: Files, folder: string): string | undefined {
  const found = files.info(join(folder, ".git")) && locate(folder, files);
  return found && files.info(join(found.gitDir, "HEAD")) ? found.gitDir : undefined;
}

function stateOf(code: string): Change["state"] {
  if (code === "??") return "untracked";
  if (code === "!!") return "ignored";
  if (code[1] === "D" || code === "D ") return "deleted";
  return code[1] === " " ? "staged" : "modified";
}

/** Without optional locks, `git status` does not rewrite the index; without fsmonitor, it runs no configured program. */
export const runGit = (
  { exec, env }: { exec: Exec; env: Env },
  root: string,
  args: readonly string[],
  options: ExecOptions = {},
): ExecResult =>
  exec("git", ["--no-optional-locks", "-c", "core.fsmonitor=false", ...args], {
    cwd: root,
    timeoutMs: GIT_TIMEOUT_MS,
    ...options,
    env: {
      ...env,
      GIT_DIR: undefined,
      GIT_WORK_TREE: undefined,
      GIT_INDEX_FILE: undefined,
      GIT_TERMINAL_PROMPT: "0",
      ...options.env,
    },
  });

/** What git prints. Throws with the cause if it fails. */
export function askGit(...[world, root, args, options]: Parameters<typeof runGit>): string {
  const { outcome, stdout, stderr } = runGit(world, root, args, options);
  if (outcome === "ok") return stdout;
  const command = `git ${args.find((arg) => !arg.startsWith("-"))}`;
  throw new Error(outcome === "timeout" ? `${command} took too long` : `${command}: ${oneLine(stderr) || outcome}`);
}

export function openRepo(folder: string, files: Files, exec: Exec, env: Env): Repo | undefined {
  const found = locate(folder, files);
  if (!found) return undefined;
  const { root, gitDir } = found;
  const run = (args: string[]): ExecResult => runGit({ exec, env }, root, args);
  const query = (...args: string[]): string | undefined => {
    const result = run(args);
    return result.outcome === "ok" ? result.stdout.replace(/\n$/, "") : undefined;
  };
  const records = (args: string[], paths: readonly string[]): string[] => {
    const specs = paths.includes(root) ? [] : paths.map((path) => relativeTo(root, path));
    const all: string[] = [];
    for (let at = 0; at === 0 || at < specs.length; at += MOST_PATHSPECS) {
      const result = run(["--literal-pathspecs", ...args, "-z", "--", ...specs.slice(at, at + MOST_PATHSPECS)]);
      if (result.outcome !== "ok") throw new Error(`git ${args[0]}: ${result.stderr.trim() || result.outcome}`);
      all.push(result.stdout);
    }
    return all.join("").split("\0").filter(Boolean);
  };

  return {
    root,
    query,
    get commonDir() {
      return files.real(resolve(gitDir, readIfPresent(files, join(gitDir, "commondir"))?.trim() ?? "."));
    },
    get branch() {
      const name = /^ref: refs\/heads\/(.+)/.exec(files.read(join(gitDir, "HEAD")) ?? "")?.[1]?.trim();
      // A reftable repository keeps a dummy in HEAD.
      return name === ".invalid" ? query("symbolic-ref", "--short", "-q", "HEAD") : name;
    },
    changes({ paths = [], ignored = false } = {}) {
      const args = [
        "status",
        "--porcelain",
        "--no-renames",
        "--untracked-files=all",
        ...(ignored ? ["--ignored=matching"] : []),
      ];
      return records(args, paths).map((line) => ({
        path: resolve(root, `./${line.slice(3)}`),
        state: stateOf(line.slice(0, 2)),
        ...(/^[MAT][ MDT]/.test(line) && { staged: true as const }),
      }));
    },
    tracked(paths) {
      return records(["ls-files", "--stage", "-v"], paths).map((line) => {
        const [tag = "", mode = "", blob = ""] = line.split(" ", 3);
        return { mode, blob, unwatched: /[a-zS]/.test(tag), path: join(root, line.slice(line.indexOf("\t") + 1)) };
      });
    },
  };
}
