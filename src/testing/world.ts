/** A made-up machine: nothing in it touches the real one. */
import type { ExampleCall } from "../engine/api/policy.js";
import { memoryState, type State } from "../services/state.js";
import type { World } from "../services/world.js";
import type { Exec } from "../system/exec.js";
import type { Files } from "../system/file-view.js";
import type { Repo } from "../system/git.js";
import { ancestors, basename, dirname, isWithin, resolveUserPath } from "../system/paths.js";

export const HOME = "/home/dev";
export const PROJECT = "/home/dev/project";

const locate = (path: string): string => resolveUserPath(path, PROJECT, HOME);

function madeUpFiles(given: Record<string, string>): Files {
  const entries = Object.entries(given);
  const texts = new Map(entries.filter(([path]) => !path.endsWith("/")).map(([path, text]) => [locate(path), text]));
  const folders = new Set(
    [PROJECT, "/tmp", ...entries.map(([path]) => (path.endsWith("/") ? locate(path) : dirname(locate(path))))].flatMap(
      ancestors,
    ),
  );
  return {
    info(path) {
      const kind = texts.has(path) ? "file" : folders.has(path) ? "folder" : undefined;
      return kind && { kind, size: Buffer.byteLength(texts.get(path) ?? ""), mode: 0o644, modifiedMs: 0, changedMs: 0 };
    },
    read: (path) => texts.get(path),
    tail: (path) => texts.get(path),
    list: (folder) =>
      [...texts.keys(), ...folders]
        .filter((path) => path !== folder && dirname(path) === folder)
        .map(basename)
        .sort(),
    real: locate,
  };
}

const byPrefix = <T>(table: Record<string, T> = {}, line: string): T | undefined =>
  Object.entries(table).find(([start]) => line.startsWith(start))?.[1];

function madeUpRepo({
  branch = "feature",
  changes = {},
  answers,
}: Exclude<ExampleCall["git"], false | undefined>): Repo {
  const all = Object.entries(changes).map(([path, state]) => ({ path: locate(path), state }));
  return {
    root: PROJECT,
    commonDir: `${PROJECT}/.git`,
    branch,
    changes: ({ paths = [PROJECT], ignored = false } = {}) =>
      all.filter(
        ({ path, state }) => (ignored || state !== "ignored") && paths.some((folder) => isWithin(path, folder)),
      ),
    tracked: () => [],
    query: (...args) => byPrefix(answers, args.join(" ")),
  };
}

export function madeUpWorld(
  { files = {}, env = {}, git = {}, programs }: ExampleCall,
  state: State = memoryState(),
): World {
  const repo = git ? madeUpRepo(git) : undefined;
  const changed = Object.entries((git && git.changes) || {}).filter(([, change]) => change !== "deleted");
  const exec: Exec = (program, args) => {
    const result = byPrefix(programs, [program, ...args].join(" "));
    const { status = 0, stdout = "", stderr = "" } = result ?? {};
    return { outcome: !result ? "missing" : status === 0 ? "ok" : "failed", status, stdout, stderr };
  };
  return {
    home: HOME,
    dataDir: `${HOME}/.policy`,
    env: { HOME, ...env },
    cwd: PROJECT,
    platform: "linux",
    dryRun: true,
    files: madeUpFiles({
      ...Object.fromEntries(changed.map(([path]) => [path, "changed\n"])),
      ...(repo && { ".git/": "" }),
      ...files,
    }),
    exec,
    launch: () => {},
    now: Date.now,
    git: (folder) => (isWithin(folder, PROJECT) ? repo : undefined),
    state: () => state,
  };
}
